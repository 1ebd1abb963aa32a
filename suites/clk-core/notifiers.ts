/** Who hears of a change of rate, in what order, and what a veto does. */
import {
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_NE,
  KUNIT_EXPECT_PTR_EQ,
  KUNIT_EXPECT_STREQ,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  CLK_SET_RATE_PARENT,
  type ClkNotifierBlock,
  clk_get_rate,
  clk_notifier_register,
  clk_notifier_unregister,
  clk_set_parent,
  clk_set_rate,
  clockState,
  EBUSY,
  EIO,
  ENOENT,
  failClockOp,
  NOTIFY_BAD,
  NOTIFY_DONE,
  NOTIFY_OK,
  NOTIFY_STOP,
} from '../api/clk.ts';
import { addFixed, addMux, addPll, getClk, parentName, type Registered } from '../helpers/clocks.ts';
import { EventLog } from '../helpers/event-log.ts';
import type { Pll } from '../helpers/pll.ts';
import { addHalf, addSwitch } from './fixtures.ts';

function pllAndHalf(test: Kunit): { pll: Registered<Pll>; half: Registered; log: EventLog } {
  return { pll: addPll(test, 'pll', { rate: 400 }), half: addHalf(test, 'half', 'pll'), log: new EventLog(test) };
}

function everyone_is_asked_before_anything_changes(test: Kunit): void {
  const { pll, half, log } = pllAndHalf(test);
  log.listen(half.clk, 'half');
  log.listen(pll.clk, 'pll');
  KUNIT_ASSERT_EQ(test, clk_set_rate(pll.clk, 600), 0);
  KUNIT_EXPECT_STREQ(
    test,
    log.take(),
    'pre(pll,400,600) pre(half,200,300) set_rate(pll,600) post(pll,400,600) set_rate(half,300) post(half,200,300)',
  );
}

function a_veto_aborts_the_whole_change(test: Kunit): void {
  const { pll, half, log } = pllAndHalf(test);
  log.listen(pll.clk, 'pll');
  log.listen(half.clk, 'half', NOTIFY_BAD);
  KUNIT_EXPECT_EQ(test, clk_set_rate(pll.clk, 600), -EBUSY);
  KUNIT_EXPECT_STREQ(test, log.take(), 'pre(pll,400,600) pre(half,200,300) abort(pll,400,600) abort(half,200,300)');
  KUNIT_EXPECT_EQ(test, clockState(pll).req_rate, 400);
}

function the_clocks_below_a_veto_are_still_asked(test: Kunit): void {
  const { pll, half, log } = pllAndHalf(test);
  log.listen(pll.clk, 'pll', NOTIFY_STOP);
  log.listen(half.clk, 'half');
  KUNIT_EXPECT_EQ(test, clk_set_rate(pll.clk, 600), -EBUSY);
  KUNIT_EXPECT_STREQ(test, log.take(), 'pre(pll,400,600) pre(half,200,300) abort(pll,400,600) abort(half,200,300)');
}

function a_clock_whose_rate_stays_hears_nothing(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 400 });
  const steady = addPll(test, 'steady', { rate: 50, parent: 'pll' });
  const log = new EventLog(test);
  log.listen(steady.clk, 'steady', NOTIFY_BAD);
  KUNIT_ASSERT_EQ(test, clk_set_rate(pll.clk, 600), 0);
  KUNIT_EXPECT_STREQ(test, log.take(), 'set_rate(pll,600) set_rate(steady,50)');
}

function the_newest_handle_is_asked_first_and_its_veto_spares_the_rest(test: Kunit): void {
  const { pll, log } = pllAndHalf(test);
  log.listen(getClk(test, pll), 'older');
  log.listen(getClk(test, pll), 'newer', NOTIFY_BAD);
  KUNIT_EXPECT_EQ(test, clk_set_rate(pll.clk, 600), -EBUSY);
  KUNIT_EXPECT_STREQ(test, log.take(), 'pre(newer,400,600) abort(newer,400,600) abort(older,400,600)');
}

function on_one_handle_priority_comes_before_age(test: Kunit): void {
  const { pll, log } = pllAndHalf(test);
  log.listen(pll.clk, 'first');
  log.listen(pll.clk, 'second', NOTIFY_BAD);
  log.listen(pll.clk, 'urgent', NOTIFY_OK, 1);
  clk_set_rate(pll.clk, 600);
  KUNIT_EXPECT_STREQ(
    test,
    log.take().replaceAll(',400,600', ''),
    'pre(urgent) pre(first) pre(second) abort(urgent) abort(first) abort(second)',
  );
}

function a_callback_is_given_its_own_handle_and_can_read_the_clock(test: Kunit): void {
  const { pll } = pllAndHalf(test);
  const [own, seen] = [getClk(test, pll), [] as number[]];
  const block: ClkNotifierBlock = {
    notifier_call(_block, _action, { clk }) {
      KUNIT_EXPECT_PTR_EQ(test, clk, own);
      seen.push(clk_get_rate(clk));
      return NOTIFY_DONE;
    },
  };
  KUNIT_ASSERT_EQ(test, clk_notifier_register(own, block), 0);
  KUNIT_ASSERT_EQ(test, clk_set_rate(pll.clk, 600), 0);
  KUNIT_EXPECT_STREQ(test, seen.join(), '400,600');
  KUNIT_ASSERT_EQ(test, clk_notifier_unregister(own, block), 0);
}

function unregistering_silences_only_that_block(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 400 });
  const log = new EventLog(test, []);
  const gone = log.listen(pll.clk, 'gone', NOTIFY_BAD);
  log.listen(pll.clk, 'kept');
  KUNIT_EXPECT_EQ(test, clk_notifier_unregister(getClk(test, pll), gone), -ENOENT);
  KUNIT_ASSERT_EQ(test, clk_notifier_unregister(pll.clk, gone), 0);
  KUNIT_ASSERT_EQ(test, clk_set_rate(pll.clk, 600), 0);
  KUNIT_EXPECT_STREQ(test, log.take(), 'pre(kept,400,600) post(kept,400,600)');
}

function a_new_parent_is_announced_even_if_the_rate_stays(test: Kunit): void {
  const { b, mux } = addSwitch(test);
  KUNIT_ASSERT_EQ(test, clk_set_rate(b.clk, 100), 0);
  const log = new EventLog(test);
  log.listen(addHalf(test, 'half', 'mux').clk, 'half');
  KUNIT_ASSERT_EQ(test, clk_set_parent(mux.clk, b.clk), 0);
  KUNIT_EXPECT_STREQ(test, log.take(), 'pre(half,50,50) set_parent(mux,b) post(half,50,50)');
}

function a_veto_from_below_keeps_the_parent_and_ends_the_asking(test: Kunit): void {
  const { b, mux } = addSwitch(test);
  const log = new EventLog(test);
  log.listen(addHalf(test, 'older', 'mux').clk, 'older');
  log.listen(addHalf(test, 'newer', 'mux').clk, 'newer', NOTIFY_BAD);
  KUNIT_EXPECT_NE(test, clk_set_parent(mux.clk, b.clk), 0);
  KUNIT_EXPECT_STREQ(test, log.take(), 'pre(newer,50,100)');
  KUNIT_EXPECT_STREQ(test, parentName(mux), 'a');
}

function a_failed_switch_is_aborted(test: Kunit): void {
  const { b, mux } = addSwitch(test);
  const log = new EventLog(test);
  log.listen(mux.clk, 'mux');
  failClockOp(mux, 'set_parent');
  KUNIT_EXPECT_EQ(test, clk_set_parent(mux.clk, b.clk), -EIO);
  KUNIT_EXPECT_STREQ(test, log.take(), 'pre(mux,100,200) set_parent(mux,b) abort(mux,100,100)');
}

function a_mux_that_is_about_to_join_a_retuned_input_can_veto(test: Kunit): void {
  addFixed(test, 'xtal', 100);
  const pll = addPll(test, 'pll', { rate: 200 });
  const mux = addMux(test, 'mux', ['xtal', 'pll'], { flags: CLK_SET_RATE_PARENT });
  new EventLog(test).listen(mux.clk, 'mux', NOTIFY_BAD);
  KUNIT_EXPECT_EQ(test, clk_set_rate(mux.clk, 300), -EBUSY);
  KUNIT_EXPECT_EQ(test, pll.rate, 200);
}

function a_handle_whose_last_block_has_gone_starts_afresh(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 400 });
  const [first, second, log] = [getClk(test, pll), getClk(test, pll), new EventLog(test, [])];
  KUNIT_ASSERT_EQ(test, clk_notifier_unregister(first, log.listen(first, 'gone')), 0);
  log.listen(second, 'second');
  log.listen(first, 'first');
  KUNIT_ASSERT_EQ(test, clk_set_rate(pll.clk, 600), 0);
  KUNIT_EXPECT_STREQ(test, log.take().replaceAll(',400,600', ''), 'pre(first) pre(second) post(first) post(second)');
}

/** The kernel counts the removal although it failed, and asks nobody while the count is 0. */
function removing_a_block_that_is_not_there_silences_the_clock(test: Kunit): void {
  const { pll, log } = pllAndHalf(test);
  log.listen(pll.clk, 'pll', NOTIFY_BAD);
  KUNIT_EXPECT_EQ(test, clk_notifier_unregister(pll.clk, { notifier_call: () => NOTIFY_OK }), -ENOENT);
  KUNIT_EXPECT_EQ(test, clk_set_rate(pll.clk, 600), 0);
}

function the_clock_that_asked_hears_of_a_change_that_its_parent_makes(test: Kunit): void {
  addPll(test, 'pll', { rate: 400 });
  const half = addHalf(test, 'half', 'pll', CLK_SET_RATE_PARENT);
  const log = new EventLog(test, []);
  log.listen(half.clk, 'half');
  KUNIT_ASSERT_EQ(test, clk_set_rate(half.clk, 300), 0);
  KUNIT_EXPECT_STREQ(test, log.take(), 'pre(half,200,300) post(half,200,300)');
}

function a_mux_that_leaves_a_changing_parent_is_told_and_set_once(test: Kunit): void {
  addPll(test, 'pll', { rate: 400, min: 400 });
  addHalf(test, 'half', 'pll', CLK_SET_RATE_PARENT);
  // A newer child is visited first, before the mux has moved.
  const mux = addMux(test, 'mux', ['pll', 'half'], { flags: CLK_SET_RATE_PARENT });
  const log = new EventLog(test, ['clk_set_rate', 'clk_set_parent']);
  log.listen(mux.clk, 'mux');
  KUNIT_ASSERT_EQ(test, clk_set_rate(mux.clk, 300), 0);
  const change = 'set_rate(pll,600) set_rate(half,300) set_parent(mux,half) set_rate(mux,300)';
  KUNIT_EXPECT_STREQ(test, log.take(), `pre(mux,400,300) ${change} post(mux,400,300)`);
}

function a_move_that_was_vetoed_is_not_made_by_a_later_change(test: Kunit): void {
  const { b, mux } = addSwitch(test);
  const log = new EventLog(test, ['clk_set_rate', 'clk_set_parent']);
  const veto = log.listen(mux.clk, 'mux', NOTIFY_BAD);
  KUNIT_ASSERT_EQ(test, clk_set_rate(mux.clk, 200), -EBUSY);
  veto.notifier_call = () => NOTIFY_OK;
  log.take();
  KUNIT_ASSERT_EQ(test, clk_set_rate(b.clk, 250), 0);
  KUNIT_EXPECT_STREQ(test, log.take(), 'set_rate(b,250)');
}

function a_veto_of_a_new_parent_is_not_undone_by_the_clocks_below(test: Kunit): void {
  const { b, mux } = addSwitch(test);
  addHalf(test, 'half', 'mux');
  new EventLog(test).listen(mux.clk, 'mux', NOTIFY_BAD);
  KUNIT_EXPECT_NE(test, clk_set_parent(mux.clk, b.clk), 0);
  KUNIT_EXPECT_EQ(test, mux.selected, 0);
}

export const notifiers = kunit_test_suite({
  name: 'clk-notifiers',
  test_cases: [
    KUNIT_CASE(everyone_is_asked_before_anything_changes),
    KUNIT_CASE(a_veto_aborts_the_whole_change),
    KUNIT_CASE(the_clocks_below_a_veto_are_still_asked),
    KUNIT_CASE(a_clock_whose_rate_stays_hears_nothing),
    KUNIT_CASE(the_newest_handle_is_asked_first_and_its_veto_spares_the_rest),
    KUNIT_CASE(on_one_handle_priority_comes_before_age),
    KUNIT_CASE(a_callback_is_given_its_own_handle_and_can_read_the_clock),
    KUNIT_CASE(unregistering_silences_only_that_block),
    KUNIT_CASE(a_new_parent_is_announced_even_if_the_rate_stays),
    KUNIT_CASE(a_veto_from_below_keeps_the_parent_and_ends_the_asking),
    KUNIT_CASE(a_failed_switch_is_aborted),
    KUNIT_CASE(a_mux_that_is_about_to_join_a_retuned_input_can_veto),
    KUNIT_CASE(a_handle_whose_last_block_has_gone_starts_afresh),
    KUNIT_CASE(removing_a_block_that_is_not_there_silences_the_clock),
    KUNIT_CASE(the_clock_that_asked_hears_of_a_change_that_its_parent_makes),
    KUNIT_CASE(a_mux_that_leaves_a_changing_parent_is_told_and_set_once),
    KUNIT_CASE(a_move_that_was_vetoed_is_not_made_by_a_later_change),
    KUNIT_CASE(a_veto_of_a_new_parent_is_not_undone_by_the_clocks_below),
  ],
});
