/** The kernel's trace points. */
import {
  KUNIT_ARRAY_PARAM_DESC,
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_FALSE,
  KUNIT_EXPECT_STREQ,
  KUNIT_EXPECT_TRUE,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  CLK_SET_RATE_PARENT,
  type ClkTracePoint,
  clk_disable_unprepare,
  clk_prepare,
  clk_prepare_enable,
  clk_prepare_enable_kunit,
  clk_round_rate,
  clk_set_duty_cycle,
  clk_set_max_rate,
  clk_set_min_rate,
  clk_set_parent,
  clk_set_phase,
  clk_set_rate,
  clk_unprepare,
  EINVAL,
  failClockOp,
  traceClocks,
} from '../api/clk.ts';
import { addPll, getClk } from '../helpers/clocks.ts';
import { EventLog } from '../helpers/event-log.ts';
import { expectThrown } from '../helpers/thrown-by.ts';
import { needsModel } from '../releases.ts';
import { addCustom, addHalf, addSwitch } from './fixtures.ts';

/** Logs every event at `points`, with all its fields. */
function follow(test: Kunit, ...points: ClkTracePoint[]): EventLog {
  return new EventLog(test, []).follow(points, ({ point, ...fields }) => `${point}(${Object.values(fields).join()})`);
}

const BRACKETED: { desc: ClkTracePoint; done: ClkTracePoint; fields: string }[] = [
  { desc: 'clk_prepare', done: 'clk_prepare_complete', fields: 'pll' },
  { desc: 'clk_enable', done: 'clk_enable_complete', fields: 'pll' },
  { desc: 'clk_set_phase', done: 'clk_set_phase_complete', fields: 'pll,90' },
  { desc: 'clk_set_duty_cycle', done: 'clk_set_duty_cycle_complete', fields: 'pll,1,4' },
  { desc: 'clk_set_rate', done: 'clk_set_rate_complete', fields: 'pll,300' },
  { desc: 'clk_disable', done: 'clk_disable_complete', fields: 'pll' },
  { desc: 'clk_unprepare', done: 'clk_unprepare_complete', fields: 'pll' },
];

function each_op_has_a_point_before_and_after(
  test: Kunit,
  { desc: start, done, fields }: (typeof BRACKETED)[number],
): void {
  const log = follow(test, start, done);
  const op = () => {
    log.note('op');
    return 0;
  };
  const ops = {
    recalc_rate: () => 100,
    determine_rate: () => 0,
    set_duty_cycle: () => 0,
    [start.slice('clk_'.length)]: op,
  };
  const { clk } = addCustom(test, 'pll', ops);
  clk_prepare_enable(clk);
  clk_set_phase(clk, 90);
  clk_set_duty_cycle(clk, 1, 4);
  clk_set_rate(clk, 300);
  clk_disable_unprepare(clk);
  KUNIT_EXPECT_STREQ(test, log.take(), `${start}(${fields}) op ${done}(${fields})`);
}

function a_new_parent_is_traced_even_if_the_driver_fails(test: Kunit): void {
  const { b, mux } = addSwitch(test);
  const log = follow(test, 'clk_set_parent', 'clk_set_parent_complete');
  failClockOp(mux, 'set_parent');
  clk_set_parent(mux.clk, b.clk);
  KUNIT_EXPECT_STREQ(test, log.take(), 'clk_set_parent(mux,b) clk_set_parent_complete(mux,b)');
}

function one_limit_is_traced_and_then_the_range_that_it_makes(test: Kunit): void {
  const { clk } = addPll(test, 'pll', { rate: 400 });
  const log = follow(test, 'clk_set_min_rate', 'clk_set_max_rate', 'clk_set_rate_range');
  KUNIT_ASSERT_EQ(test, clk_set_max_rate(clk, 500), 0);
  KUNIT_EXPECT_STREQ(test, log.take(), 'clk_set_max_rate(pll,500) clk_set_rate_range(pll,0,500)');
  KUNIT_ASSERT_EQ(test, clk_set_min_rate(clk, 300), 0);
  KUNIT_EXPECT_STREQ(test, log.take(), 'clk_set_min_rate(pll,300) clk_set_rate_range(pll,300,500)');
}

function requests_nest_and_say_who_asks(test: Kunit): void {
  needsModel(test, 'the trace points that say why');
  addPll(test, 'pll', { rate: 400, step: 100 });
  const { clk } = addHalf(test, 'half', 'pll', CLK_SET_RATE_PARENT);
  const log = new EventLog(test, [])
    .follow(['clk_rate_request_start'], ({ asker, clock, rate }) => `${asker}>${clock}:${rate}`)
    .follow(['clk_rate_request_done'], (done) => `${done.clock}=${done.rate}(${done.parent}:${done.parent_rate})`);
  clk_round_rate(clk, 270);
  KUNIT_EXPECT_STREQ(test, log.take(), 'null>half:270 half>pll:540 pll=500(null:0) half=250(pll:500)');
}

function consumers_calls_are_traced_with_their_results(test: Kunit): void {
  needsModel(test, 'the trace points that say why');
  const pll = addPll(test, 'pll', { rate: 400 });
  const clk = getClk(test, pll, 'uart');
  const log = new EventLog(test, [])
    .follow(['call_start'], ({ consumer, call, args }) => `${consumer?.con_id}:${call}(${args})`)
    .follow(['call_done'], ({ result }) => `=> ${result}`);
  failClockOp(pll, 'determine_rate');
  clk_set_rate(clk, 500);
  KUNIT_EXPECT_STREQ(test, log.take(), `uart:clk_set_rate(500) => ${-EINVAL}`);
}

function listeners_come_and_go_independently(test: Kunit): void {
  const { clk } = addPll(test, 'pll');
  const kept = follow(test, 'clk_prepare');
  const everything = new Set<string>();
  const stop = traceClocks(({ point }) => everything.add(point));
  KUNIT_ASSERT_EQ(test, clk_prepare(clk), 0);
  stop();
  clk_unprepare(clk);
  KUNIT_ASSERT_EQ(test, clk_prepare_enable_kunit(test, clk), 0);
  KUNIT_EXPECT_TRUE(test, everything.has('clk_prepare_complete'));
  KUNIT_EXPECT_FALSE(test, everything.has('clk_unprepare'));
  KUNIT_EXPECT_STREQ(test, kept.take(), 'clk_prepare(pll) clk_prepare(pll)');
}

function a_misspelt_point_is_refused(test: Kunit): void {
  expectThrown(test, () => follow(test, 'clk_set_rat' as ClkTracePoint), /^RangeError: .*clk_set_rate/);
}

function nobody_is_still_asking_once_a_call_has_returned(test: Kunit): void {
  needsModel(test, 'the trace points that say why');
  const pll = addPll(test, 'pll', { rate: 400 });
  KUNIT_ASSERT_EQ(test, clk_set_rate(addHalf(test, 'half', 'pll', CLK_SET_RATE_PARENT).clk, 300), 0);
  const log = new EventLog(test, []).follow(['clk_rate_request_start'], ({ asker }) => `${asker}`);
  clk_round_rate(pll.clk, 500);
  KUNIT_EXPECT_STREQ(test, log.take(), 'null');
}

export const tracing = kunit_test_suite({
  name: 'clk-tracing',
  test_cases: [
    KUNIT_CASE_PARAM(each_op_has_a_point_before_and_after, KUNIT_ARRAY_PARAM_DESC(BRACKETED, 'desc')),
    KUNIT_CASE(a_new_parent_is_traced_even_if_the_driver_fails),
    KUNIT_CASE(one_limit_is_traced_and_then_the_range_that_it_makes),
    KUNIT_CASE(requests_nest_and_say_who_asks),
    KUNIT_CASE(consumers_calls_are_traced_with_their_results),
    KUNIT_CASE(listeners_come_and_go_independently),
    KUNIT_CASE(a_misspelt_point_is_refused),
    KUNIT_CASE(nobody_is_still_asking_once_a_call_has_returned),
  ],
});
