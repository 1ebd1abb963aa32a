/** A mux with two inputs, both of them registered. */
import {
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_CASE_KNOWN_FAULT,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_GE,
  KUNIT_EXPECT_LE,
  KUNIT_EXPECT_STREQ,
  KUNIT_EXPECT_TRUE,
  type Kunit,
  kunit_test_suite,
} from '../../../kunit/index.ts';
import {
  CLK_SET_RATE_PARENT,
  clk_get_parent,
  clk_get_rate,
  clk_has_parent,
  clk_hw_determine_rate_no_reparent,
  clk_is_match,
  clk_round_rate,
  clk_set_parent,
  clk_set_rate,
  clk_set_rate_range,
  MHZ,
} from '../../api/clk.ts';
import { EventLog } from '../../helpers/event-log.ts';
import { FAST, REPARENT_IGNORES_RANGE, SLOW, slowOrFast } from './fixtures.ts';

function clk_test_multiple_parents_mux_get_parent(test: Kunit): void {
  const { clk, slow } = slowOrFast(test, { flags: CLK_SET_RATE_PARENT });
  KUNIT_EXPECT_TRUE(test, clk_is_match(clk_get_parent(clk), slow));
}

function clk_test_multiple_parents_mux_has_parent(test: Kunit): void {
  const { clk, slow, fast } = slowOrFast(test, { flags: CLK_SET_RATE_PARENT });
  KUNIT_EXPECT_TRUE(test, clk_has_parent(clk, slow));
  KUNIT_EXPECT_TRUE(test, clk_has_parent(clk, fast));
}

function clk_test_multiple_parents_mux_set_range_set_parent_get_rate(test: Kunit): void {
  const { clk, fast } = slowOrFast(test, { flags: CLK_SET_RATE_PARENT });
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(clk, SLOW - MHZ, SLOW + MHZ), 0);
  KUNIT_ASSERT_EQ(test, clk_set_parent(clk, fast), 0);
  KUNIT_EXPECT_GE(test, clk_get_rate(clk), SLOW - MHZ);
  KUNIT_EXPECT_LE(test, clk_get_rate(clk), SLOW + MHZ);
}

export const twoInputMux = kunit_test_suite({
  name: 'clk-multiple-parents-mux-test',
  test_cases: [
    KUNIT_CASE(clk_test_multiple_parents_mux_get_parent),
    KUNIT_CASE(clk_test_multiple_parents_mux_has_parent),
    KUNIT_CASE_KNOWN_FAULT(clk_test_multiple_parents_mux_set_range_set_parent_get_rate, REPARENT_IGNORES_RANGE),
  ],
});

const STAYS_PUT = { ops: { determine_rate: clk_hw_determine_rate_no_reparent } };

function clk_mux_no_reparent_round_rate(test: Kunit): void {
  const { clk, fast } = slowOrFast(test, STAYS_PUT);
  KUNIT_EXPECT_EQ(test, clk_round_rate(clk, clk_get_rate(fast)), SLOW);
}

function clk_mux_no_reparent_set_rate(test: Kunit): void {
  const { clk, slow, fast } = slowOrFast(test, STAYS_PUT);
  KUNIT_ASSERT_EQ(test, clk_set_rate(clk, clk_get_rate(fast)), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), SLOW);
  KUNIT_EXPECT_TRUE(test, clk_is_match(clk_get_parent(clk), slow));
}

export const muxNoReparent = kunit_test_suite({
  name: 'clk-mux-no-reparent',
  test_cases: [KUNIT_CASE(clk_mux_no_reparent_round_rate), KUNIT_CASE(clk_mux_no_reparent_set_rate)],
});

function clk_mux_notifier_set_parent_test(test: Kunit): void {
  const { clk, fast } = slowOrFast(test);
  const log = new EventLog(test, []);
  log.listen(clk, 'mux');
  KUNIT_ASSERT_EQ(test, clk_set_parent(clk, fast), 0);
  KUNIT_EXPECT_STREQ(test, log.take(), `pre(mux,${SLOW},${FAST}) post(mux,${SLOW},${FAST})`);
}

export const muxNotifier = kunit_test_suite({
  name: 'clk-mux-notifier',
  test_cases: [KUNIT_CASE(clk_mux_notifier_set_parent_test)],
});
