/** A consumer's range on a clock that takes whatever rate it is asked for. */
import { KUNIT_ASSERT_EQ, KUNIT_CASE, KUNIT_EXPECT_EQ, type Kunit, kunit_test_suite } from '../../../kunit/index.ts';
import { type Clk, clk_get_rate, clk_round_rate, clk_set_rate, clk_set_rate_range, EINVAL } from '../../api/clk.ts';
import { addPll, getClk } from '../../helpers/clocks.ts';
import { anyRateClock, BOOT_RATE, FAST, SLOW } from './fixtures.ts';

const TOO_SLOW = SLOW - 1;
const TOO_FAST = FAST + 1;

function limitedClock(test: Kunit): Clk {
  const clk = anyRateClock(test);
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(clk, SLOW, FAST), 0);
  return clk;
}

function rateAfterSetting(test: Kunit, clk: Clk, rate: number): number {
  KUNIT_ASSERT_EQ(test, clk_set_rate(clk, rate), 0);
  return clk_get_rate(clk);
}

function clk_range_test_set_range(test: Kunit): void {
  KUNIT_EXPECT_EQ(test, clk_get_rate(limitedClock(test)), SLOW);
}

function clk_range_test_set_range_invalid(test: Kunit): void {
  KUNIT_EXPECT_EQ(test, clk_set_rate_range(anyRateClock(test), SLOW + 1, SLOW), -EINVAL);
}

function clk_range_test_multiple_disjoints_range(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: BOOT_RATE });
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(getClk(test, pll, 'first'), BOOT_RATE, SLOW), 0);
  KUNIT_EXPECT_EQ(test, clk_set_rate_range(getClk(test, pll, 'second'), SLOW + 1, FAST), -EINVAL);
}

function clk_range_test_set_range_round_rate_lower(test: Kunit): void {
  KUNIT_EXPECT_EQ(test, clk_round_rate(limitedClock(test), TOO_SLOW), SLOW);
}

function clk_range_test_set_range_set_rate_lower(test: Kunit): void {
  const clk = limitedClock(test);
  // The range has left the clock at its lower limit, where a request that did nothing would pass.
  KUNIT_ASSERT_EQ(test, clk_set_rate(clk, FAST), 0);
  KUNIT_EXPECT_EQ(test, rateAfterSetting(test, clk, TOO_SLOW), SLOW);
}

function clk_range_test_set_range_set_round_rate_consistent_lower(test: Kunit): void {
  const clk = limitedClock(test);
  const promised = clk_round_rate(clk, TOO_SLOW);
  KUNIT_EXPECT_EQ(test, rateAfterSetting(test, clk, TOO_SLOW), promised);
}

function clk_range_test_set_range_round_rate_higher(test: Kunit): void {
  KUNIT_EXPECT_EQ(test, clk_round_rate(limitedClock(test), TOO_FAST), FAST);
}

function clk_range_test_set_range_set_rate_higher(test: Kunit): void {
  KUNIT_EXPECT_EQ(test, rateAfterSetting(test, limitedClock(test), TOO_FAST), FAST);
}

function clk_range_test_set_range_set_round_rate_consistent_higher(test: Kunit): void {
  const clk = limitedClock(test);
  const promised = clk_round_rate(clk, TOO_FAST);
  KUNIT_EXPECT_EQ(test, rateAfterSetting(test, clk, TOO_FAST), promised);
}

function clk_range_test_set_range_get_rate_raised(test: Kunit): void {
  const clk = anyRateClock(test);
  KUNIT_ASSERT_EQ(test, clk_set_rate(clk, TOO_SLOW), 0);
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(clk, SLOW, FAST), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), SLOW);
}

function clk_range_test_set_range_get_rate_lowered(test: Kunit): void {
  const clk = anyRateClock(test);
  KUNIT_ASSERT_EQ(test, clk_set_rate(clk, TOO_FAST), 0);
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(clk, SLOW, FAST), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), FAST);
}

export const ranges = kunit_test_suite({
  name: 'clk-range-test',
  test_cases: [
    KUNIT_CASE(clk_range_test_set_range),
    KUNIT_CASE(clk_range_test_set_range_invalid),
    KUNIT_CASE(clk_range_test_multiple_disjoints_range),
    KUNIT_CASE(clk_range_test_set_range_round_rate_lower),
    KUNIT_CASE(clk_range_test_set_range_set_rate_lower),
    KUNIT_CASE(clk_range_test_set_range_set_round_rate_consistent_lower),
    KUNIT_CASE(clk_range_test_set_range_round_rate_higher),
    KUNIT_CASE(clk_range_test_set_range_set_rate_higher),
    KUNIT_CASE(clk_range_test_set_range_set_round_rate_consistent_higher),
    KUNIT_CASE(clk_range_test_set_range_get_rate_raised),
    KUNIT_CASE(clk_range_test_set_range_get_rate_lowered),
  ],
});
