/** Limits from several owners at once, and what becomes of a range that cannot be met. */
import {
  KUNIT_ARRAY_PARAM_DESC,
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_STREQ,
  type Kunit,
  kunit_release_action,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  CLK_SET_RATE_PARENT,
  type ClkHw,
  clk_get_rate,
  clk_hw_get_clk,
  clk_hw_get_rate_range,
  clk_hw_set_rate_range,
  clk_put,
  clk_round_rate,
  clk_set_max_rate,
  clk_set_min_rate,
  clk_set_rate,
  clk_set_rate_range,
  EINVAL,
  ULONG_MAX,
} from '../api/clk.ts';
import { addPassthrough, addPll, getClk } from '../helpers/clocks.ts';
import { EventLog } from '../helpers/event-log.ts';

function limits(hw: ClkHw): string {
  const { min_rate, max_rate } = clk_hw_get_rate_range(hw);
  return `${min_rate}..${max_rate === ULONG_MAX ? '' : max_rate}`;
}

function the_tightest_limits_count_whoever_set_them(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 500 });
  clk_hw_set_rate_range(pll, 100, 700);
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(getClk(test, pll), 300, 900), 0);
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(getClk(test, pll), 200, 800), 0);
  KUNIT_EXPECT_STREQ(test, limits(pll), '300..700');
}

function ranges_may_meet_in_one_rate(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 500 });
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(getClk(test, pll), 300, 300), 0);
  KUNIT_ASSERT_EQ(test, clk_set_min_rate(getClk(test, pll), 300), 0);
  KUNIT_ASSERT_EQ(test, clk_set_max_rate(getClk(test, pll), 300), 0);
  KUNIT_EXPECT_EQ(test, pll.rate, 300);
}

function one_limit_is_set_without_the_other(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 500 });
  KUNIT_ASSERT_EQ(test, clk_set_max_rate(pll.clk, 400), 0);
  KUNIT_ASSERT_EQ(test, clk_set_min_rate(pll.clk, 200), 0);
  KUNIT_EXPECT_STREQ(test, limits(pll), '200..400');
  KUNIT_ASSERT_EQ(test, clk_set_max_rate(pll.clk, 300), 0);
  KUNIT_EXPECT_STREQ(test, limits(pll), '200..300');
  KUNIT_EXPECT_EQ(test, clk_set_min_rate(pll.clk, 301), -EINVAL);
  KUNIT_EXPECT_STREQ(test, limits(pll), '200..300');
}

function a_providers_range_waits_for_the_next_request(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 500 });
  clk_hw_set_rate_range(pll, 100, 300);
  KUNIT_EXPECT_EQ(test, clk_get_rate(pll.clk), 500);
  KUNIT_ASSERT_EQ(test, clk_set_rate(pll.clk, 500), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(pll.clk), 300);
}

function a_request_comes_back_when_the_limit_goes(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 200 });
  const thermal = getClk(test, pll, 'thermal');
  KUNIT_ASSERT_EQ(test, clk_set_max_rate(thermal, 300), 0);
  KUNIT_ASSERT_EQ(test, clk_set_rate(pll.clk, 500), 0);
  KUNIT_EXPECT_EQ(test, pll.rate, 300);
  kunit_release_action(test, clk_put, thermal);
  KUNIT_EXPECT_EQ(test, pll.rate, 500);
}

function putting_a_handle_with_no_range_asks_for_nothing(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 500 });
  clk_hw_set_rate_range(pll, 100, 300);
  clk_put(clk_hw_get_clk(pll, 'bystander'));
  KUNIT_EXPECT_EQ(test, pll.rate, 500);
}

const OUT_OF_REACH = [
  { desc: 'too fast for the driver', min: 700, max: 900 },
  { desc: 'too slow for the driver', min: 50, max: 150 },
];

function a_range_that_cannot_be_reached_is_taken_back(test: Kunit, { min, max }: (typeof OUT_OF_REACH)[number]): void {
  const pll = addPll(test, 'pll', { rate: 500, min: 200, max: 600 });
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(pll.clk, 400, 550), 0);
  KUNIT_EXPECT_EQ(test, clk_set_rate_range(pll.clk, min, max), -EINVAL);
  KUNIT_EXPECT_STREQ(test, limits(pll), '400..550');
  KUNIT_EXPECT_EQ(test, pll.rate, 500);
}

function a_range_below_another_is_refused(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 500 });
  KUNIT_ASSERT_EQ(test, clk_set_min_rate(getClk(test, pll), 400), 0);
  KUNIT_EXPECT_EQ(test, clk_set_max_rate(getClk(test, pll), 399), -EINVAL);
}

function a_clock_with_no_ops_hands_its_limits_on(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 500 });
  const gate = addPassthrough(test, 'gate', 'pll', CLK_SET_RATE_PARENT);
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(gate.clk, 400, 600), 0);
  KUNIT_EXPECT_EQ(test, clk_round_rate(gate.clk, 900), 600);
  KUNIT_EXPECT_EQ(test, clk_round_rate(gate.clk, 100), 400);
  KUNIT_EXPECT_EQ(test, clk_round_rate(pll.clk, 900), 900);
}

function limits_of_zero_and_zero_do_not_clamp(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 500 });
  clk_hw_set_rate_range(pll, 0, 0);
  KUNIT_EXPECT_EQ(test, clk_round_rate(pll.clk, 300), 300);
}

function a_range_above_the_providers_is_refused(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 400 });
  clk_hw_set_rate_range(pll, 100, 400);
  const log = new EventLog(test, []).follow(['clk_rate_request_start'], ({ clock }) => clock);
  KUNIT_EXPECT_EQ(test, clk_set_rate_range(getClk(test, pll), 500, 600), -EINVAL);
  KUNIT_EXPECT_STREQ(test, log.take(), '');
}

function a_range_below_another_consumers_is_refused(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 400 });
  KUNIT_ASSERT_EQ(test, clk_set_min_rate(getClk(test, pll), 400), 0);
  const log = new EventLog(test, []).follow(['clk_rate_request_start'], ({ clock }) => clock);
  KUNIT_EXPECT_EQ(test, clk_set_max_rate(getClk(test, pll), 300), -EINVAL);
  KUNIT_EXPECT_STREQ(test, log.take(), '');
}

export const ranges = kunit_test_suite({
  name: 'clk-range-owners',
  test_cases: [
    KUNIT_CASE(the_tightest_limits_count_whoever_set_them),
    KUNIT_CASE(ranges_may_meet_in_one_rate),
    KUNIT_CASE(one_limit_is_set_without_the_other),
    KUNIT_CASE(a_providers_range_waits_for_the_next_request),
    KUNIT_CASE(a_request_comes_back_when_the_limit_goes),
    KUNIT_CASE(putting_a_handle_with_no_range_asks_for_nothing),
    KUNIT_CASE_PARAM(a_range_that_cannot_be_reached_is_taken_back, KUNIT_ARRAY_PARAM_DESC(OUT_OF_REACH, 'desc')),
    KUNIT_CASE(a_range_below_another_is_refused),
    KUNIT_CASE(a_clock_with_no_ops_hands_its_limits_on),
    KUNIT_CASE(limits_of_zero_and_zero_do_not_clamp),
    KUNIT_CASE(a_range_above_the_providers_is_refused),
    KUNIT_CASE(a_range_below_another_consumers_is_refused),
  ],
});
