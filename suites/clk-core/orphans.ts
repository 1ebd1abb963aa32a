/** Clocks that register before their parents. */
import {
  KUNIT_ARRAY_PARAM_DESC,
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_FALSE,
  KUNIT_EXPECT_NULL,
  KUNIT_EXPECT_STREQ,
  KUNIT_EXPECT_TRUE,
  type Kunit,
  kunit_release_action,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  CLK_SET_RATE_NO_REPARENT,
  CLK_SET_RATE_PARENT,
  clk_bulk_prepare,
  clk_bulk_unprepare,
  clk_get_accuracy,
  clk_get_rate,
  clk_hw_register_fixed_rate_with_accuracy,
  clk_hw_unregister,
  clk_round_rate,
  clockState,
  clockTree,
} from '../api/clk.ts';
import { addClock, addFixed, addMux, addPassthrough, addPll, managed, parentName } from '../helpers/clocks.ts';
import { EventLog } from '../helpers/event-log.ts';
import { makePll } from '../helpers/pll.ts';
import { addCustom, addHalf, counts } from './fixtures.ts';

function an_orphan_has_no_rate_and_nor_has_its_subtree(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 400, parent: 'xtal' });
  const half = addHalf(test, 'half', 'pll');
  KUNIT_EXPECT_EQ(test, clk_get_rate(pll.clk), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(half.clk), 0);
  KUNIT_EXPECT_TRUE(test, clockState(half).orphan);
}

function adoption_refreshes_the_subtree_and_tells_no_notifier(test: Kunit): void {
  addPassthrough(test, 'gate', 'xtal');
  const half = addHalf(test, 'half', 'gate');
  const log = new EventLog(test);
  log.listen(half.clk, 'half');
  managed(test, clk_hw_register_fixed_rate_with_accuracy(null, 'xtal', null, 0, 400, 30));
  KUNIT_EXPECT_FALSE(test, clockState(half).orphan);
  KUNIT_EXPECT_EQ(test, clk_get_rate(half.clk), 200);
  KUNIT_EXPECT_EQ(test, clk_get_accuracy(half.clk), 30);
  KUNIT_EXPECT_STREQ(test, log.take(), '');
}

function prepared_orphans_prepare_their_parent_newest_first(test: Kunit): void {
  const clks = ['older', 'newer'].map((name) => ({ clk: addPassthrough(test, name, 'pll').clk }));
  KUNIT_ASSERT_EQ(test, clk_bulk_prepare(clks), 0);
  const log = new EventLog(test, ['clk_enable']);
  KUNIT_EXPECT_STREQ(test, counts(addPll(test, 'pll')), '2/0');
  KUNIT_EXPECT_STREQ(test, log.take(), 'enable(pll) enable(newer) enable(pll) enable(older)');
  clk_bulk_unprepare(clks);
}

function a_parent_that_is_an_orphan_itself_rescues_nobody(test: Kunit): void {
  const leaf = addPassthrough(test, 'leaf', 'mid');
  addPassthrough(test, 'mid', 'root');
  KUNIT_EXPECT_STREQ(test, parentName(leaf), 'mid');
  KUNIT_EXPECT_TRUE(test, clockState(leaf).orphan);
}

function only_the_selected_input_adopts_a_mux(test: Kunit): void {
  const mux = addMux(test, 'mux', ['a', 'b'], { selected: 1 });
  addFixed(test, 'a', 100);
  KUNIT_EXPECT_NULL(test, parentName(mux));
  addFixed(test, 'b', 200);
  KUNIT_EXPECT_STREQ(test, parentName(mux), 'b');
}

function any_registration_reads_the_selector_again(test: Kunit): void {
  addFixed(test, 'xtal', 100);
  const mux = addMux(test, 'mux', ['absent', 'xtal']);
  mux.selected = 1;
  KUNIT_EXPECT_NULL(test, parentName(mux));
  addFixed(test, 'unrelated', 1);
  KUNIT_EXPECT_STREQ(test, parentName(mux), 'xtal');
}

function a_parent_given_by_clk_hw_is_waited_for(test: Kunit): void {
  const pll = makePll({ name: 'pll' }, { rate: 400 });
  const gate = addCustom(test, 'gate', {}, { parent_hws: [pll] });
  KUNIT_EXPECT_NULL(test, parentName(gate));
  addClock(test, pll);
  KUNIT_EXPECT_EQ(test, clk_get_rate(gate.clk), 400);
}

function a_single_input_is_taken_without_asking_the_driver(test: Kunit): void {
  addFixed(test, 'xtal', 100);
  KUNIT_EXPECT_STREQ(test, parentName(addMux(test, 'mux', ['xtal'], { selected: 5 })), 'xtal');
}

const HANDING_ON = [
  { desc: 'with no ops', add: (test: Kunit) => addPassthrough(test, 'orphan', 'absent', CLK_SET_RATE_PARENT) },
  {
    desc: 'a mux',
    add: (test: Kunit) => addMux(test, 'orphan', ['absent'], { flags: CLK_SET_RATE_PARENT | CLK_SET_RATE_NO_REPARENT }),
  },
];

function with_nobody_to_hand_a_request_to_it_rounds_to_zero(test: Kunit, { add }: (typeof HANDING_ON)[number]): void {
  KUNIT_EXPECT_EQ(test, clk_round_rate(add(test).clk, 100), 0);
}

function an_orphan_that_has_gone_is_not_adopted(test: Kunit): void {
  const gate = addPassthrough(test, 'gate', 'pll');
  addFixed(test, 'unrelated', 1);
  kunit_release_action(test, clk_hw_unregister, gate);
  addPll(test, 'pll');
  KUNIT_EXPECT_EQ(test, clockTree()[0]?.children.length, 0);
}

export const orphans = kunit_test_suite({
  name: 'clk-orphans',
  test_cases: [
    KUNIT_CASE(an_orphan_has_no_rate_and_nor_has_its_subtree),
    KUNIT_CASE(adoption_refreshes_the_subtree_and_tells_no_notifier),
    KUNIT_CASE(prepared_orphans_prepare_their_parent_newest_first),
    KUNIT_CASE(a_parent_that_is_an_orphan_itself_rescues_nobody),
    KUNIT_CASE(only_the_selected_input_adopts_a_mux),
    KUNIT_CASE(any_registration_reads_the_selector_again),
    KUNIT_CASE(a_parent_given_by_clk_hw_is_waited_for),
    KUNIT_CASE(a_single_input_is_taken_without_asking_the_driver),
    KUNIT_CASE_PARAM(with_nobody_to_hand_a_request_to_it_rounds_to_zero, KUNIT_ARRAY_PARAM_DESC(HANDING_ON, 'desc')),
    KUNIT_CASE(an_orphan_that_has_gone_is_not_adopted),
  ],
});
