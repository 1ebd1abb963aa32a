/** A change of rate or parent ends otherwise than promised. */
import {
  KUNIT_ASSERT_EQ,
  KUNIT_ASSERT_TRUE,
  KUNIT_CASE_KNOWN_FAULT,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_TRUE,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  CLK_DIVIDER_POWER_OF_TWO,
  CLK_RECALC_NEW_RATES,
  CLK_SET_RATE_PARENT,
  type Clk,
  clk_get_rate,
  clk_hw_register_fixed_factor,
  clk_hw_register_fractional_divider,
  clk_round_rate,
  clk_set_parent,
  clk_set_rate,
  EBUSY,
  EIO,
  failClockOp,
  KHZ,
  MemoryRegister,
  MHZ,
  NOTIFY_BAD,
} from '../api/clk.ts';
import { addFixed, addPassthrough, addPll, managed } from '../helpers/clocks.ts';
import { EventLog } from '../helpers/event-log.ts';
import { addBasicMux, addDivider } from './fixtures.ts';

function expectRoundedRateIsSet(test: Kunit, clk: Clk, request: number): void {
  const rounded = clk_round_rate(clk, request);
  KUNIT_ASSERT_EQ(test, clk_set_rate(clk, request), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), rounded);
}

function sibling_rate_moves(test: Kunit): void {
  addPll(test, 'pll', { rate: 24 * MHZ });
  const pixel = addDivider(test, 'pixel', 'pll', { flags: CLK_SET_RATE_PARENT });
  const audio = addDivider(test, 'audio', 'pll', { flags: CLK_SET_RATE_PARENT });
  KUNIT_ASSERT_EQ(test, clk_set_rate(audio.clk, 24 * MHZ), 0);
  KUNIT_ASSERT_EQ(test, clk_set_rate(pixel.clk, 48 * MHZ), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(pixel.clk), 48 * MHZ);
  KUNIT_EXPECT_EQ(test, clk_get_rate(audio.clk), 24 * MHZ);
}

function failed_set_rate_reports_success(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 100 * MHZ });
  KUNIT_ASSERT_TRUE(test, failClockOp(pll, 'set_rate', -EIO));
  KUNIT_EXPECT_EQ(test, clk_set_rate(pll.clk, 200 * MHZ), -EIO);
}

function vetoed_reparent_returns_positive(test: Kunit): void {
  addFixed(test, 'a', 24 * MHZ);
  const b = addFixed(test, 'b', 48 * MHZ);
  const mux = addBasicMux(test, ['a', 'b']);
  const leaf = addPassthrough(test, 'leaf', 'mux');
  const log = new EventLog(test);
  log.listen(mux.clk, 'mux');
  log.listen(leaf.clk, 'leaf', NOTIFY_BAD);
  KUNIT_EXPECT_EQ(test, clk_set_parent(mux.clk, b.clk), -EBUSY);
  KUNIT_EXPECT_TRUE(test, log.take().includes('abort(mux,'));
}

function fractional_divider_rounds_to_zero(test: Kunit): void {
  addFixed(test, 'osc', 24 * MHZ);
  const half = new MemoryRegister(0x102);
  const divider = managed(test, clk_hw_register_fractional_divider(null, 'frac', 'osc', 0, half, 8, 3, 0, 3, 0));
  expectRoundedRateIsSet(test, divider.clk, MHZ);
}

function divider_rejects_own_rate(test: Kunit): void {
  addFixed(test, 'osc', 24 * MHZ);
  const divider = addDivider(test, 'div', 'osc', { mode: CLK_DIVIDER_POWER_OF_TWO });
  expectRoundedRateIsSet(test, divider.clk, 1);
}

function parent_rounds_again(test: Kunit): void {
  addPll(test, 'pll', { rate: 24 * MHZ, step: MHZ });
  managed(test, clk_hw_register_fixed_factor(null, 'seventh', 'pll', CLK_SET_RATE_PARENT, 1, 7));
  const mux = addBasicMux(test, ['seventh'], { flags: CLK_SET_RATE_PARENT });
  expectRoundedRateIsSet(test, mux.clk, 19_200 * KHZ);
}

function recalc_new_rates_drops_plan(test: Kunit): void {
  addPll(test, 'pll', { rate: 24 * MHZ, flags: CLK_RECALC_NEW_RATES });
  const divider = addDivider(test, 'div', 'pll', { flags: CLK_SET_RATE_PARENT, width: 3, reg: new MemoryRegister(3) });
  expectRoundedRateIsSet(test, divider.clk, 16 * MHZ);
}

export const settingFaults = kunit_test_suite({
  name: 'clk-faults-setting',
  test_cases: [
    KUNIT_CASE_KNOWN_FAULT(sibling_rate_moves, 'the core does not negotiate between siblings'),
    KUNIT_CASE_KNOWN_FAULT(failed_set_rate_reports_success, "the core drops the result of a driver's set_rate"),
    KUNIT_CASE_KNOWN_FAULT(
      vetoed_reparent_returns_positive,
      'a vetoed clk_set_parent returns NOTIFY_BAD and sends no abort',
    ),
    KUNIT_CASE_KNOWN_FAULT(
      fractional_divider_rounds_to_zero,
      'a fractional divider offers 0 Hz, which its register cannot hold',
    ),
    KUNIT_CASE_KNOWN_FAULT(divider_rejects_own_rate, 'a divider finds no valid divisor for a rate that it rounded up'),
    KUNIT_CASE_KNOWN_FAULT(parent_rounds_again, 'a parent is asked for its own offer, and rounds that down once more'),
    KUNIT_CASE_KNOWN_FAULT(recalc_new_rates_drops_plan, "CLK_RECALC_NEW_RATES replaces a child's planned rate"),
  ],
});
