import {
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_FALSE,
  KUNIT_EXPECT_NE,
  KUNIT_EXPECT_NULL,
  KUNIT_EXPECT_PTR_EQ,
  KUNIT_EXPECT_STREQ,
  KUNIT_EXPECT_TRUE,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  __clk_get_hw,
  __clk_lookup,
  clk_get_kunit,
  clk_hw_get_clk_kunit,
  clk_hw_get_clk_prepared_enabled_kunit,
  clk_hw_register_clkdev,
  clk_hw_register_kunit,
  clk_prepare_enable_kunit,
  clockTree,
  EEXIST,
  EIO,
  ENOENT,
  failClockOp,
  PTR_ERR,
} from '../api/clk.ts';
import { addPll } from '../helpers/clocks.ts';
import { makePll } from '../helpers/pll.ts';
import { inAbortedCase } from './aborted-case.ts';

function connections(): string {
  const consumers = clockTree().flatMap((clock) => clock.consumers);
  return consumers.flatMap(({ con_id }) => con_id ?? []).join();
}

async function clk_hw_register_kunit_unregisters(test: Kunit): Promise<void> {
  await inAbortedCase(test, (inner) => {
    KUNIT_EXPECT_EQ(test, clk_hw_register_kunit(inner, null, makePll({ name: 'pll' })), 0);
    KUNIT_EXPECT_NE(test, clockTree().length, 0);
  });
  KUNIT_EXPECT_NULL(test, __clk_lookup('pll'));
}

async function clk_hw_get_clk_kunit_puts(test: Kunit): Promise<void> {
  const pll = addPll(test, 'pll');
  await inAbortedCase(test, (inner) => {
    KUNIT_EXPECT_PTR_EQ(test, __clk_get_hw(clk_hw_get_clk_kunit(inner, pll, 'core')), pll);
    KUNIT_EXPECT_STREQ(test, connections(), 'core');
  });
  KUNIT_EXPECT_STREQ(test, connections(), '');
}

async function clk_get_kunit_puts(test: Kunit): Promise<void> {
  KUNIT_ASSERT_EQ(test, clk_hw_register_clkdev(addPll(test, 'pll'), 'core', null), 0);
  await inAbortedCase(test, (inner) => {
    KUNIT_EXPECT_EQ(test, PTR_ERR(clk_get_kunit(inner, null, 'core')), 0);
    KUNIT_EXPECT_STREQ(test, connections(), 'core');
  });
  KUNIT_EXPECT_STREQ(test, connections(), '');
}

async function clk_prepare_enable_kunit_stops_the_clock(test: Kunit): Promise<void> {
  const pll = addPll(test, 'pll');
  await inAbortedCase(test, (inner) => {
    KUNIT_EXPECT_EQ(test, clk_prepare_enable_kunit(inner, pll.clk), 0);
    KUNIT_EXPECT_TRUE(test, pll.prepared && pll.enabled);
  });
  KUNIT_EXPECT_FALSE(test, pll.prepared || pll.enabled);
}

async function clk_hw_get_clk_prepared_enabled_kunit_stops_and_puts(test: Kunit): Promise<void> {
  const pll = addPll(test, 'pll');
  await inAbortedCase(test, (inner) => {
    KUNIT_EXPECT_EQ(test, PTR_ERR(clk_hw_get_clk_prepared_enabled_kunit(inner, pll, 'core')), 0);
    KUNIT_EXPECT_TRUE(test, pll.prepared && pll.enabled);
    KUNIT_EXPECT_STREQ(test, connections(), 'core');
  });
  KUNIT_EXPECT_FALSE(test, pll.prepared || pll.enabled);
  KUNIT_EXPECT_STREQ(test, connections(), '');
}

/** Undoing any of these would warn, which would fail the case. */
function a_failed_call_leaves_nothing_to_undo(test: Kunit): void {
  const pll = addPll(test, 'pll');
  failClockOp(pll, 'enable');
  KUNIT_EXPECT_EQ(test, clk_prepare_enable_kunit(test, pll.clk), -EIO);
  KUNIT_EXPECT_EQ(test, PTR_ERR(clk_hw_get_clk_prepared_enabled_kunit(test, pll, 'core')), -EIO);
  KUNIT_EXPECT_EQ(test, PTR_ERR(clk_get_kunit(test, null, 'absent')), -ENOENT);
  KUNIT_EXPECT_EQ(test, clk_hw_register_kunit(test, null, makePll({ name: 'pll' })), -EEXIST);
}

export const managedClocks = kunit_test_suite({
  name: 'clk-managed-helpers',
  test_cases: [
    KUNIT_CASE(clk_hw_register_kunit_unregisters),
    KUNIT_CASE(clk_hw_get_clk_kunit_puts),
    KUNIT_CASE(clk_get_kunit_puts),
    KUNIT_CASE(clk_prepare_enable_kunit_stops_the_clock),
    KUNIT_CASE(clk_hw_get_clk_prepared_enabled_kunit_stops_and_puts),
    KUNIT_CASE(a_failed_call_leaves_nothing_to_undo),
  ],
});
