/** Drivers that always run at one end of their range. They work only if every change of range asks them again. */
import {
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_EXPECT_EQ,
  type Kunit,
  kunit_release_action,
  kunit_test_suite,
} from '../../../kunit/index.ts';
import {
  type Clk,
  clk_drop_range,
  clk_get_rate,
  clk_put,
  clk_set_rate,
  clk_set_rate_range,
  MHZ,
  ULONG_MAX,
} from '../../api/clk.ts';
import { addPll, getClk } from '../../helpers/clocks.ts';
import { anyRateClock, BOOT_RATE, FAST, SLOW } from './fixtures.ts';

/** A clock that wants to be fast, held down to `SLOW` by its `strict` consumer and to `FAST` by another. */
function cappedTwice(test: Kunit): { clk: Clk; strict: Clk } {
  const pll = addPll(test, 'pll', { rate: BOOT_RATE, policy: 'max' });
  const [clk, lenient, strict] = [getClk(test, pll), getClk(test, pll, 'lenient'), getClk(test, pll, 'strict')];
  KUNIT_ASSERT_EQ(test, clk_set_rate(clk, FAST + MHZ), 0);
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(lenient, 0, FAST), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), FAST);
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(strict, 0, SLOW), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), SLOW);
  return { clk, strict };
}

function clk_range_test_set_range_rate_maximized(test: Kunit): void {
  const clk = anyRateClock(test, 'max');
  KUNIT_ASSERT_EQ(test, clk_set_rate(clk, FAST + MHZ), 0);
  for (const max of [FAST, FAST - MHZ, FAST]) {
    KUNIT_ASSERT_EQ(test, clk_set_rate_range(clk, SLOW, max), 0);
    KUNIT_EXPECT_EQ(test, clk_get_rate(clk), max);
  }
}

function clk_range_test_multiple_set_range_rate_maximized(test: Kunit): void {
  const { clk, strict } = cappedTwice(test);
  KUNIT_ASSERT_EQ(test, clk_drop_range(strict), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), FAST);
}

function clk_range_test_multiple_set_range_rate_put_maximized(test: Kunit): void {
  const { clk, strict } = cappedTwice(test);
  kunit_release_action(test, clk_put, strict);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), FAST);
}

export const maximize = kunit_test_suite({
  name: 'clk-range-maximize-test',
  test_cases: [
    KUNIT_CASE(clk_range_test_set_range_rate_maximized),
    KUNIT_CASE(clk_range_test_multiple_set_range_rate_maximized),
    KUNIT_CASE(clk_range_test_multiple_set_range_rate_put_maximized),
  ],
});

/** A clock that wants to be slow, held up to `FAST` by its `strict` consumer and to `SLOW` by another. */
function flooredTwice(test: Kunit): { clk: Clk; strict: Clk } {
  const pll = addPll(test, 'pll', { rate: BOOT_RATE, policy: 'min' });
  const [clk, lenient, strict] = [getClk(test, pll), getClk(test, pll, 'lenient'), getClk(test, pll, 'strict')];
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(lenient, SLOW, ULONG_MAX), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), SLOW);
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(strict, FAST, ULONG_MAX), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), FAST);
  return { clk, strict };
}

function clk_range_test_set_range_rate_minimized(test: Kunit): void {
  const clk = anyRateClock(test, 'min');
  KUNIT_ASSERT_EQ(test, clk_set_rate(clk, SLOW - MHZ), 0);
  for (const min of [SLOW, SLOW + MHZ, SLOW]) {
    KUNIT_ASSERT_EQ(test, clk_set_rate_range(clk, min, FAST), 0);
    KUNIT_EXPECT_EQ(test, clk_get_rate(clk), min);
  }
}

function clk_range_test_multiple_set_range_rate_minimized(test: Kunit): void {
  const { clk, strict } = flooredTwice(test);
  KUNIT_ASSERT_EQ(test, clk_drop_range(strict), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), SLOW);
}

function clk_range_test_multiple_set_range_rate_put_minimized(test: Kunit): void {
  const { clk, strict } = flooredTwice(test);
  kunit_release_action(test, clk_put, strict);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), SLOW);
}

export const minimize = kunit_test_suite({
  name: 'clk-range-minimize-test',
  test_cases: [
    KUNIT_CASE(clk_range_test_set_range_rate_minimized),
    KUNIT_CASE(clk_range_test_multiple_set_range_rate_minimized),
    KUNIT_CASE(clk_range_test_multiple_set_range_rate_put_minimized),
  ],
});
