/** The model's own trace points, which say whose limit or hold decided a call. */
import {
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_STREQ,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  CLK_SET_PARENT_GATE,
  CLK_SET_RATE_GATE,
  CLK_SET_RATE_PARENT,
  type ClkHw,
  type ClkTraceEvent,
  clk_disable,
  clk_hw_set_rate_range,
  clk_prepare_enable,
  clk_prepare_enable_kunit,
  clk_round_rate,
  clk_set_duty_cycle,
  clk_set_max_rate,
  clk_set_min_rate,
  clk_set_parent,
  clk_set_phase,
  clk_set_rate,
  clk_set_rate_range,
  clk_unprepare,
  clockTree,
  EINVAL,
  NOTIFY_BAD,
  type Party,
  PRE_RATE_CHANGE,
  type RatePointer,
  traceClocks,
} from '../api/clk.ts';
import { addFixed, addMux, addPassthrough, addPll, getClk } from '../helpers/clocks.ts';
import { EventLog } from '../helpers/event-log.ts';
import { needsModel } from '../releases.ts';
import { addCustom, addHalf, addSwitch, hold } from './fixtures.ts';

function nameOf(party: Party | null): string {
  if (!party?.consumer) return party?.clock ?? 'nobody';
  return `${party.clock}/${party.consumer.provider ? 'provider' : party.consumer.con_id}`;
}

function verdictOf(event: ClkTraceEvent<'refused' | 'rate_held' | 'rate_clamped'>): string {
  if (event.point === 'refused') return event.reason;
  return event.point === 'rate_held' ? `held at ${event.rate}` : `${event.limit} ${event.to}`;
}

/** The distinct reasons that are given during `call`. */
function reasonsFor(call: () => unknown): string {
  const reasons = new Set<string>();
  const stop = traceClocks(
    (event) => {
      reasons.add(`${event.clock} ${verdictOf(event)}: ${[event.by].flat().map(nameOf).join(' ')}`.trim());
    },
    ['refused', 'rate_held', 'rate_clamped'],
  );
  call();
  stop();
  return [...reasons].join('; ');
}

function a_clamp_names_the_tightest_limit(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 400 });
  clk_hw_set_rate_range(pll, 200, 900);
  KUNIT_ASSERT_EQ(test, clk_set_max_rate(getClk(test, pll, 'thermal'), 600), 0);
  KUNIT_ASSERT_EQ(test, clk_set_max_rate(getClk(test, pll, 'battery'), 700), 0);
  KUNIT_EXPECT_STREQ(
    test,
    reasonsFor(() => clk_round_rate(pll.clk, 800)),
    'pll max 600: pll/thermal',
  );
  KUNIT_EXPECT_STREQ(
    test,
    reasonsFor(() => clk_round_rate(pll.clk, 100)),
    'pll min 200: pll',
  );
  KUNIT_EXPECT_STREQ(
    test,
    reasonsFor(() => clk_round_rate(pll.clk, 500)),
    '',
  );
}

function a_limit_that_was_handed_on_names_its_owner_below(test: Kunit): void {
  addPll(test, 'pll', { rate: 400 });
  const { clk } = addPassthrough(test, 'gate', 'pll', CLK_SET_RATE_PARENT);
  KUNIT_ASSERT_EQ(test, clk_set_max_rate(clk, 600), 0);
  KUNIT_EXPECT_STREQ(
    test,
    reasonsFor(() => clk_round_rate(clk, 800)),
    'pll max 600: gate/provider',
  );
}

function a_held_rate_names_every_holder_below(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 400 });
  hold(test, getClk(test, addHalf(test, 'audio', 'pll', CLK_SET_RATE_GATE), 'codec'));
  KUNIT_ASSERT_EQ(test, clk_prepare_enable_kunit(test, addHalf(test, 'pixel', 'pll', CLK_SET_RATE_GATE).clk), 0);
  KUNIT_EXPECT_STREQ(
    test,
    reasonsFor(() => clk_round_rate(pll.clk, 500)),
    'pll held at 400: pixel audio/codec',
  );
  KUNIT_EXPECT_STREQ(
    test,
    reasonsFor(() => clk_set_rate(pll.clk, 500)),
    'pll protected: pixel audio/codec',
  );
}

function a_disjoint_range_names_the_other_owner(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 400 });
  KUNIT_ASSERT_EQ(test, clk_set_max_rate(getClk(test, pll, 'thermal'), 600), 0);
  KUNIT_ASSERT_EQ(test, clk_set_max_rate(getClk(test, pll, 'lenient'), 700), 0);
  KUNIT_EXPECT_STREQ(
    test,
    reasonsFor(() => clk_set_min_rate(getClk(test, pll, 'gpu'), 700)),
    'pll disjoint-range: pll/thermal',
  );
}

function a_rounding_out_of_range_names_the_limits_owner(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 400, step: 100 });
  KUNIT_ASSERT_EQ(test, clk_set_min_rate(getClk(test, pll, 'gpu'), 350), 0);
  KUNIT_EXPECT_STREQ(
    test,
    reasonsFor(() => clk_set_rate(pll.clk, 360)),
    'pll out-of-range: pll/gpu',
  );
}

function a_refused_parent_says_why(test: Kunit): void {
  const { b, mux } = addSwitch(test, CLK_SET_PARENT_GATE);
  const fixed = addMux(test, 'fixed', ['a', 'b'], { ops: { set_parent: undefined } });
  KUNIT_EXPECT_STREQ(
    test,
    reasonsFor(() => clk_set_parent(fixed.clk, b.clk)),
    'fixed fixed-parent:',
  );
  KUNIT_EXPECT_STREQ(
    test,
    reasonsFor(() => clk_set_parent(mux.clk, fixed.clk)),
    'mux not-an-input:',
  );
  KUNIT_ASSERT_EQ(test, clk_prepare_enable_kunit(test, getClk(test, mux, 'uart')), 0);
  KUNIT_EXPECT_STREQ(
    test,
    reasonsFor(() => clk_set_parent(mux.clk, b.clk)),
    'mux prepared: mux/uart',
  );
}

function a_parent_that_cannot_change_is_named(test: Kunit): void {
  addFixed(test, 'xtal', 100);
  const round_rate = (_hw: ClkHw, rate: number, parent_rate: RatePointer) => {
    parent_rate.value = rate;
    return rate;
  };
  const { clk } = addCustom(test, 'hopeful', { round_rate }, { parent_names: ['xtal'], flags: CLK_SET_RATE_PARENT });
  KUNIT_EXPECT_STREQ(
    test,
    reasonsFor(() => KUNIT_EXPECT_EQ(test, clk_set_rate(clk, 200), -EINVAL)),
    'xtal fixed-rate:',
  );
}

function vetoes_and_adoptions_are_traced(test: Kunit): void {
  const log = new EventLog(test, [])
    .follow(['adopted'], ({ clock, parent }) => `adopted(${clock},${parent})`)
    .follow(['notified'], ({ consumer, event, result }) =>
      event === PRE_RATE_CHANGE ? `${consumer.con_id}:${result}` : null,
    );
  new EventLog(test).listen(getClk(test, addHalf(test, 'half', 'pll'), 'uart'), 'uart', NOTIFY_BAD);
  clk_set_rate(addPll(test, 'pll', { rate: 400 }).clk, 600);
  KUNIT_EXPECT_STREQ(test, log.take(), `adopted(half,pll) uart:${NOTIFY_BAD}`);
}

function a_snapshot_says_what_each_handle_has_taken(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 400 });
  const uart = getClk(test, pll, 'uart');
  KUNIT_ASSERT_EQ(test, clk_prepare_enable_kunit(test, uart), 0);
  KUNIT_ASSERT_EQ(test, clk_prepare_enable(uart), 0);
  clk_disable(uart);
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(uart, 300, 500), 0);
  hold(test, uart);
  const { con_id, prepare_count, enable_count, exclusive_count, min_rate, max_rate } =
    clockTree()[0]?.consumers[0] ?? {};
  KUNIT_EXPECT_STREQ(
    test,
    [con_id, prepare_count, enable_count, exclusive_count, min_rate, max_rate].join(),
    'uart,2,1,1,300,500',
  );
  clk_unprepare(uart);
  KUNIT_EXPECT_EQ(test, clockTree()[0]?.consumers[0]?.prepare_count, 1);
}

function a_hold_is_named_whatever_it_refuses(test: Kunit): void {
  const { b, mux } = addSwitch(test);
  hold(test, getClk(test, mux, 'codec'));
  KUNIT_EXPECT_STREQ(
    test,
    reasonsFor(() => clk_set_phase(mux.clk, 90)),
    'mux protected: mux/codec',
  );
  KUNIT_EXPECT_STREQ(
    test,
    reasonsFor(() => clk_set_duty_cycle(mux.clk, 1, 4)),
    'mux protected: mux/codec',
  );
  KUNIT_EXPECT_STREQ(
    test,
    reasonsFor(() => clk_set_parent(mux.clk, b.clk)),
    'mux protected: mux/codec',
  );
}

export const blame = kunit_test_suite({
  name: 'clk-blame',
  init: (test) => needsModel(test, 'the trace points that say why'),
  test_cases: [
    KUNIT_CASE(a_clamp_names_the_tightest_limit),
    KUNIT_CASE(a_limit_that_was_handed_on_names_its_owner_below),
    KUNIT_CASE(a_held_rate_names_every_holder_below),
    KUNIT_CASE(a_disjoint_range_names_the_other_owner),
    KUNIT_CASE(a_rounding_out_of_range_names_the_limits_owner),
    KUNIT_CASE(a_refused_parent_says_why),
    KUNIT_CASE(a_parent_that_cannot_change_is_named),
    KUNIT_CASE(vetoes_and_adoptions_are_traced),
    KUNIT_CASE(a_snapshot_says_what_each_handle_has_taken),
    KUNIT_CASE(a_hold_is_named_whatever_it_refuses),
  ],
});
