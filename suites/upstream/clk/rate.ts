/** Reading, rounding and setting the rate of a clock with no parent. */
import { KUNIT_ASSERT_EQ, KUNIT_CASE, KUNIT_EXPECT_EQ, type Kunit, kunit_test_suite } from '../../../kunit/index.ts';
import {
  CLK_GET_RATE_NOCACHE,
  type Clk,
  clk_get_rate,
  clk_round_rate,
  clk_set_rate,
  clk_set_rate_range,
  MHZ,
} from '../../api/clk.ts';
import { addPll, getClk } from '../../helpers/clocks.ts';
import type { Pll } from '../../helpers/pll.ts';
import { anyRateClock, BOOT_RATE, FAST, SLOW } from './fixtures.ts';

function clk_test_get_rate(test: Kunit): void {
  KUNIT_EXPECT_EQ(test, clk_get_rate(anyRateClock(test)), BOOT_RATE);
}

function clk_test_set_get_rate(test: Kunit): void {
  const clk = anyRateClock(test);
  KUNIT_ASSERT_EQ(test, clk_set_rate(clk, SLOW), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), SLOW);
}

function clk_test_set_set_get_rate(test: Kunit): void {
  const clk = anyRateClock(test);
  KUNIT_ASSERT_EQ(test, clk_set_rate(clk, SLOW), 0);
  KUNIT_ASSERT_EQ(test, clk_set_rate(clk, FAST), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), FAST);
}

function clk_test_round_set_get_rate(test: Kunit): void {
  const clk = anyRateClock(test);
  const promised = clk_round_rate(clk, SLOW);
  KUNIT_EXPECT_EQ(test, promised, SLOW);
  KUNIT_ASSERT_EQ(test, clk_set_rate(clk, SLOW), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), promised);
}

export const rates = kunit_test_suite({
  name: 'clk-test',
  test_cases: [
    KUNIT_CASE(clk_test_get_rate),
    KUNIT_CASE(clk_test_set_get_rate),
    KUNIT_CASE(clk_test_set_set_get_rate),
    KUNIT_CASE(clk_test_round_set_get_rate),
  ],
});

/** A clock whose rate can change without the framework's knowledge, as when firmware shares it. */
function sharedWithFirmware(test: Kunit): { pll: Pll; clk: Clk } {
  const pll = addPll(test, 'pll', { rate: BOOT_RATE, flags: CLK_GET_RATE_NOCACHE });
  return { pll, clk: getClk(test, pll) };
}

function clk_test_uncached_get_rate(test: Kunit): void {
  const { pll, clk } = sharedWithFirmware(test);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), BOOT_RATE);
  pll.rate = SLOW;
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), SLOW);
}

function clk_test_uncached_set_range(test: Kunit): void {
  const { clk } = sharedWithFirmware(test);
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(clk, SLOW, FAST), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), SLOW);
}

/** The cached rate is out of range and the real one is not, so nothing may move. */
function clk_test_uncached_updated_rate_set_range(test: Kunit): void {
  const { pll, clk } = sharedWithFirmware(test);
  pll.rate = SLOW + MHZ;
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(clk, SLOW, FAST), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), SLOW + MHZ);
}

export const uncached = kunit_test_suite({
  name: 'clk-uncached-test',
  test_cases: [
    KUNIT_CASE(clk_test_uncached_get_rate),
    KUNIT_CASE(clk_test_uncached_set_range),
    KUNIT_CASE(clk_test_uncached_updated_rate_set_range),
  ],
});
