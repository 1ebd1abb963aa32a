/**
 * A leaf forwards a request through a clock with no ops to a mux. The request must come back describing the clock that
 * it was put to: with the mux as best parent, and not with the input that the mux chose.
 */
import {
  KUNIT_ARRAY_PARAM_DESC,
  KUNIT_ASSERT_EQ,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_PTR_EQ,
  type Kunit,
  kunit_test_suite,
} from '../../../kunit/index.ts';
import {
  __clk_determine_rate,
  __clk_get_hw,
  __clk_mux_determine_rate,
  __clk_mux_determine_rate_closest,
  CLK_SET_RATE_PARENT,
  type ClkHw,
  type ClkRateRequest,
  clk_get_rate,
  clk_hw_determine_rate_no_reparent,
  clk_hw_forward_rate_request,
  clk_round_rate,
} from '../../api/clk.ts';
import { addMux, addPassthrough, getClk } from '../../helpers/clocks.ts';
import { FAST, SLOW, slowOrFast } from './fixtures.ts';

const HELPERS = [
  { desc: 'clk_leaf_mux_set_rate_parent__clk_determine_rate_proper_parent', helper: __clk_determine_rate },
  { desc: 'clk_leaf_mux_set_rate_parent__clk_mux_determine_rate_proper_parent', helper: __clk_mux_determine_rate },
  {
    desc: 'clk_leaf_mux_set_rate_parent__clk_mux_determine_rate_closest_proper_parent',
    helper: __clk_mux_determine_rate_closest,
  },
  {
    desc: 'clk_leaf_mux_set_rate_parent_clk_hw_determine_rate_no_reparent_proper_parent',
    helper: clk_hw_determine_rate_no_reparent,
  },
];

function clk_leaf_mux_set_rate_parent_determine_rate_test(test: Kunit, { helper }: (typeof HELPERS)[number]): void {
  const mux = __clk_get_hw(slowOrFast(test).clk);
  const buffer = addPassthrough(test, 'buffer', 'mux', CLK_SET_RATE_PARENT);
  const forwarded: Partial<ClkRateRequest> = {};
  function determine_rate(hw: ClkHw, req: ClkRateRequest): number {
    clk_hw_forward_rate_request(hw, req, req.best_parent_hw, forwarded, req.rate);
    const error = helper(buffer, forwarded);
    req.rate = forwarded.rate;
    return error;
  }
  const clk = getClk(test, addMux(test, 'leaf', ['buffer'], { flags: CLK_SET_RATE_PARENT, ops: { determine_rate } }));

  KUNIT_ASSERT_EQ(test, clk_get_rate(clk), SLOW);
  KUNIT_ASSERT_EQ(test, clk_round_rate(clk, FAST), FAST);
  KUNIT_EXPECT_EQ(test, forwarded.rate, FAST);
  KUNIT_EXPECT_EQ(test, forwarded.best_parent_rate, FAST);
  KUNIT_EXPECT_PTR_EQ(test, forwarded.best_parent_hw, mux);
}

export const leafMux = kunit_test_suite({
  name: 'clk-leaf-mux-set-rate-parent',
  test_cases: [
    KUNIT_CASE_PARAM(clk_leaf_mux_set_rate_parent_determine_rate_test, KUNIT_ARRAY_PARAM_DESC(HELPERS, 'desc')),
  ],
});
