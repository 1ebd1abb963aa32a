/** Requests that do not fit in 32 bits. */
import {
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_CASE_KNOWN_FAULT,
  KUNIT_EXPECT_EQ,
  type Kunit,
  kunit_test_suite,
} from '../../../kunit/index.ts';
import {
  CLK_DIVIDER_POWER_OF_TWO,
  CLK_DIVIDER_ROUND_CLOSEST,
  CLK_SET_RATE_PARENT,
  clk_get_rate,
  clk_round_rate,
  clk_set_rate,
  GHZ,
  MemoryRegister,
  MHZ,
  ULONG_MAX,
} from '../../api/clk.ts';
import { dividerUnder } from './fixtures.ts';

function clk_divider_large_rate_round_up(test: Kunit): void {
  KUNIT_EXPECT_EQ(test, clk_round_rate(dividerUnder(test, 6 * GHZ), 6 * GHZ), 6 * GHZ);
}

function clk_divider_large_rate_round_closest(test: Kunit): void {
  const clk = dividerUnder(test, 6 * GHZ, { mode: CLK_DIVIDER_ROUND_CLOSEST });
  KUNIT_EXPECT_EQ(test, clk_round_rate(clk, 4400 * MHZ), 3 * GHZ);
}

function clk_divider_large_rate_set_rate(test: Kunit): void {
  const reg = new MemoryRegister(1);
  const clk = dividerUnder(test, 6 * GHZ, { flags: CLK_SET_RATE_PARENT, reg });
  KUNIT_ASSERT_EQ(test, clk_set_rate(clk, 6 * GHZ), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), 6 * GHZ);
  KUNIT_EXPECT_EQ(test, reg.value, 0);
}

function expectTopRateIsParents(test: Kunit, parentRate: number, mode = 0): void {
  KUNIT_EXPECT_EQ(test, clk_round_rate(dividerUnder(test, parentRate, { mode }), ULONG_MAX), parentRate);
}

function clk_divider_large_rate_round_max(test: Kunit): void {
  expectTopRateIsParents(test, 6 * GHZ);
}

function clk_divider_large_rate_round_max_10ghz(test: Kunit): void {
  expectTopRateIsParents(test, 10 * GHZ);
}

function clk_divider_large_rate_round_max_closest(test: Kunit): void {
  expectTopRateIsParents(test, 6 * GHZ, CLK_DIVIDER_ROUND_CLOSEST);
}

function clk_divider_large_rate_round_max_pow2(test: Kunit): void {
  expectTopRateIsParents(test, GHZ, CLK_DIVIDER_POWER_OF_TWO);
}

export const largeRate = kunit_test_suite({
  name: 'clk_divider_large_rate',
  test_cases: [
    KUNIT_CASE_KNOWN_FAULT(clk_divider_large_rate_round_up, 'Linux 6.12 gives 857 MHz'),
    KUNIT_CASE_KNOWN_FAULT(clk_divider_large_rate_round_closest, 'Linux 6.12 gives 6 GHz'),
    KUNIT_CASE_KNOWN_FAULT(clk_divider_large_rate_set_rate, 'Linux 6.12 divides by 7'),
    KUNIT_CASE(clk_divider_large_rate_round_max),
    KUNIT_CASE_KNOWN_FAULT(clk_divider_large_rate_round_max_10ghz, 'Linux 6.12 gives 5 GHz'),
    KUNIT_CASE_KNOWN_FAULT(clk_divider_large_rate_round_max_closest, 'Linux 6.12 divides by zero'),
    KUNIT_CASE(clk_divider_large_rate_round_max_pow2),
  ],
});
