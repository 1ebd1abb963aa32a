/** A mux with one input that hands requests on, and so answers to two ranges: its own and its parent's. */
import {
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_CASE_KNOWN_FAULT,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_LT,
  KUNIT_EXPECT_TRUE,
  type Kunit,
  kunit_test_suite,
} from '../../../kunit/index.ts';
import {
  type Clk,
  clk_get_parent,
  clk_has_parent,
  clk_is_match,
  clk_round_rate,
  clk_set_rate_range,
  MHZ,
} from '../../api/clk.ts';
import { addPll, getClk } from '../../helpers/clocks.ts';
import { addFollower, BOOT_RATE, FAST, SLOW } from './fixtures.ts';

const RANGES_NOT_COMPARED = "a new range is not compared with those of the clock's parent and children";

function parentAndChild(test: Kunit): { parent: Clk; child: Clk } {
  const parent = getClk(test, addPll(test, 'pll', { rate: BOOT_RATE }));
  return { parent, child: getClk(test, addFollower(test, 'mux', 'pll')) };
}

function clk_test_single_parent_mux_get_parent(test: Kunit): void {
  const { parent, child } = parentAndChild(test);
  KUNIT_EXPECT_TRUE(test, clk_is_match(clk_get_parent(child), parent));
}

function clk_test_single_parent_mux_has_parent(test: Kunit): void {
  const { parent, child } = parentAndChild(test);
  KUNIT_EXPECT_TRUE(test, clk_has_parent(child, parent));
}

/** The parent is left at its upper limit. The child's request then rounds to the present rate, and nothing objects. */
function clk_test_single_parent_mux_set_range_disjoint_child_last(test: Kunit): void {
  const { parent, child } = parentAndChild(test);
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(parent, 1 * MHZ, 2 * MHZ), 0);
  KUNIT_EXPECT_LT(test, clk_set_rate_range(child, 3 * MHZ, 4 * MHZ), 0);
}

function clk_test_single_parent_mux_set_range_disjoint_parent_last(test: Kunit): void {
  const { parent, child } = parentAndChild(test);
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(child, 1 * MHZ, 2 * MHZ), 0);
  KUNIT_EXPECT_LT(test, clk_set_rate_range(parent, 3 * MHZ, 4 * MHZ), 0);
}

function clk_test_single_parent_mux_set_range_round_rate_child_smaller(test: Kunit): void {
  const { parent, child } = parentAndChild(test);
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(parent, SLOW, FAST), 0);
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(child, SLOW + MHZ, FAST - MHZ), 0);
  KUNIT_EXPECT_EQ(test, clk_round_rate(child, SLOW - MHZ), SLOW + MHZ);
  KUNIT_EXPECT_EQ(test, clk_round_rate(child, FAST + MHZ), FAST - MHZ);
}

function clk_test_single_parent_mux_set_range_round_rate_parent_only(test: Kunit): void {
  const { parent, child } = parentAndChild(test);
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(parent, SLOW, FAST), 0);
  KUNIT_EXPECT_EQ(test, clk_round_rate(child, SLOW - MHZ), SLOW);
}

function clk_test_single_parent_mux_set_range_round_rate_parent_smaller(test: Kunit): void {
  const { parent, child } = parentAndChild(test);
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(parent, SLOW + MHZ, FAST - MHZ), 0);
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(child, SLOW, FAST), 0);
  KUNIT_EXPECT_EQ(test, clk_round_rate(child, SLOW - MHZ), SLOW + MHZ);
  KUNIT_EXPECT_EQ(test, clk_round_rate(child, FAST + MHZ), FAST - MHZ);
}

export const singleInputMux = kunit_test_suite({
  name: 'clk-single-parent-mux-test',
  test_cases: [
    KUNIT_CASE(clk_test_single_parent_mux_get_parent),
    KUNIT_CASE(clk_test_single_parent_mux_has_parent),
    KUNIT_CASE_KNOWN_FAULT(clk_test_single_parent_mux_set_range_disjoint_child_last, RANGES_NOT_COMPARED),
    KUNIT_CASE_KNOWN_FAULT(clk_test_single_parent_mux_set_range_disjoint_parent_last, RANGES_NOT_COMPARED),
    KUNIT_CASE(clk_test_single_parent_mux_set_range_round_rate_child_smaller),
    KUNIT_CASE(clk_test_single_parent_mux_set_range_round_rate_parent_only),
    KUNIT_CASE(clk_test_single_parent_mux_set_range_round_rate_parent_smaller),
  ],
});
