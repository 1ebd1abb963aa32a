/**
 * A mux that boots on an input which never registers, and is moved to one that has. As an orphan it asked for 0 Hz,
 * and that request must not come back to life when something later makes the framework ask again.
 */
import {
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_CASE_KNOWN_FAULT,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_GE,
  KUNIT_EXPECT_LE,
  KUNIT_EXPECT_NULL,
  KUNIT_EXPECT_TRUE,
  type Kunit,
  kunit_release_action,
  kunit_test_suite,
} from '../../../kunit/index.ts';
import {
  CLK_SET_RATE_PARENT,
  type Clk,
  type ClkHw,
  clk_drop_range,
  clk_get_parent,
  clk_get_rate,
  clk_hw_set_rate_range,
  clk_is_match,
  clk_put,
  clk_round_rate,
  clk_set_parent,
  clk_set_rate_range,
  MHZ,
} from '../../api/clk.ts';
import { addMux, addPll, getClk } from '../../helpers/clocks.ts';
import { BOOT_RATE, FAST, REPARENT_IGNORES_RANGE, SLOW } from './fixtures.ts';

function orphan(test: Kunit): { hw: ClkHw; clk: Clk; pll: Clk } {
  const pll = getClk(test, addPll(test, 'pll', { rate: BOOT_RATE }));
  const hw = addMux(test, 'mux', ['absent', 'pll'], { flags: CLK_SET_RATE_PARENT });
  return { hw, clk: getClk(test, hw), pll };
}

function rescued(test: Kunit): { clk: Clk; pll: Clk } {
  const { clk, pll } = orphan(test);
  KUNIT_ASSERT_EQ(test, clk_set_parent(clk, pll), 0);
  return { clk, pll };
}

function clk_test_orphan_transparent_multiple_parent_mux_get_parent(test: Kunit): void {
  KUNIT_EXPECT_NULL(test, clk_get_parent(orphan(test).clk));
}

function clk_test_orphan_transparent_multiple_parent_mux_set_parent(test: Kunit): void {
  const { clk, pll } = rescued(test);
  KUNIT_EXPECT_TRUE(test, clk_is_match(clk_get_parent(clk), pll));
}

function clk_test_orphan_transparent_multiple_parent_mux_set_parent_drop_range(test: Kunit): void {
  const { clk } = rescued(test);
  KUNIT_ASSERT_EQ(test, clk_drop_range(clk), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), BOOT_RATE);
}

function clk_test_orphan_transparent_multiple_parent_mux_set_parent_get_rate(test: Kunit): void {
  KUNIT_EXPECT_EQ(test, clk_get_rate(rescued(test).clk), BOOT_RATE);
}

function clk_test_orphan_transparent_multiple_parent_mux_set_parent_put(test: Kunit): void {
  const { clk, pll } = rescued(test);
  kunit_release_action(test, clk_put, clk);
  KUNIT_EXPECT_EQ(test, clk_get_rate(pll), BOOT_RATE);
}

function clk_test_orphan_transparent_multiple_parent_mux_set_parent_set_range_modified(test: Kunit): void {
  const { clk } = rescued(test);
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(clk, SLOW, FAST), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), SLOW);
}

function clk_test_orphan_transparent_multiple_parent_mux_set_parent_set_range_untouched(test: Kunit): void {
  const { clk, pll } = rescued(test);
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(clk, BOOT_RATE - MHZ, BOOT_RATE + MHZ), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(pll), BOOT_RATE);
}

function clk_test_orphan_transparent_multiple_parent_mux_set_range_round_rate(test: Kunit): void {
  const { clk } = orphan(test);
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(clk, SLOW, FAST), 0);
  KUNIT_EXPECT_EQ(test, clk_round_rate(clk, SLOW - MHZ), SLOW);
}

function clk_test_orphan_transparent_multiple_parent_mux_set_range_set_parent_get_rate(test: Kunit): void {
  const { hw, clk, pll } = orphan(test);
  clk_hw_set_rate_range(hw, SLOW, FAST);
  KUNIT_ASSERT_EQ(test, clk_set_parent(clk, pll), 0);
  KUNIT_EXPECT_GE(test, clk_get_rate(clk), SLOW);
  KUNIT_EXPECT_LE(test, clk_get_rate(clk), FAST);
}

export const orphanMux = kunit_test_suite({
  name: 'clk-orphan-transparent-multiple-parent-mux-test',
  test_cases: [
    KUNIT_CASE(clk_test_orphan_transparent_multiple_parent_mux_get_parent),
    KUNIT_CASE(clk_test_orphan_transparent_multiple_parent_mux_set_parent),
    KUNIT_CASE(clk_test_orphan_transparent_multiple_parent_mux_set_parent_drop_range),
    KUNIT_CASE(clk_test_orphan_transparent_multiple_parent_mux_set_parent_get_rate),
    KUNIT_CASE(clk_test_orphan_transparent_multiple_parent_mux_set_parent_put),
    KUNIT_CASE(clk_test_orphan_transparent_multiple_parent_mux_set_parent_set_range_modified),
    KUNIT_CASE(clk_test_orphan_transparent_multiple_parent_mux_set_parent_set_range_untouched),
    KUNIT_CASE(clk_test_orphan_transparent_multiple_parent_mux_set_range_round_rate),
    KUNIT_CASE_KNOWN_FAULT(
      clk_test_orphan_transparent_multiple_parent_mux_set_range_set_parent_get_rate,
      REPARENT_IGNORES_RANGE,
    ),
  ],
});
