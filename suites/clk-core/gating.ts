/** Preparing and enabling: the order, the counts, and what is undone when a driver fails. */
import {
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_FALSE,
  KUNIT_EXPECT_STREQ,
  KUNIT_EXPECT_TRUE,
  type Kunit,
  kunit_expect_warning,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  __clk_get_enable_count,
  __clk_is_enabled,
  CLK_OPS_PARENT_ENABLE,
  clk_disable_unprepare,
  clk_enable,
  clk_hw_get_clk,
  clk_hw_is_enabled,
  clk_hw_is_prepared,
  clk_is_enabled_when_prepared,
  clk_prepare,
  clk_prepare_enable,
  clk_prepare_enable_kunit,
  clk_put,
  clk_set_rate,
  clk_unprepare,
  EIO,
  ESHUTDOWN,
  ETIMEDOUT,
  failClockOp,
  healClockOp,
} from '../api/clk.ts';
import { addFixed, addPll, type Registered } from '../helpers/clocks.ts';
import { EventLog } from '../helpers/event-log.ts';
import type { Pll } from '../helpers/pll.ts';
import { addCustom, counts } from './fixtures.ts';

function chain(test: Kunit): { root: Registered<Pll>; mid: Registered<Pll>; leaf: Registered<Pll>; log: EventLog } {
  const root = addPll(test, 'root');
  const mid = addPll(test, 'mid', { parent: 'root' });
  return { root, mid, leaf: addPll(test, 'leaf', { parent: 'mid' }), log: new EventLog(test) };
}

function starts_from_the_root_and_stops_from_the_leaf(test: Kunit): void {
  const { root, leaf, log } = chain(test);
  KUNIT_ASSERT_EQ(test, clk_prepare_enable(leaf.clk), 0);
  KUNIT_EXPECT_STREQ(
    test,
    log.take(),
    'prepare(root) prepare(mid) prepare(leaf) enable(root) enable(mid) enable(leaf)',
  );
  KUNIT_EXPECT_TRUE(test, root.prepared && root.enabled);
  clk_disable_unprepare(leaf.clk);
  KUNIT_EXPECT_STREQ(
    test,
    log.take(),
    'disable(leaf) disable(mid) disable(root) unprepare(leaf) unprepare(mid) unprepare(root)',
  );
  KUNIT_EXPECT_FALSE(test, root.prepared || root.enabled);
}

function only_the_first_and_last_user_reach_the_driver(test: Kunit): void {
  const { root, mid, leaf, log } = chain(test);
  KUNIT_ASSERT_EQ(test, clk_prepare_enable_kunit(test, leaf.clk), 0);
  log.take();
  KUNIT_ASSERT_EQ(test, clk_prepare_enable(leaf.clk), 0);
  KUNIT_EXPECT_STREQ(test, counts(root, mid, leaf), '1/1 1/1 2/2');
  KUNIT_EXPECT_EQ(test, __clk_get_enable_count(leaf.clk), 2);
  clk_disable_unprepare(leaf.clk);
  KUNIT_EXPECT_STREQ(test, log.take(), '');
}

function a_parent_runs_while_any_child_does(test: Kunit): void {
  const { root, mid, leaf } = chain(test);
  const sibling = addPll(test, 'sibling', { parent: 'mid' });
  KUNIT_ASSERT_EQ(test, clk_prepare_enable(leaf.clk), 0);
  KUNIT_ASSERT_EQ(test, clk_prepare_enable_kunit(test, sibling.clk), 0);
  KUNIT_EXPECT_STREQ(test, counts(root, mid), '1/1 2/2');
  clk_disable_unprepare(leaf.clk);
  KUNIT_EXPECT_STREQ(test, counts(root, mid, leaf), '1/1 1/1 0/0');
}

function a_failed_prepare_undoes_what_is_above(test: Kunit): void {
  const { root, mid, leaf, log } = chain(test);
  failClockOp(mid, 'prepare', -ETIMEDOUT);
  KUNIT_EXPECT_EQ(test, clk_prepare_enable(leaf.clk), -ETIMEDOUT);
  KUNIT_EXPECT_STREQ(test, log.take(), 'prepare(root) prepare(mid) unprepare(root)');
  KUNIT_EXPECT_STREQ(test, counts(root, mid, leaf), '0/0 0/0 0/0');
}

function a_failed_enable_undoes_what_is_above(test: Kunit): void {
  const { root, mid, leaf, log } = chain(test);
  failClockOp(mid, 'enable');
  KUNIT_ASSERT_EQ(test, clk_prepare(leaf.clk), 0);
  log.take();
  KUNIT_EXPECT_EQ(test, clk_enable(leaf.clk), -EIO);
  KUNIT_EXPECT_STREQ(test, log.take(), 'enable(root) enable(mid) disable(root)');
  KUNIT_EXPECT_STREQ(test, counts(root, mid, leaf), '1/0 1/0 1/0');
  clk_unprepare(leaf.clk);
}

function a_failure_leaves_other_users_running_and_can_be_retried(test: Kunit): void {
  const { root, mid, leaf } = chain(test);
  KUNIT_ASSERT_EQ(test, clk_prepare_enable_kunit(test, root.clk), 0);
  failClockOp(leaf, 'enable');
  KUNIT_EXPECT_EQ(test, clk_prepare_enable(leaf.clk), -EIO);
  KUNIT_EXPECT_STREQ(test, counts(root, mid, leaf), '1/1 0/0 0/0');
  KUNIT_EXPECT_TRUE(test, healClockOp(leaf, 'enable'));
  KUNIT_EXPECT_EQ(test, clk_prepare_enable_kunit(test, leaf.clk), 0);
}

function an_injected_fault_spares_the_drivers_other_clocks(test: Kunit): void {
  const ops = Object.freeze({ prepare: () => 0 });
  const [faulty, sound] = [addCustom(test, 'faulty', ops), addCustom(test, 'sound', ops)];
  KUNIT_EXPECT_TRUE(test, failClockOp(faulty, 'prepare'));
  KUNIT_EXPECT_FALSE(test, failClockOp(faulty, 'enable'));
  KUNIT_EXPECT_FALSE(test, healClockOp(faulty, 'enable'));
  KUNIT_EXPECT_EQ(test, clk_prepare(faulty.clk), -EIO);
  KUNIT_EXPECT_EQ(test, clk_prepare_enable_kunit(test, sound.clk), 0);
}

function enabling_needs_preparing(test: Kunit): void {
  const { leaf, log } = chain(test);
  kunit_expect_warning(test, 'Enabling unprepared leaf');
  KUNIT_EXPECT_EQ(test, clk_enable(leaf.clk), -ESHUTDOWN);
  KUNIT_EXPECT_STREQ(test, log.take(), '');
}

function an_unbalanced_stop_warns_and_spares_the_parent(test: Kunit): void {
  const { root, mid, leaf } = chain(test);
  KUNIT_ASSERT_EQ(test, clk_prepare_enable_kunit(test, mid.clk), 0);
  kunit_expect_warning(test, 'leaf already disabled');
  kunit_expect_warning(test, 'leaf already unprepared');
  clk_disable_unprepare(leaf.clk);
  KUNIT_EXPECT_STREQ(test, counts(root, mid, leaf), '1/1 1/1 0/0');
}

function unpreparing_a_running_clock_warns_and_goes_on(test: Kunit): void {
  const pll = addPll(test, 'pll');
  KUNIT_ASSERT_EQ(test, clk_prepare_enable(pll.clk), 0);
  kunit_expect_warning(test, 'Unpreparing enabled pll');
  clk_unprepare(pll.clk);
  KUNIT_EXPECT_STREQ(test, counts(pll), '0/1');
}

function counts_outlive_the_handle_that_took_them(test: Kunit): void {
  const pll = addPll(test, 'pll');
  const clk = clk_hw_get_clk(pll, 'careless');
  KUNIT_ASSERT_EQ(test, clk_prepare_enable(clk), 0);
  clk_put(clk);
  KUNIT_EXPECT_STREQ(test, counts(pll), '1/1');
  clk_disable_unprepare(pll.clk);
}

function the_hardware_is_believed_over_the_counts(test: Kunit): void {
  const booted = addPll(test, 'booted', { on: true });
  KUNIT_EXPECT_TRUE(test, clk_hw_is_prepared(booted));
  KUNIT_EXPECT_TRUE(test, __clk_is_enabled(booted.clk));
  KUNIT_EXPECT_STREQ(test, counts(booted), '0/0');
}

function a_gate_that_needs_its_parent_reads_as_off_without_it(test: Kunit): void {
  const bus = addPll(test, 'bus');
  const gate = addPll(test, 'gate', { parent: 'bus', on: true, flags: CLK_OPS_PARENT_ENABLE });
  KUNIT_EXPECT_FALSE(test, clk_hw_is_enabled(gate));
  bus.enabled = true;
  KUNIT_EXPECT_TRUE(test, clk_hw_is_enabled(gate));
}

function a_clock_without_a_gate_runs_once_prepared(test: Kunit): void {
  KUNIT_EXPECT_TRUE(test, clk_is_enabled_when_prepared(addFixed(test, 'xtal', 100).clk));
  KUNIT_EXPECT_TRUE(test, clk_is_enabled_when_prepared(addCustom(test, 'one-way', { enable: () => 0 }).clk));
  KUNIT_EXPECT_FALSE(test, clk_is_enabled_when_prepared(addPll(test, 'pll').clk));
}

function a_root_that_needs_its_parent_is_asked_all_the_same(test: Kunit): void {
  KUNIT_EXPECT_TRUE(test, clk_hw_is_enabled(addPll(test, 'pll', { on: true, flags: CLK_OPS_PARENT_ENABLE })));
}

function a_parent_that_will_not_prepare_for_its_child_is_not_enabled(test: Kunit): void {
  const bus = addPll(test, 'bus');
  const pll = addPll(test, 'pll', { parent: 'bus', flags: CLK_OPS_PARENT_ENABLE });
  failClockOp(bus, 'prepare');
  const log = new EventLog(test);
  // The core then stops the parent that it has not started, which is a known fault.
  kunit_expect_warning(test, 'already disabled');
  kunit_expect_warning(test, 'already unprepared');
  clk_set_rate(pll.clk, 500);
  KUNIT_EXPECT_STREQ(test, log.take(), 'prepare(bus) set_rate(pll,500)');
}

function a_parent_that_will_not_enable_for_its_child_is_unprepared_at_once(test: Kunit): void {
  const bus = addPll(test, 'bus');
  const pll = addPll(test, 'pll', { parent: 'bus', flags: CLK_OPS_PARENT_ENABLE });
  failClockOp(bus, 'enable');
  const log = new EventLog(test);
  kunit_expect_warning(test, 'already disabled');
  kunit_expect_warning(test, 'already unprepared');
  clk_set_rate(pll.clk, 500);
  KUNIT_EXPECT_STREQ(test, log.take(), 'prepare(bus) enable(bus) unprepare(bus) set_rate(pll,500)');
}

export const gating = kunit_test_suite({
  name: 'clk-gating',
  test_cases: [
    KUNIT_CASE(starts_from_the_root_and_stops_from_the_leaf),
    KUNIT_CASE(only_the_first_and_last_user_reach_the_driver),
    KUNIT_CASE(a_parent_runs_while_any_child_does),
    KUNIT_CASE(a_failed_prepare_undoes_what_is_above),
    KUNIT_CASE(a_failed_enable_undoes_what_is_above),
    KUNIT_CASE(a_failure_leaves_other_users_running_and_can_be_retried),
    KUNIT_CASE(an_injected_fault_spares_the_drivers_other_clocks),
    KUNIT_CASE(enabling_needs_preparing),
    KUNIT_CASE(an_unbalanced_stop_warns_and_spares_the_parent),
    KUNIT_CASE(unpreparing_a_running_clock_warns_and_goes_on),
    KUNIT_CASE(counts_outlive_the_handle_that_took_them),
    KUNIT_CASE(the_hardware_is_believed_over_the_counts),
    KUNIT_CASE(a_gate_that_needs_its_parent_reads_as_off_without_it),
    KUNIT_CASE(a_clock_without_a_gate_runs_once_prepared),
    KUNIT_CASE(a_root_that_needs_its_parent_is_asked_all_the_same),
    KUNIT_CASE(a_parent_that_will_not_prepare_for_its_child_is_not_enabled),
    KUNIT_CASE(a_parent_that_will_not_enable_for_its_child_is_unprepared_at_once),
  ],
});
