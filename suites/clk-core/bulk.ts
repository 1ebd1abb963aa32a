/** One call on a list of clocks: all or nothing. */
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
  __clk_get_name,
  type ClkBulkData,
  type ClkHw,
  clk_bulk_disable_unprepare,
  clk_bulk_get,
  clk_bulk_get_all,
  clk_bulk_get_optional,
  clk_bulk_prepare_enable,
  clk_bulk_put,
  clk_bulk_put_all,
  clk_get_optional,
  EIO,
  ENOENT,
  EPROBE_DEFER,
  failClockOp,
  PTR_ERR,
} from '../api/clk.ts';
import { addPll } from '../helpers/clocks.ts';
import { addDevice } from '../helpers/devices.ts';
import { EventLog } from '../helpers/event-log.ts';
import { addCodec, handlesHeld } from './fixtures.ts';

function threeClocks(test: Kunit): { last: ClkHw; clks: ClkBulkData[]; log: EventLog } {
  const [a, b, last] = [addPll(test, 'a'), addPll(test, 'b'), addPll(test, 'c')];
  return { last, clks: [{ clk: a.clk }, { clk: null }, { clk: b.clk }, { clk: last.clk }], log: new EventLog(test) };
}

function starts_in_order_and_stops_in_reverse(test: Kunit): void {
  const { clks, log } = threeClocks(test);
  KUNIT_ASSERT_EQ(test, clk_bulk_prepare_enable(clks), 0);
  KUNIT_EXPECT_STREQ(test, log.take(), 'prepare(a) prepare(b) prepare(c) enable(a) enable(b) enable(c)');
  clk_bulk_disable_unprepare(clks);
  KUNIT_EXPECT_STREQ(test, log.take(), 'disable(c) disable(b) disable(a) unprepare(c) unprepare(b) unprepare(a)');
}

const FAILURES = [
  { desc: 'prepare', after: 'unprepare(b) unprepare(a)' },
  {
    desc: 'enable',
    after: 'enable(a) enable(b) enable(c) disable(b) disable(a) unprepare(c) unprepare(b) unprepare(a)',
  },
] as const;

function a_failure_undoes_the_rest(test: Kunit, { desc: op, after }: (typeof FAILURES)[number]): void {
  const { last, clks, log } = threeClocks(test);
  failClockOp(last, op);
  KUNIT_EXPECT_EQ(test, clk_bulk_prepare_enable(clks), -EIO);
  KUNIT_EXPECT_STREQ(test, log.take(), `prepare(a) prepare(b) prepare(c) ${after}`);
}

const names = (clks: readonly ClkBulkData[]): string =>
  clks.map(({ id, clk }) => `${id}=${__clk_get_name(clk)}`).join(' ');

function gets_each_by_its_id_and_puts_them_all(test: Kunit): void {
  const clks = [{ id: 'core' }, { id: 'bus' }];
  KUNIT_ASSERT_EQ(test, clk_bulk_get(addCodec(test).dev, clks), 0);
  KUNIT_EXPECT_STREQ(test, names(clks), 'core=core bus=bus');
  clk_bulk_put(clks);
  KUNIT_EXPECT_STREQ(test, names(clks), 'core=null bus=null');
  KUNIT_EXPECT_EQ(test, handlesHeld(), 0);
}

function a_missing_clock_fails_the_lot_unless_it_is_optional(test: Kunit): void {
  const { dev } = addCodec(test);
  const clks = [{ id: 'bus' }, { id: 'absent' }, { id: 'core' }];
  KUNIT_EXPECT_EQ(test, clk_bulk_get(dev, clks), -ENOENT);
  KUNIT_EXPECT_STREQ(test, names(clks), 'bus=null absent=null core=null');
  KUNIT_EXPECT_EQ(test, handlesHeld(), 0);
  KUNIT_ASSERT_EQ(test, clk_bulk_get_optional(dev, clks), 0);
  KUNIT_EXPECT_STREQ(test, names(clks), 'bus=bus absent=null core=core');
  clk_bulk_put(clks);
}

function get_all_takes_the_nodes_own_list(test: Kunit): void {
  const clks = { value: [] };
  KUNIT_EXPECT_EQ(test, clk_bulk_get_all(addCodec(test).dev, clks), 2);
  KUNIT_EXPECT_STREQ(test, names(clks.value), 'bus=bus core=core');
  clk_bulk_put_all(clks.value);
  KUNIT_EXPECT_EQ(test, handlesHeld(), 0);
}

function get_all_finds_nothing_without_a_node(test: Kunit): void {
  KUNIT_EXPECT_EQ(test, clk_bulk_get_all(addDevice(test, 'codec'), { value: [] }), 0);
}

function a_provider_that_is_still_to_come_defers_every_form(test: Kunit): void {
  const { dev } = addCodec(test, 'test,early-codec');
  const all = { value: [] };
  KUNIT_EXPECT_EQ(test, PTR_ERR(clk_get_optional(dev, 'core')), -EPROBE_DEFER);
  KUNIT_EXPECT_EQ(test, clk_bulk_get_optional(dev, [{ id: 'bus' }, { id: 'core' }]), -EPROBE_DEFER);
  KUNIT_EXPECT_EQ(test, clk_bulk_get_all(dev, all), -EPROBE_DEFER);
  KUNIT_EXPECT_EQ(test, all.value.length, 0);
  KUNIT_EXPECT_EQ(test, handlesHeld(), 0);
}

export const bulk = kunit_test_suite({
  name: 'clk-bulk',
  test_cases: [
    KUNIT_CASE(starts_in_order_and_stops_in_reverse),
    KUNIT_CASE_PARAM(a_failure_undoes_the_rest, KUNIT_ARRAY_PARAM_DESC(FAILURES, 'desc')),
    KUNIT_CASE(gets_each_by_its_id_and_puts_them_all),
    KUNIT_CASE(a_missing_clock_fails_the_lot_unless_it_is_optional),
    KUNIT_CASE(get_all_takes_the_nodes_own_list),
    KUNIT_CASE(get_all_finds_nothing_without_a_node),
    KUNIT_CASE(a_provider_that_is_still_to_come_defers_every_form),
  ],
});
