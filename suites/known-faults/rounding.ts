/** A clock offers a rate that is plainly not its best. */
import {
  KUNIT_ASSERT_TRUE,
  KUNIT_CASE_KNOWN_FAULT,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_NE,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  CLK_MUX_ROUND_CLOSEST,
  CLK_SET_RATE_PARENT,
  clk_get_rate,
  clk_hw_register_divider_table,
  clk_hw_register_fixed_factor,
  clk_round_rate,
  failClockOp,
  GHZ,
  MemoryRegister,
  MHZ,
  ULONG_MAX,
} from '../api/clk.ts';
import { addFixed, addPll, managed } from '../helpers/clocks.ts';
import { addBasicMux, addDivider, addMultiplier } from './fixtures.ts';

function fastest_request_gives_slowest(test: Kunit): void {
  addFixed(test, 'osc', GHZ);
  const table = [2, 4, 8].map((div, val) => ({ val, div }));
  const reg = new MemoryRegister();
  const divider = managed(
    test,
    clk_hw_register_divider_table(null, 'div', 'osc', CLK_SET_RATE_PARENT, reg, 0, 2, 0, table),
  );
  KUNIT_EXPECT_EQ(test, clk_round_rate(divider.clk, ULONG_MAX), 500 * MHZ);
}

function request_cut_to_32_bits(test: Kunit): void {
  addFixed(test, 'osc', GHZ);
  const divider = addDivider(test, 'div', 'osc', { width: 8 });
  KUNIT_EXPECT_EQ(test, clk_round_rate(divider.clk, 4300 * MHZ), GHZ);
}

function closest_mux_refuses_low_request(test: Kunit): void {
  addFixed(test, 'slow', 1000);
  addFixed(test, 'fast', 2000);
  const mux = addBasicMux(test, ['slow', 'fast'], { mode: CLK_MUX_ROUND_CLOSEST });
  KUNIT_EXPECT_EQ(test, clk_round_rate(mux.clk, 400), 1000);
}

function fixed_factor_round_differs_from_get(test: Kunit): void {
  addFixed(test, 'osc', 101);
  const factor = managed(test, clk_hw_register_fixed_factor(null, 'factor', 'osc', 0, 2, 3));
  KUNIT_EXPECT_EQ(test, clk_round_rate(factor.clk, 67), clk_get_rate(factor.clk));
}

function multiplier_rounds_to_zero(test: Kunit): void {
  addFixed(test, 'osc', 24 * MHZ);
  const multiplier = addMultiplier(test, 'osc', CLK_SET_RATE_PARENT);
  KUNIT_EXPECT_EQ(test, clk_round_rate(multiplier.clk, 100 * MHZ), 72 * MHZ);
}

function parent_error_reads_as_zero(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 24 * MHZ });
  const divider = addDivider(test, 'div', 'pll', { flags: CLK_SET_RATE_PARENT });
  KUNIT_ASSERT_TRUE(test, failClockOp(pll, 'determine_rate'));
  KUNIT_EXPECT_NE(test, clk_round_rate(divider.clk, 25 * MHZ), 0);
}

export const roundingFaults = kunit_test_suite({
  name: 'clk-faults-rounding',
  test_cases: [
    KUNIT_CASE_KNOWN_FAULT(fastest_request_gives_slowest, 'a divider asked for ULONG_MAX gives its slowest rate'),
    KUNIT_CASE_KNOWN_FAULT(request_cut_to_32_bits, 'a divider sees only the low 32 bits of a request'),
    KUNIT_CASE_KNOWN_FAULT(
      closest_mux_refuses_low_request,
      'a mux takes no input that lies further from the request than 0 Hz',
    ),
    KUNIT_CASE_KNOWN_FAULT(
      fixed_factor_round_differs_from_get,
      'a fixed factor divides first to round, and multiplies first to run',
    ),
    KUNIT_CASE_KNOWN_FAULT(multiplier_rounds_to_zero, 'a multiplier that cannot reach a request offers 0 Hz'),
    KUNIT_CASE_KNOWN_FAULT(parent_error_reads_as_zero, "a parent's error is taken for an offer of 0 Hz"),
  ],
});
