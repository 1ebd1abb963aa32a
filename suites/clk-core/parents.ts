/** Moving a clock to another parent. */
import {
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_FALSE,
  KUNIT_EXPECT_NULL,
  KUNIT_EXPECT_PTR_EQ,
  KUNIT_EXPECT_STREQ,
  KUNIT_EXPECT_TRUE,
  type Kunit,
  kunit_expect_warning,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  CLK_OPS_PARENT_ENABLE,
  CLK_SET_PARENT_GATE,
  CLK_SET_RATE_NO_REPARENT,
  CLK_SET_RATE_PARENT,
  clk_get_accuracy,
  clk_get_rate,
  clk_has_parent,
  clk_hw_get_num_parents,
  clk_hw_get_parent_by_index,
  clk_hw_get_parent_index,
  clk_hw_register_fixed_rate_with_accuracy,
  clk_hw_reparent,
  clk_hw_set_parent,
  clk_prepare,
  clk_prepare_enable_kunit,
  clk_set_parent,
  clk_set_rate,
  clk_unprepare,
  clockState,
  EBUSY,
  EINVAL,
  EIO,
  failClockOp,
} from '../api/clk.ts';
import { addClock, addFixed, addMux, managed, parentName } from '../helpers/clocks.ts';
import { EventLog } from '../helpers/event-log.ts';
import { makeMux } from '../helpers/mux.ts';
import { addHalf, addSwitch, counts } from './fixtures.ts';

function rate_and_accuracy_follow_down_the_tree(test: Kunit): void {
  addFixed(test, 'rough', 100);
  const fine = managed(test, clk_hw_register_fixed_rate_with_accuracy(null, 'fine', null, 0, 200, 30));
  const mux = addMux(test, 'mux', ['rough', 'fine']);
  const half = addHalf(test, 'half', 'mux');
  KUNIT_ASSERT_EQ(test, clk_set_parent(mux.clk, fine.clk), 0);
  KUNIT_EXPECT_EQ(test, mux.selected, 1);
  KUNIT_EXPECT_EQ(test, clk_get_rate(half.clk), 100);
  KUNIT_EXPECT_EQ(test, clockState(half).req_rate, 100);
  KUNIT_EXPECT_EQ(test, clk_get_accuracy(half.clk), 30);
}

function the_present_parent_is_not_set_again(test: Kunit): void {
  const { a, mux } = addSwitch(test);
  const log = new EventLog(test);
  KUNIT_ASSERT_EQ(test, clk_set_parent(mux.clk, a.clk), 0);
  KUNIT_EXPECT_STREQ(test, log.take(), '');
}

function only_an_input_can_be_the_parent(test: Kunit): void {
  const { mux } = addSwitch(test);
  const stranger = addFixed(test, 'stranger', 300);
  KUNIT_EXPECT_FALSE(test, clk_has_parent(mux.clk, stranger.clk));
  KUNIT_EXPECT_EQ(test, clk_set_parent(mux.clk, stranger.clk), -EINVAL);
  KUNIT_EXPECT_STREQ(test, parentName(mux), 'a');
}

function a_running_clock_takes_its_counts_along(test: Kunit): void {
  const { a, b, mux } = addSwitch(test);
  KUNIT_ASSERT_EQ(test, clk_prepare_enable_kunit(test, mux.clk), 0);
  const log = new EventLog(test);
  KUNIT_ASSERT_EQ(test, clk_set_parent(mux.clk, b.clk), 0);
  KUNIT_EXPECT_STREQ(test, log.take(), 'prepare(b) enable(b) set_parent(mux,b) disable(a) unprepare(a)');
  KUNIT_EXPECT_STREQ(test, counts(a, b, mux), '0/0 1/1 1/1');
}

/** It could be enabled at any moment, so it and both parents run during the switch. */
function a_prepared_clock_runs_while_it_moves(test: Kunit): void {
  const { a, b, mux } = addSwitch(test);
  KUNIT_ASSERT_EQ(test, clk_prepare(mux.clk), 0);
  const log = new EventLog(test, ['clk_enable', 'clk_disable', 'clk_set_parent']);
  KUNIT_ASSERT_EQ(test, clk_set_parent(mux.clk, b.clk), 0);
  KUNIT_EXPECT_STREQ(
    test,
    log.take(),
    'enable(b) enable(a) enable(mux) set_parent(mux,b) disable(mux) disable(b) disable(a)',
  );
  KUNIT_EXPECT_STREQ(test, counts(a, b, mux), '0/0 1/0 1/0');
  clk_unprepare(mux.clk);
}

function both_parents_run_for_a_driver_that_needs_them(test: Kunit): void {
  const { b, mux } = addSwitch(test, CLK_OPS_PARENT_ENABLE);
  const log = new EventLog(test, ['clk_enable', 'clk_disable', 'clk_set_parent']);
  KUNIT_ASSERT_EQ(test, clk_set_parent(mux.clk, b.clk), 0);
  KUNIT_EXPECT_STREQ(test, log.take(), 'enable(a) enable(b) set_parent(mux,b) disable(b) disable(a)');
}

function a_failed_switch_is_rolled_back(test: Kunit): void {
  const { a, b, mux } = addSwitch(test);
  KUNIT_ASSERT_EQ(test, clk_prepare_enable_kunit(test, mux.clk), 0);
  failClockOp(mux, 'set_parent');
  KUNIT_EXPECT_EQ(test, clk_set_parent(mux.clk, b.clk), -EIO);
  KUNIT_EXPECT_STREQ(test, parentName(mux), 'a');
  KUNIT_EXPECT_EQ(test, clk_get_rate(mux.clk), 100);
  KUNIT_EXPECT_STREQ(test, counts(a, b, mux), '1/1 0/0 1/1');
}

function an_orphan_whose_switch_fails_stays_an_orphan(test: Kunit): void {
  const xtal = addFixed(test, 'xtal', 100);
  const mux = addMux(test, 'mux', ['absent', 'xtal']);
  failClockOp(mux, 'set_parent');
  KUNIT_EXPECT_EQ(test, clk_set_parent(mux.clk, xtal.clk), -EIO);
  KUNIT_EXPECT_TRUE(test, clockState(mux).orphan);
}

function set_parent_gate_allows_no_move_while_prepared(test: Kunit): void {
  const { b, mux } = addSwitch(test, CLK_SET_PARENT_GATE);
  KUNIT_ASSERT_EQ(test, clk_prepare(mux.clk), 0);
  KUNIT_EXPECT_EQ(test, clk_set_parent(mux.clk, b.clk), -EBUSY);
  KUNIT_EXPECT_EQ(test, clk_set_rate(mux.clk, 200), -EINVAL);
  clk_unprepare(mux.clk);
  KUNIT_EXPECT_EQ(test, clk_set_rate(mux.clk, 200), 0);
  KUNIT_EXPECT_STREQ(test, parentName(mux), 'b');
}

function set_parent_gate_allows_a_new_rate_from_the_same_parent(test: Kunit): void {
  const { a, mux } = addSwitch(test, CLK_SET_PARENT_GATE | CLK_SET_RATE_PARENT | CLK_SET_RATE_NO_REPARENT);
  KUNIT_ASSERT_EQ(test, clk_prepare_enable_kunit(test, mux.clk), 0);
  KUNIT_EXPECT_EQ(test, clk_set_rate(mux.clk, 200), 0);
  KUNIT_EXPECT_EQ(test, a.rate, 200);
}

function no_parent_makes_an_orphan_and_leaves_the_hardware(test: Kunit): void {
  const { b, mux } = addSwitch(test);
  KUNIT_ASSERT_EQ(test, clk_hw_set_parent(mux, b), 0);
  KUNIT_ASSERT_EQ(test, clk_set_parent(mux.clk, null), 0);
  KUNIT_EXPECT_TRUE(test, clockState(mux).orphan);
  KUNIT_EXPECT_EQ(test, clk_get_rate(mux.clk), 0);
  KUNIT_EXPECT_EQ(test, mux.selected, 1);
}

function a_driver_can_report_a_switch_that_the_hardware_made(test: Kunit): void {
  const { a, mux } = addSwitch(test);
  const backup = managed(test, clk_hw_register_fixed_rate_with_accuracy(null, 'backup', null, 0, 50, 900));
  const log = new EventLog(test);
  log.listen(mux.clk, 'mux');
  clk_hw_reparent(mux, backup);
  KUNIT_EXPECT_STREQ(test, log.take(), 'post(mux,100,50)');
  KUNIT_EXPECT_EQ(test, clk_get_accuracy(mux.clk), 900);
  KUNIT_EXPECT_EQ(test, mux.selected, 0);
  KUNIT_EXPECT_TRUE(test, clk_has_parent(mux.clk, backup.clk) && clk_has_parent(mux.clk, a.clk));
}

function a_driver_can_ask_about_its_inputs(test: Kunit): void {
  const xtal = addFixed(test, 'xtal', 100);
  const mux = addMux(test, 'mux', ['absent', 'xtal'], { selected: 1 });
  KUNIT_EXPECT_EQ(test, clk_hw_get_num_parents(mux), 2);
  KUNIT_EXPECT_EQ(test, clk_hw_get_parent_index(mux), 1);
  KUNIT_EXPECT_NULL(test, clk_hw_get_parent_by_index(mux, 0));
  KUNIT_EXPECT_PTR_EQ(test, clk_hw_get_parent_by_index(mux, 1), xtal);
  KUNIT_EXPECT_NULL(test, clk_hw_get_parent_by_index(mux, 2));
  kunit_expect_warning(test);
  KUNIT_EXPECT_EQ(test, clk_hw_get_parent_index(xtal), -EINVAL);
}

function an_input_given_by_clk_hw_is_not_matched_by_name(test: Kunit): void {
  const [a, b, c] = [addFixed(test, 'a', 100), addFixed(test, 'b', 200), addFixed(test, 'c', 300)];
  const mux = addClock(test, makeMux({ name: 'mux', parent_data: [{ hw: a }, { hw: b, name: 'c' }] }));
  KUNIT_EXPECT_EQ(test, clk_set_parent(mux.clk, c.clk), -EINVAL);
  KUNIT_EXPECT_EQ(test, clk_set_parent(mux.clk, b.clk), 0);
}

function a_clock_that_must_be_gated_to_move_moves_while_it_is(test: Kunit): void {
  const { b, mux } = addSwitch(test, CLK_SET_PARENT_GATE);
  KUNIT_EXPECT_EQ(test, clk_set_parent(mux.clk, b.clk), 0);
  KUNIT_EXPECT_EQ(test, mux.selected, 1);
}

function the_null_clock_may_be_any_clocks_parent_or_child(test: Kunit): void {
  const { mux } = addSwitch(test);
  KUNIT_EXPECT_TRUE(test, clk_has_parent(mux.clk, null));
  KUNIT_EXPECT_TRUE(test, clk_has_parent(null, mux.clk));
}

export const parents = kunit_test_suite({
  name: 'clk-reparenting',
  test_cases: [
    KUNIT_CASE(rate_and_accuracy_follow_down_the_tree),
    KUNIT_CASE(the_present_parent_is_not_set_again),
    KUNIT_CASE(only_an_input_can_be_the_parent),
    KUNIT_CASE(a_running_clock_takes_its_counts_along),
    KUNIT_CASE(a_prepared_clock_runs_while_it_moves),
    KUNIT_CASE(both_parents_run_for_a_driver_that_needs_them),
    KUNIT_CASE(a_failed_switch_is_rolled_back),
    KUNIT_CASE(an_orphan_whose_switch_fails_stays_an_orphan),
    KUNIT_CASE(set_parent_gate_allows_no_move_while_prepared),
    KUNIT_CASE(set_parent_gate_allows_a_new_rate_from_the_same_parent),
    KUNIT_CASE(no_parent_makes_an_orphan_and_leaves_the_hardware),
    KUNIT_CASE(a_driver_can_report_a_switch_that_the_hardware_made),
    KUNIT_CASE(a_driver_can_ask_about_its_inputs),
    KUNIT_CASE(an_input_given_by_clk_hw_is_not_matched_by_name),
    KUNIT_CASE(a_clock_that_must_be_gated_to_move_moves_while_it_is),
    KUNIT_CASE(the_null_clock_may_be_any_clocks_parent_or_child),
  ],
});
