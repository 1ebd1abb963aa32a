/** How a change of rate travels through the tree. */
import {
  KUNIT_ARRAY_PARAM_DESC,
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_STREQ,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  CLK_GET_ACCURACY_NOCACHE,
  CLK_GET_RATE_NOCACHE,
  CLK_HW_INIT,
  CLK_OPS_PARENT_ENABLE,
  CLK_RECALC_NEW_RATES,
  CLK_SET_RATE_PARENT,
  CLK_SET_RATE_UNGATE,
  type ClkFixedFactor,
  clk_fixed_factor_ops,
  clk_get_accuracy,
  clk_get_rate,
  clk_round_rate,
  clk_set_rate,
  clockState,
  EINVAL,
  ERANGE,
  failClockOp,
} from '../api/clk.ts';
import { addClock, addFixed, addMux, addPassthrough, addPll, parentName } from '../helpers/clocks.ts';
import { EventLog } from '../helpers/event-log.ts';
import { addCustom, addHalf, addSwitch } from './fixtures.ts';

function goes_up_to_the_source_and_down_through_every_branch(test: Kunit): void {
  addPll(test, 'pll', { rate: 400 });
  const asking = addHalf(test, 'asking', 'pll', CLK_SET_RATE_PARENT);
  addHalf(test, 'sibling', 'pll');
  addHalf(test, 'niece', 'sibling');
  const log = new EventLog(test);
  KUNIT_ASSERT_EQ(test, clk_set_rate(asking.clk, 400), 0);
  KUNIT_EXPECT_STREQ(
    test,
    log.take(),
    'set_rate(pll,800) set_rate(sibling,400) set_rate(niece,200) set_rate(asking,400)',
  );
}

function each_driver_is_told_its_parents_new_rate(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 400 });
  const log = new EventLog(test, []);
  const ops = { ...clk_fixed_factor_ops, set_rate: log.op('set_rate') };
  addClock<ClkFixedFactor>(test, { init: CLK_HW_INIT('half', 'pll', ops, 0), mult: 1, div: 2 });
  KUNIT_ASSERT_EQ(test, clk_set_rate(pll.clk, 600), 0);
  KUNIT_EXPECT_STREQ(test, log.take(), 'set_rate(half,300,600)');
}

function the_present_rate_is_not_set_again(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 400, step: 100 });
  const log = new EventLog(test);
  KUNIT_ASSERT_EQ(test, clk_set_rate(pll.clk, 450), 0);
  KUNIT_EXPECT_STREQ(test, log.take(), '');
  KUNIT_EXPECT_EQ(test, clockState(pll).req_rate, 400);
}

function the_request_is_remembered_as_it_was_made(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 400, step: 100, op: 'round_rate' });
  KUNIT_ASSERT_EQ(test, clk_set_rate(pll.clk, 550), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(pll.clk), 500);
  KUNIT_EXPECT_EQ(test, clockState(pll).req_rate, 550);
}

const ROUNDING_OPS = [{ desc: 'determine_rate' }, { desc: 'round_rate' }] as const;

function a_refusal_to_round_changes_nothing(test: Kunit, { desc: op }: (typeof ROUNDING_OPS)[number]): void {
  const pll = addPll(test, 'pll', { rate: 400, op });
  const gate = addPassthrough(test, 'gate', 'pll', CLK_SET_RATE_PARENT);
  failClockOp(pll, op, -ERANGE);
  KUNIT_EXPECT_EQ(test, clk_round_rate(gate.clk, 500), -ERANGE);
  KUNIT_EXPECT_EQ(test, clk_set_rate(gate.clk, 500), -EINVAL);
  KUNIT_EXPECT_EQ(test, clk_get_rate(gate.clk), 400);
}

function a_clock_with_no_ops_hands_the_request_on_only_if_allowed(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 400 });
  KUNIT_ASSERT_EQ(test, clk_set_rate(addPassthrough(test, 'closed', 'pll').clk, 500), 0);
  KUNIT_EXPECT_EQ(test, pll.rate, 400);
  KUNIT_ASSERT_EQ(test, clk_set_rate(addPassthrough(test, 'open', 'pll', CLK_SET_RATE_PARENT).clk, 500), 0);
  KUNIT_EXPECT_EQ(test, pll.rate, 500);
}

function the_cached_rate_is_what_the_hardware_did(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 400 });
  const half = addHalf(test, 'half', 'pll');
  failClockOp(pll, 'set_rate');
  clk_set_rate(pll.clk, 600);
  KUNIT_EXPECT_EQ(test, clk_get_rate(pll.clk), 400);
  KUNIT_EXPECT_EQ(test, clk_get_rate(half.clk), 200);
}

function reading_an_uncached_rate_refreshes_the_clocks_below(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 400, flags: CLK_GET_RATE_NOCACHE });
  const half = addHalf(test, 'half', 'pll');
  pll.rate = 600;
  KUNIT_EXPECT_EQ(test, clk_get_rate(half.clk), 200);
  KUNIT_EXPECT_EQ(test, clk_get_rate(pll.clk), 600);
  KUNIT_EXPECT_EQ(test, clk_get_rate(half.clk), 300);
}

function an_uncached_accuracy_is_read_each_time(test: Kunit): void {
  let accuracy = 50;
  const ops = { recalc_accuracy: () => accuracy };
  const [cached, uncached] = [
    addCustom(test, 'cached', ops),
    addCustom(test, 'uncached', ops, { flags: CLK_GET_ACCURACY_NOCACHE }),
  ];
  const child = addPassthrough(test, 'child', 'uncached');
  accuracy = 70;
  KUNIT_EXPECT_EQ(test, clk_get_accuracy(cached.clk), 50);
  KUNIT_EXPECT_EQ(test, clk_get_accuracy(uncached.clk), 70);
  KUNIT_EXPECT_EQ(test, clk_get_accuracy(child.clk), 70);
}

const NEEDS = [
  {
    desc: 'itself',
    flags: CLK_SET_RATE_UNGATE,
    events:
      'prepare(bus) prepare(pll) enable(bus) enable(pll) set_rate(pll,500) disable(pll) disable(bus) unprepare(pll) unprepare(bus)',
  },
  {
    desc: 'its parent',
    flags: CLK_OPS_PARENT_ENABLE,
    events: 'prepare(bus) enable(bus) set_rate(pll,500) disable(bus) unprepare(bus)',
  },
];

function what_a_driver_needs_runs_during_the_change(test: Kunit, { flags, events }: (typeof NEEDS)[number]): void {
  addPll(test, 'bus');
  const pll = addPll(test, 'pll', { parent: 'bus', flags });
  const log = new EventLog(test);
  KUNIT_ASSERT_EQ(test, clk_set_rate(pll.clk, 500), 0);
  KUNIT_EXPECT_STREQ(test, log.take(), events);
}

function the_plan_below_is_redone_on_request(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 400, flags: CLK_RECALC_NEW_RATES });
  addHalf(test, 'half', 'pll');
  const log = new EventLog(test, ['clk_set_rate']);
  log.follow(['clk_rate_request_start'], ({ clock }) => `ask(${clock})`);
  KUNIT_ASSERT_EQ(test, clk_set_rate(pll.clk, 600), 0);
  // The first request only finds out whether anything would change.
  KUNIT_EXPECT_STREQ(test, log.take(), 'ask(pll) ask(pll) set_rate(pll,600) ask(pll) set_rate(half,300)');
}

function a_new_input_is_retuned_before_the_mux_moves_to_it(test: Kunit): void {
  addFixed(test, 'xtal', 100);
  addPll(test, 'pll', { rate: 200 });
  const mux = addMux(test, 'mux', ['xtal', 'pll'], { flags: CLK_SET_RATE_PARENT });
  const log = new EventLog(test);
  KUNIT_ASSERT_EQ(test, clk_set_rate(mux.clk, 300), 0);
  KUNIT_EXPECT_STREQ(test, log.take(), 'set_rate(pll,300) set_parent(mux,pll) set_rate(mux,300)');
  KUNIT_EXPECT_EQ(test, mux.selected, 1);
}

function rate_and_parent_go_in_one_call_if_the_driver_can(test: Kunit): void {
  const log = new EventLog(test, []);
  const { mux } = addSwitch(test, 0, {
    recalc_rate: (_hw, parent_rate) => parent_rate,
    set_rate: log.op('set_rate'),
    set_parent: log.op('set_parent'),
    set_rate_and_parent: log.op('set_rate_and_parent'),
  });
  KUNIT_ASSERT_EQ(test, clk_set_rate(mux.clk, 190), 0);
  KUNIT_EXPECT_STREQ(test, log.take(), 'set_rate_and_parent(mux,200,200,1)');
}

function a_driver_cannot_choose_a_parent_that_is_no_input(test: Kunit): void {
  const stranger = addFixed(test, 'stranger', 300);
  const { mux } = addSwitch(test, 0, {
    determine_rate(_hw, req) {
      req.best_parent_hw = stranger;
      return 0;
    },
  });
  KUNIT_EXPECT_EQ(test, clk_set_rate(mux.clk, 300), -EINVAL);
  KUNIT_EXPECT_STREQ(test, parentName(mux), 'a');
}

export const rates = kunit_test_suite({
  name: 'clk-rate-propagation',
  test_cases: [
    KUNIT_CASE(goes_up_to_the_source_and_down_through_every_branch),
    KUNIT_CASE(each_driver_is_told_its_parents_new_rate),
    KUNIT_CASE(the_present_rate_is_not_set_again),
    KUNIT_CASE(the_request_is_remembered_as_it_was_made),
    KUNIT_CASE_PARAM(a_refusal_to_round_changes_nothing, KUNIT_ARRAY_PARAM_DESC(ROUNDING_OPS, 'desc')),
    KUNIT_CASE(a_clock_with_no_ops_hands_the_request_on_only_if_allowed),
    KUNIT_CASE(the_cached_rate_is_what_the_hardware_did),
    KUNIT_CASE(reading_an_uncached_rate_refreshes_the_clocks_below),
    KUNIT_CASE(an_uncached_accuracy_is_read_each_time),
    KUNIT_CASE_PARAM(what_a_driver_needs_runs_during_the_change, KUNIT_ARRAY_PARAM_DESC(NEEDS, 'desc')),
    KUNIT_CASE(the_plan_below_is_redone_on_request),
    KUNIT_CASE(a_new_input_is_retuned_before_the_mux_moves_to_it),
    KUNIT_CASE(rate_and_parent_go_in_one_call_if_the_driver_can),
    KUNIT_CASE(a_driver_cannot_choose_a_parent_that_is_no_input),
  ],
});
