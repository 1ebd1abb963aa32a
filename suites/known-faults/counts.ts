/** A clock is stopped or left unprotected against its counts and flags. */
import { currentKernel } from '../../framework/kernel/state.ts';
import {
  KUNIT_ASSERT_EQ,
  KUNIT_ASSERT_TRUE,
  KUNIT_CASE_KNOWN_FAULT,
  KUNIT_EXPECT_EQ,
  type Kunit,
  kunit_skip,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  CLK_IGNORE_UNUSED,
  CLK_IS_CRITICAL,
  CLK_OPS_PARENT_ENABLE,
  clk_disable_unused,
  clk_hw_register_gate,
  clk_rate_exclusive_get,
  clk_rate_exclusive_put,
  clk_set_rate,
  clockState,
  EIO,
  failClockOp,
  MemoryRegister,
  MHZ,
  PTR_ERR,
} from '../api/clk.ts';
import { addFixed, addPll } from '../helpers/clocks.ts';
import { addDivider, addGate } from './fixtures.ts';

function sweep_gates_ignored_parent(test: Kunit): void {
  if (currentKernel().commandLine.includes('clk_ignore_unused')) kunit_skip(test, 'there is no sweep to test');
  addFixed(test, 'osc', 24 * MHZ);
  const leftOn = new MemoryRegister(1);
  addGate(test, 'bus', 'osc', { flags: CLK_IGNORE_UNUSED, reg: leftOn });
  addGate(test, 'uart', 'bus', { flags: CLK_OPS_PARENT_ENABLE });
  clk_disable_unused();
  KUNIT_EXPECT_EQ(test, leftOn.value, 1);
}

function failed_start_is_undone_anyway(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 24 * MHZ });
  const divider = addDivider(test, 'div', 'pll', { flags: CLK_OPS_PARENT_ENABLE });
  KUNIT_ASSERT_TRUE(test, failClockOp(pll, 'enable'));
  // Whatever it returns, it must not warn.
  clk_set_rate(divider.clk, 12 * MHZ);
}

function failed_critical_stays_prepared(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 24 * MHZ });
  KUNIT_ASSERT_TRUE(test, failClockOp(pll, 'enable', -EIO));
  const cpu = clk_hw_register_gate(null, 'cpu', 'pll', CLK_IS_CRITICAL, new MemoryRegister(), 0, 0);
  KUNIT_ASSERT_EQ(test, PTR_ERR(cpu), -EIO);
  KUNIT_EXPECT_EQ(test, clockState(pll).prepare_count, 0);
}

function adoption_drops_protection(test: Kunit): void {
  const divider = addDivider(test, 'div', 'pll');
  KUNIT_ASSERT_EQ(test, clk_rate_exclusive_get(divider.clk), 0);
  const pll = addPll(test, 'pll', { rate: 24 * MHZ });
  KUNIT_EXPECT_EQ(test, clockState(pll).protect_count, 1);
  clk_rate_exclusive_put(divider.clk);
}

export const countFaults = kunit_test_suite({
  name: 'clk-faults-counts',
  test_cases: [
    KUNIT_CASE_KNOWN_FAULT(
      sweep_gates_ignored_parent,
      'the sweep starts and stops the parent of a CLK_OPS_PARENT_ENABLE clock',
    ),
    KUNIT_CASE_KNOWN_FAULT(failed_start_is_undone_anyway, 'the core stops a parent that it failed to start'),
    KUNIT_CASE_KNOWN_FAULT(
      failed_critical_stays_prepared,
      'the core refuses to unprepare a critical clock that it failed to enable',
    ),
    KUNIT_CASE_KNOWN_FAULT(adoption_drops_protection, "an orphan's protection is not carried to its new parent"),
  ],
});
