/** The calls with which one driver asks another clock what it could do. */
import {
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_EQ_MSG,
  KUNIT_EXPECT_STREQ,
  type Kunit,
  kunit_expect_warning,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  __clk_determine_rate,
  CLK_SET_RATE_PARENT,
  type ClkHw,
  type ClkRateRequest,
  clk_hw_determine_rate_no_reparent,
  clk_hw_forward_rate_request,
  clk_hw_get_name,
  clk_hw_init_rate_request,
  clk_hw_round_rate,
  clk_hw_set_rate_range,
  clk_round_rate,
  EIO,
  failClockOp,
  ULONG_MAX,
} from '../api/clk.ts';
import { addFixed, addPassthrough, addPll } from '../helpers/clocks.ts';
import { addCustom } from './fixtures.ts';

function limitedGate(test: Kunit): { pll: ClkHw; gate: ClkHw; xtal: ClkHw } {
  const xtal = addFixed(test, 'xtal', 100);
  const pll = addPll(test, 'pll', { rate: 400, step: 50, parent: 'xtal' });
  const gate = addPassthrough(test, 'gate', 'pll');
  clk_hw_set_rate_range(pll, 300, 900);
  clk_hw_set_rate_range(gate, 200, 800);
  return { pll, gate, xtal };
}

function describe({ rate, min_rate, max_rate, best_parent_hw: hw, best_parent_rate }: ClkRateRequest): string {
  const max = max_rate === ULONG_MAX ? '' : max_rate;
  return `${rate} in ${min_rate}..${max} from ${hw ? clk_hw_get_name(hw) : 'none'} at ${best_parent_rate}`;
}

function requestFor(hw: ClkHw | null, rate: number): ClkRateRequest {
  const req = {};
  clk_hw_init_rate_request(hw, req, rate);
  return req;
}

function a_new_request_has_the_clocks_limits_and_parent(test: Kunit): void {
  KUNIT_EXPECT_STREQ(test, describe(requestFor(limitedGate(test).gate, 500)), '500 in 200..800 from pll at 400');
}

function a_forwarded_request_keeps_to_both_clocks_limits(test: Kunit): void {
  const { pll, gate } = limitedGate(test);
  const forwarded = {};
  clk_hw_forward_rate_request(gate, requestFor(gate, 500), pll, forwarded, 1000);
  KUNIT_EXPECT_STREQ(test, describe(forwarded), '1000 in 300..800 from xtal at 100');
  KUNIT_ASSERT_EQ(test, __clk_determine_rate(pll, forwarded), 0);
  KUNIT_EXPECT_EQ(test, forwarded.rate, 800);
}

function forwarding_to_a_clock_that_is_no_parent_warns(test: Kunit): void {
  const { gate, xtal } = limitedGate(test);
  const forwarded = requestFor(gate, 600);
  const before = describe(forwarded);
  kunit_expect_warning(test);
  clk_hw_forward_rate_request(gate, requestFor(gate, 500), xtal, forwarded, 1000);
  KUNIT_EXPECT_STREQ(test, describe(forwarded), before);
}

function no_clock_can_do_nothing(test: Kunit): void {
  const req = requestFor(limitedGate(test).gate, 500);
  KUNIT_ASSERT_EQ(test, __clk_determine_rate(null, req), 0);
  KUNIT_EXPECT_EQ(test, req.rate, 0);
}

function clk_hw_round_rate_gives_zero_for_a_refusal(test: Kunit): void {
  const { pll } = limitedGate(test);
  KUNIT_EXPECT_EQ(test, clk_hw_round_rate(pll, 520), 500);
  failClockOp(pll, 'determine_rate');
  KUNIT_EXPECT_EQ(test, clk_hw_round_rate(pll, 520), 0);
}

function determine_rate_is_preferred_to_round_rate(test: Kunit): void {
  const { clk } = addCustom(test, 'pll', { round_rate: () => 1, determine_rate: () => 0 });
  KUNIT_EXPECT_EQ(test, clk_round_rate(clk, 500), 500);
}

function a_root_that_may_not_reparent_offers_its_own_rate(test: Kunit): void {
  const { clk } = addCustom(test, 'root', {
    recalc_rate: () => 300,
    determine_rate: clk_hw_determine_rate_no_reparent,
  });
  KUNIT_EXPECT_EQ(test, clk_round_rate(clk, 500), 300);
}

function a_request_for_no_clock_warns_and_is_blank(test: Kunit): void {
  kunit_expect_warning(test);
  KUNIT_EXPECT_STREQ(test, describe(requestFor(null, 500)), '0 in 0..0 from none at 0');
}

function a_clock_that_may_not_reparent_offers_its_parents_rate(test: Kunit): void {
  addPll(test, 'pll', { rate: 400 });
  const ops = { recalc_rate: () => 300, determine_rate: clk_hw_determine_rate_no_reparent };
  KUNIT_EXPECT_EQ(test, clk_round_rate(addCustom(test, 'mux', ops, { parent_names: ['pll'] }).clk, 500), 400);
}

function a_clock_that_may_not_reparent_passes_on_its_parents_refusal(test: Kunit): void {
  const ops = { recalc_rate: () => 300, determine_rate: clk_hw_determine_rate_no_reparent };
  const { clk } = addCustom(test, 'mux', ops, { parent_names: ['pll'], flags: CLK_SET_RATE_PARENT });
  KUNIT_EXPECT_EQ_MSG(test, clk_round_rate(clk, 500), 0, 'it has no parent yet');
  failClockOp(addPll(test, 'pll', { rate: 400 }), 'determine_rate');
  KUNIT_EXPECT_EQ(test, clk_round_rate(clk, 500), -EIO);
}

function forwarding_to_no_clock_warns(test: Kunit): void {
  const { gate } = limitedGate(test);
  kunit_expect_warning(test);
  clk_hw_forward_rate_request(gate, requestFor(gate, 500), null, {}, 1000);
}

export const requests = kunit_test_suite({
  name: 'clk-rate-requests',
  test_cases: [
    KUNIT_CASE(a_new_request_has_the_clocks_limits_and_parent),
    KUNIT_CASE(a_forwarded_request_keeps_to_both_clocks_limits),
    KUNIT_CASE(forwarding_to_a_clock_that_is_no_parent_warns),
    KUNIT_CASE(no_clock_can_do_nothing),
    KUNIT_CASE(clk_hw_round_rate_gives_zero_for_a_refusal),
    KUNIT_CASE(determine_rate_is_preferred_to_round_rate),
    KUNIT_CASE(a_root_that_may_not_reparent_offers_its_own_rate),
    KUNIT_CASE(a_request_for_no_clock_warns_and_is_blank),
    KUNIT_CASE(a_clock_that_may_not_reparent_offers_its_parents_rate),
    KUNIT_CASE(a_clock_that_may_not_reparent_passes_on_its_parents_refusal),
    KUNIT_CASE(forwarding_to_no_clock_warns),
  ],
});
