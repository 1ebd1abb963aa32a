/** Clocks that start when they register, and that no consumer can stop. */
import {
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_NULL,
  KUNIT_EXPECT_STREQ,
  KUNIT_EXPECT_TRUE,
  type Kunit,
  kunit_expect_warning,
  kunit_release_action,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  __clk_lookup,
  CLK_IS_CRITICAL,
  type ClkHw,
  clk_disable_unprepare,
  clk_hw_register,
  clk_hw_unregister,
  clk_prepare_enable,
  EIO,
  type FallibleOp,
  failClockOp,
} from '../api/clk.ts';
import { addPll } from '../helpers/clocks.ts';
import { makePll } from '../helpers/pll.ts';
import { counts } from './fixtures.ts';

function starts_at_registration_with_its_parents(test: Kunit): void {
  const root = addPll(test, 'root');
  const ddr = addPll(test, 'ddr', { parent: 'root', flags: CLK_IS_CRITICAL });
  KUNIT_EXPECT_STREQ(test, counts(root, ddr), '1/1 1/1');
  KUNIT_EXPECT_TRUE(test, root.enabled && ddr.enabled);
}

function a_balanced_consumer_comes_and_goes_quietly(test: Kunit): void {
  const ddr = addPll(test, 'ddr', { flags: CLK_IS_CRITICAL });
  KUNIT_ASSERT_EQ(test, clk_prepare_enable(ddr.clk), 0);
  clk_disable_unprepare(ddr.clk);
  KUNIT_EXPECT_STREQ(test, counts(ddr), '1/1');
}

function an_unbalanced_consumer_cannot_stop_it(test: Kunit): void {
  const ddr = addPll(test, 'ddr', { flags: CLK_IS_CRITICAL });
  kunit_expect_warning(test, 'Disabling critical ddr');
  kunit_expect_warning(test, 'Unpreparing critical ddr');
  clk_disable_unprepare(ddr.clk);
  KUNIT_EXPECT_STREQ(test, counts(ddr), '1/1');
}

function registerUnder(test: Kunit, op: FallibleOp): ClkHw {
  const root = addPll(test, 'root');
  failClockOp(root, op);
  KUNIT_EXPECT_EQ(
    test,
    clk_hw_register(null, makePll({ name: 'ddr', parent_names: ['root'], flags: CLK_IS_CRITICAL })),
    -EIO,
  );
  KUNIT_EXPECT_NULL(test, __clk_lookup('ddr'));
  return root;
}

function does_not_register_if_it_cannot_be_prepared(test: Kunit): void {
  KUNIT_EXPECT_STREQ(test, counts(registerUnder(test, 'prepare')), '0/0');
}

/** The kernel's own rollback runs into the guard on critical clocks. */
function a_failed_enable_leaves_its_parent_prepared(test: Kunit): void {
  kunit_expect_warning(test, 'Unpreparing critical ddr');
  KUNIT_EXPECT_STREQ(test, counts(registerUnder(test, 'enable')), '1/0');
}

function starts_a_parent_that_registers_later(test: Kunit): void {
  const ddr = addPll(test, 'ddr', { parent: 'root', flags: CLK_IS_CRITICAL });
  KUNIT_EXPECT_STREQ(test, counts(addPll(test, 'root')), '1/1');
  // It cannot be stopped, so it has to go before its parent does.
  kunit_release_action(test, clk_hw_unregister, ddr);
}

export const critical = kunit_test_suite({
  name: 'clk-critical',
  test_cases: [
    KUNIT_CASE(starts_at_registration_with_its_parents),
    KUNIT_CASE(a_balanced_consumer_comes_and_goes_quietly),
    KUNIT_CASE(an_unbalanced_consumer_cannot_stop_it),
    KUNIT_CASE(does_not_register_if_it_cannot_be_prepared),
    KUNIT_CASE(a_failed_enable_leaves_its_parent_prepared),
    KUNIT_CASE(starts_a_parent_that_registers_later),
  ],
});
