/** A clock ends up outside the range that its consumers set. */
import {
  KUNIT_ASSERT_EQ,
  KUNIT_CASE_KNOWN_FAULT,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_GE,
  KUNIT_EXPECT_LE,
  KUNIT_EXPECT_LT,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  CLK_SET_RATE_PARENT,
  clk_get_rate,
  clk_set_max_rate,
  clk_set_min_rate,
  clk_set_parent,
  clk_set_rate,
  clk_set_rate_range,
  EINVAL,
  MHZ,
} from '../api/clk.ts';
import { addFixed, addPassthrough, addPll, getClk } from '../helpers/clocks.ts';
import { addBasicMux, addDivider, addGate } from './fixtures.ts';

function refused_range_stays(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 100 * MHZ });
  const [a, b] = [getClk(test, pll, 'a'), getClk(test, pll, 'b')];
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(a, 1000, 2000), 0);
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(b, 3000, 4000), -EINVAL);
  KUNIT_EXPECT_EQ(test, clk_set_rate(a, 1500), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(a), 1500);
}

function disjoint_parent_and_child_ranges(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 42 * MHZ });
  const wire = addPassthrough(test, 'wire', 'pll', CLK_SET_RATE_PARENT);
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(wire.clk, 1000, 2000), 0);
  KUNIT_EXPECT_LT(test, clk_set_rate_range(pll.clk, 3000, 4000), 0);
}

function reparent_leaves_range(test: Kunit): void {
  addPll(test, 'a', { rate: 142 * MHZ });
  const b = addPll(test, 'b', { rate: 242 * MHZ });
  const mux = addBasicMux(test, ['a', 'b'], { flags: CLK_SET_RATE_PARENT });
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(mux.clk, 141 * MHZ, 143 * MHZ), 0);
  KUNIT_ASSERT_EQ(test, clk_set_parent(mux.clk, b.clk), 0);
  KUNIT_EXPECT_GE(test, clk_get_rate(mux.clk), 141 * MHZ);
  KUNIT_EXPECT_LE(test, clk_get_rate(mux.clk), 143 * MHZ);
}

function unreachable_range_accepted(test: Kunit): void {
  addFixed(test, 'osc', 24 * MHZ);
  const divider = addDivider(test, 'div', 'osc');
  KUNIT_EXPECT_LT(test, clk_set_min_rate(divider.clk, 100 * MHZ), 0);
}

function parent_rate_leaves_child_range(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 24 * MHZ });
  const divider = addDivider(test, 'div', 'pll');
  KUNIT_ASSERT_EQ(test, clk_set_max_rate(divider.clk, 50 * MHZ), 0);
  // Refusing this would do as well as dividing further.
  clk_set_rate(pll.clk, 100 * MHZ);
  KUNIT_EXPECT_LE(test, clk_get_rate(divider.clk), 50 * MHZ);
}

function gate_ignores_own_range(test: Kunit): void {
  addPll(test, 'pll', { rate: 24 * MHZ });
  const gate = addGate(test, 'gate', 'pll', { flags: CLK_SET_RATE_PARENT });
  KUNIT_ASSERT_EQ(test, clk_set_max_rate(gate.clk, 50 * MHZ), 0);
  KUNIT_ASSERT_EQ(test, clk_set_rate(gate.clk, 100 * MHZ), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(gate.clk), 50 * MHZ);
}

export const rangeFaults = kunit_test_suite({
  name: 'clk-faults-ranges',
  test_cases: [
    KUNIT_CASE_KNOWN_FAULT(refused_range_stays, 'a range that was refused as disjoint stays in force'),
    KUNIT_CASE_KNOWN_FAULT(
      disjoint_parent_and_child_ranges,
      "a clock's range is not compared with those above and below it",
    ),
    KUNIT_CASE_KNOWN_FAULT(reparent_leaves_range, "a change of parent does not look at the clock's range"),
    KUNIT_CASE_KNOWN_FAULT(unreachable_range_accepted, 'a range counts as met if the nearest rate is the present one'),
    KUNIT_CASE_KNOWN_FAULT(parent_rate_leaves_child_range, 'a change of rate does not look at the ranges below it'),
    KUNIT_CASE_KNOWN_FAULT(
      gate_ignores_own_range,
      'a clock that cannot round hands on its range to round, but not to set',
    ),
  ],
});
