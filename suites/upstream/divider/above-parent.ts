/** A divider that rounds to the closest rate, asked for more than its parent has. */
import {
  KUNIT_CASE,
  KUNIT_CASE_KNOWN_FAULT,
  KUNIT_EXPECT_EQ,
  type Kunit,
  kunit_test_suite,
} from '../../../kunit/index.ts';
import { CLK_DIVIDER_ROUND_CLOSEST, clk_round_rate, GHZ, MHZ } from '../../api/clk.ts';
import { dividerUnder, TABLE } from './fixtures.ts';

function clk_divider_above_parent_round_closest(test: Kunit): void {
  const clk = dividerUnder(test, GHZ, { mode: CLK_DIVIDER_ROUND_CLOSEST });
  KUNIT_EXPECT_EQ(test, clk_round_rate(clk, 2 * GHZ), GHZ);
}

function clk_divider_above_parent_round_closest_table(test: Kunit): void {
  const clk = dividerUnder(test, GHZ, { mode: CLK_DIVIDER_ROUND_CLOSEST, table: TABLE });
  KUNIT_EXPECT_EQ(test, clk_round_rate(clk, 2 * GHZ), 500 * MHZ);
}

export const aboveParent = kunit_test_suite({
  name: 'clk_divider_above_parent',
  test_cases: [
    KUNIT_CASE_KNOWN_FAULT(clk_divider_above_parent_round_closest, 'Linux 6.12 divides by zero'),
    KUNIT_CASE(clk_divider_above_parent_round_closest_table),
  ],
});
