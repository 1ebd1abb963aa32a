/** The sweep at the end of boot. */

import { currentKernel, withKernel } from '../../framework/kernel/state.ts';
import {
  KUNIT_ARRAY_PARAM_DESC,
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_FALSE,
  KUNIT_EXPECT_STREQ,
  type Kunit,
  kunit_skip,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  CLK_IGNORE_UNUSED,
  CLK_OPS_PARENT_ENABLE,
  clk_disable_unused,
  clk_hw_register,
  clk_hw_register_gate,
  clk_prepare,
  clk_prepare_enable_kunit,
  clk_unprepare,
  MemoryRegister,
} from '../api/clk.ts';
import { addPll, managed } from '../helpers/clocks.ts';
import { EventLog } from '../helpers/event-log.ts';
import { makePll } from '../helpers/pll.ts';
import { needsModel } from '../releases.ts';
import { addCustom } from './fixtures.ts';

function sweep(test: Kunit, log = new EventLog(test)): string {
  if (currentKernel().commandLine.includes('clk_ignore_unused'))
    kunit_skip(test, 'the command line has clk_ignore_unused');
  KUNIT_EXPECT_EQ(test, clk_disable_unused(), 0);
  return log.take();
}

function stops_what_nobody_claimed_leaves_first(test: Kunit): void {
  const root = addPll(test, 'root', { on: true });
  addPll(test, 'older', { on: true, parent: 'root' });
  addPll(test, 'newer', { on: true, parent: 'root' });
  KUNIT_EXPECT_STREQ(
    test,
    sweep(test),
    'disable(newer) disable(older) disable(root) unprepare(newer) unprepare(older) unprepare(root)',
  );
  KUNIT_EXPECT_FALSE(test, root.prepared || root.enabled);
}

function passes_by_what_is_claimed_ignored_or_off(test: Kunit): void {
  addPll(test, 'root', { on: true });
  KUNIT_ASSERT_EQ(test, clk_prepare_enable_kunit(test, addPll(test, 'claimed', { on: true, parent: 'root' }).clk), 0);
  addPll(test, 'ignored', { on: true, flags: CLK_IGNORE_UNUSED });
  addPll(test, 'off');
  KUNIT_EXPECT_STREQ(test, sweep(test), '');
}

function a_prepared_clock_is_only_disabled(test: Kunit): void {
  const { clk } = addPll(test, 'pll', { on: true });
  KUNIT_ASSERT_EQ(test, clk_prepare(clk), 0);
  KUNIT_EXPECT_STREQ(test, sweep(test), 'disable(pll)');
  clk_unprepare(clk);
}

function an_ignored_child_does_not_save_its_parent(test: Kunit): void {
  addPll(test, 'root', { on: true });
  addPll(test, 'ignored', { on: true, parent: 'root', flags: CLK_IGNORE_UNUSED });
  KUNIT_EXPECT_STREQ(test, sweep(test), 'disable(root) unprepare(root)');
}

function orphans_come_after_the_roots(test: Kunit): void {
  addPll(test, 'root', { on: true });
  addPll(test, 'orphan', { on: true, parent: 'absent' });
  KUNIT_EXPECT_STREQ(test, sweep(test), 'disable(root) disable(orphan) unprepare(root) unprepare(orphan)');
}

function a_gate_that_needs_its_parent_gets_it_for_the_moment(test: Kunit): void {
  addPll(test, 'bus');
  managed(test, clk_hw_register_gate(null, 'gate', 'bus', CLK_OPS_PARENT_ENABLE, new MemoryRegister(1), 0, 0));
  KUNIT_EXPECT_STREQ(test, sweep(test), 'prepare(bus) enable(bus) disable(gate) disable(bus) unprepare(bus)');
}

function a_drivers_own_ops_for_it_come_first(test: Kunit): void {
  const log = new EventLog(test, []);
  addCustom(test, 'pll', {
    is_enabled: () => true,
    is_prepared: () => true,
    disable: log.op('disable'),
    unprepare: log.op('unprepare'),
    disable_unused: log.op('disable_unused'),
    unprepare_unused: log.op('unprepare_unused'),
  });
  KUNIT_EXPECT_STREQ(test, sweep(test, log), 'disable_unused(pll) unprepare_unused(pll)');
}

const COMMAND_LINES = [
  { desc: 'clk_ignore_unused', running: true },
  { desc: 'clk-ignore-unused=1', running: true },
  { desc: 'pd_ignore_unused', running: false },
];

function the_command_line_can_call_it_off(test: Kunit, { desc: word, running }: (typeof COMMAND_LINES)[number]): void {
  needsModel(test, 'a way to boot again with another command line');
  withKernel({ commandLine: ['quiet', word] }, () => {
    const pll = makePll({ name: 'pll' }, { on: true });
    KUNIT_ASSERT_EQ(test, clk_hw_register(null, pll), 0);
    KUNIT_EXPECT_EQ(test, clk_disable_unused(), 0);
    KUNIT_EXPECT_EQ(test, pll.enabled, running);
  });
}

export const unused = kunit_test_suite({
  name: 'clk-unused',
  test_cases: [
    KUNIT_CASE(stops_what_nobody_claimed_leaves_first),
    KUNIT_CASE(passes_by_what_is_claimed_ignored_or_off),
    KUNIT_CASE(a_prepared_clock_is_only_disabled),
    KUNIT_CASE(an_ignored_child_does_not_save_its_parent),
    KUNIT_CASE(orphans_come_after_the_roots),
    KUNIT_CASE(a_gate_that_needs_its_parent_gets_it_for_the_moment),
    KUNIT_CASE(a_drivers_own_ops_for_it_come_first),
    KUNIT_CASE_PARAM(the_command_line_can_call_it_off, KUNIT_ARRAY_PARAM_DESC(COMMAND_LINES, 'desc')),
  ],
});
