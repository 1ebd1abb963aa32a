/** A legal call crashes the kernel. */
import {
  KUNIT_CASE_KNOWN_FAULT,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_LE,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import { CLK_DIVIDER_ROUND_CLOSEST, CLK_SET_RATE_PARENT, clk_round_rate, clk_set_rate, MHZ } from '../api/clk.ts';
import { addFixed, addPll } from '../helpers/clocks.ts';
import { addDivider, addMultiplier } from './fixtures.ts';

function closest_divider_divides_by_zero(test: Kunit): void {
  addFixed(test, 'osc', 24 * MHZ);
  const divider = addDivider(test, 'div', 'osc', { mode: CLK_DIVIDER_ROUND_CLOSEST });
  KUNIT_EXPECT_EQ(test, clk_round_rate(divider.clk, 48 * MHZ), 24 * MHZ);
}

function zero_rate_crashes_divider(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 24 * MHZ });
  addDivider(test, 'div', 'pll');
  KUNIT_EXPECT_LE(test, clk_set_rate(pll.clk, 0), 0);
}

function zero_rate_crashes_multiplier(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 24 * MHZ });
  addMultiplier(test, 'pll');
  KUNIT_EXPECT_LE(test, clk_set_rate(pll.clk, 0), 0);
}

function request_to_orphan_crashes(test: Kunit): void {
  const divider = addDivider(test, 'div', 'late', { flags: CLK_SET_RATE_PARENT });
  KUNIT_EXPECT_LE(test, clk_round_rate(divider.clk, 24 * MHZ), 0);
}

export const crashFaults = kunit_test_suite({
  name: 'clk-faults-crashes',
  test_cases: [
    KUNIT_CASE_KNOWN_FAULT(
      closest_divider_divides_by_zero,
      "a rounding divider asked for more than its parent's rate divides by zero",
    ),
    KUNIT_CASE_KNOWN_FAULT(zero_rate_crashes_divider, 'a divider set to 0 Hz divides by zero'),
    KUNIT_CASE_KNOWN_FAULT(zero_rate_crashes_multiplier, 'a multiplier divides by a rate of 0 Hz'),
    KUNIT_CASE_KNOWN_FAULT(request_to_orphan_crashes, 'an orphan passes a request on to its missing parent'),
  ],
});
