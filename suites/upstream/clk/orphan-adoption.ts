/** Clocks that register before their root. Adoption has to refresh their rate, and the rate that they last asked for. */
import { KUNIT_ASSERT_EQ, KUNIT_CASE, KUNIT_EXPECT_EQ, type Kunit, kunit_test_suite } from '../../../kunit/index.ts';
import { type Clk, clk_get_rate, clk_set_rate_range, MHZ } from '../../api/clk.ts';
import { addPll, getClk } from '../../helpers/clocks.ts';
import { addFollower, BOOT_RATE } from './fixtures.ts';

function clk_test_orphan_transparent_parent_mux_set_range(test: Kunit): void {
  const child = addFollower(test, 'child', 'root');
  addPll(test, 'root', { rate: BOOT_RATE });
  const clk = getClk(test, child);
  KUNIT_ASSERT_EQ(test, clk_get_rate(clk), BOOT_RATE);
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(clk, BOOT_RATE - MHZ, BOOT_RATE + MHZ), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), BOOT_RATE);
}

export const lateParent = kunit_test_suite({
  name: 'clk-orphan-transparent-single-parent-test',
  test_cases: [KUNIT_CASE(clk_test_orphan_transparent_parent_mux_set_range)],
});

/** The grandchild has had a parent all along: it is an orphan only through that parent. */
function adoptedGrandchild(test: Kunit): Clk {
  addFollower(test, 'child', 'root');
  const grandchild = addFollower(test, 'grandchild', 'child');
  addPll(test, 'root', { rate: BOOT_RATE });
  return getClk(test, grandchild);
}

function clk_orphan_two_level_root_last_test_get_rate(test: Kunit): void {
  KUNIT_EXPECT_EQ(test, clk_get_rate(adoptedGrandchild(test)), BOOT_RATE);
}

function clk_orphan_two_level_root_last_test_set_range(test: Kunit): void {
  const clk = adoptedGrandchild(test);
  KUNIT_ASSERT_EQ(test, clk_set_rate_range(clk, BOOT_RATE - MHZ, BOOT_RATE + MHZ), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), BOOT_RATE);
}

export const lateRoot = kunit_test_suite({
  name: 'clk-orphan-two-level-root-last-test',
  test_cases: [
    KUNIT_CASE(clk_orphan_two_level_root_last_test_get_rate),
    KUNIT_CASE(clk_orphan_two_level_root_last_test_set_range),
  ],
});
