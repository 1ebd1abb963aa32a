/** A clock that goes while it still has consumers and children. */
import {
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_FALSE,
  KUNIT_EXPECT_NULL,
  KUNIT_EXPECT_STREQ,
  KUNIT_EXPECT_TRUE,
  type Kunit,
  kunit_expect_warning,
  kunit_release_action,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  __clk_lookup,
  CLK_HW_INIT_NO_PARENT,
  type ClkHw,
  clk_enable,
  clk_get_rate,
  clk_hw_unregister,
  clk_prepare,
  clk_round_rate,
  clk_set_parent,
  clk_set_rate,
  clk_unprepare,
  clk_unregister,
  EINVAL,
  ENXIO,
} from '../api/clk.ts';
import { addClock, addFixed, addPassthrough, addPll, getClk, parentName } from '../helpers/clocks.ts';
import { EventLog } from '../helpers/event-log.ts';
import { expectThrown } from '../helpers/thrown-by.ts';
import { skipSince } from '../releases.ts';
import { addCustom, addHalf, addSwitch, hold } from './fixtures.ts';

function unregister(test: Kunit, hw: ClkHw): void {
  kunit_release_action(test, clk_hw_unregister, hw);
}

function children_become_orphans_until_the_name_comes_back(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 400 });
  const [first, second] = [addHalf(test, 'first', 'pll'), addHalf(test, 'second', 'pll')];
  const log = new EventLog(test);
  unregister(test, pll);
  KUNIT_EXPECT_STREQ(test, log.take(), 'set_parent(second,none) set_parent(first,none)');
  KUNIT_EXPECT_EQ(test, clk_get_rate(first.clk), 0);
  addPll(test, 'pll', { rate: 600 });
  KUNIT_EXPECT_EQ(test, clk_get_rate(first.clk), 300);
  KUNIT_EXPECT_EQ(test, clk_get_rate(second.clk), 300);
}

function a_mux_forgets_an_input_that_it_is_not_using(test: Kunit): void {
  const { b, mux } = addSwitch(test);
  KUNIT_EXPECT_EQ(test, clk_round_rate(mux.clk, 200), 200);
  unregister(test, b);
  KUNIT_EXPECT_EQ(test, clk_round_rate(mux.clk, 200), 100);
}

function an_input_given_by_clk_hw_goes_too(test: Kunit): void {
  const pll = addPll(test, 'pll');
  const gate = addCustom(test, 'gate', {}, { parent_hws: [pll] });
  unregister(test, pll);
  KUNIT_EXPECT_NULL(test, parentName(gate));
  pll.init = CLK_HW_INIT_NO_PARENT('successor', {}, 0);
  addClock(test, pll);
  KUNIT_EXPECT_STREQ(test, parentName(gate), 'successor');
}

function a_child_that_refuses_to_move_is_lost_from_the_tree(test: Kunit): void {
  skipSince(test, '6.18', 'finds a name in a hash table, and not in the tree');
  const pll = addPll(test, 'pll', { rate: 400 });
  const half = addHalf(test, 'half', 'pll');
  const holder = getClk(test, half);
  // A handle on the parent keeps the kernel from freeing it under its child.
  getClk(test, pll);
  hold(test, holder);
  unregister(test, pll);
  KUNIT_EXPECT_STREQ(test, parentName(half), 'pll');
  KUNIT_EXPECT_NULL(test, __clk_lookup('half'));
}

function a_consumer_that_is_left_reaches_no_driver(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 400 });
  const clk = getClk(test, pll);
  unregister(test, pll);
  KUNIT_EXPECT_EQ(test, clk_prepare(clk), -ENXIO);
  KUNIT_EXPECT_EQ(test, clk_round_rate(clk, 500), -ENXIO);
  KUNIT_EXPECT_EQ(test, clk_set_rate(clk, 500), -EINVAL);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), 400);
  KUNIT_EXPECT_NULL(test, __clk_lookup('pll'));
  KUNIT_EXPECT_FALSE(test, pll.prepared);
}

function stopping_it_afterwards_warns_and_leaves_the_hardware(test: Kunit): void {
  const pll = addPll(test, 'pll');
  const clk = getClk(test, pll);
  KUNIT_ASSERT_EQ(test, clk_prepare(clk), 0);
  unregister(test, pll);
  KUNIT_EXPECT_EQ(test, clk_enable(clk), -ENXIO);
  kunit_expect_warning(test);
  clk_unprepare(clk);
  KUNIT_EXPECT_TRUE(test, pll.prepared);
}

function the_driver_is_told_once(test: Kunit): void {
  const log = new EventLog(test);
  const hw = addCustom(test, 'pll', { terminate: log.op('terminate') });
  const clk = getClk(test, hw);
  unregister(test, hw);
  clk_unregister(clk);
  KUNIT_EXPECT_STREQ(test, log.take(), 'terminate(pll)');
}

function the_same_clk_hw_can_register_again(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 400 });
  unregister(test, pll);
  pll.init = CLK_HW_INIT_NO_PARENT('renamed', { recalc_rate: () => 500 }, 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(addClock(test, pll).clk), 500);
  KUNIT_EXPECT_NULL(test, __clk_lookup('pll'));
}

function moving_it_afterwards_is_an_oops(test: Kunit): void {
  addFixed(test, 'xtal', 100);
  const gate = addPassthrough(test, 'gate', 'xtal');
  const clk = getClk(test, gate);
  unregister(test, gate);
  expectThrown(test, () => clk_set_parent(clk, null), /^KernelOops: /);
}

export const unregistering = kunit_test_suite({
  name: 'clk-unregistering',
  test_cases: [
    KUNIT_CASE(children_become_orphans_until_the_name_comes_back),
    KUNIT_CASE(a_mux_forgets_an_input_that_it_is_not_using),
    KUNIT_CASE(an_input_given_by_clk_hw_goes_too),
    KUNIT_CASE(a_child_that_refuses_to_move_is_lost_from_the_tree),
    KUNIT_CASE(a_consumer_that_is_left_reaches_no_driver),
    KUNIT_CASE(stopping_it_afterwards_warns_and_leaves_the_hardware),
    KUNIT_CASE(the_driver_is_told_once),
    KUNIT_CASE(the_same_clk_hw_can_register_again),
    KUNIT_CASE(moving_it_afterwards_is_an_oops),
  ],
});
