/** A clock's duty cycle, here read in percent. */
import {
  KUNIT_ARRAY_PARAM_DESC,
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_EQ,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  CLK_DUTY_CYCLE_PARENT,
  CLK_SET_RATE_PARENT,
  type Clk,
  clk_get_scaled_duty_cycle,
  clk_set_duty_cycle,
  clockState,
  EINVAL,
  EIO,
  failClockOp,
} from '../api/clk.ts';
import { addPassthrough, addPll, type Registered } from '../helpers/clocks.ts';
import type { Pll } from '../helpers/pll.ts';

const percent = (clk: Clk): number => clk_get_scaled_duty_cycle(clk, 100);

function addQuarterDuty(test: Kunit): Registered<Pll> {
  return addPll(test, 'pll', { duty: { num: 1, den: 4 } });
}

const RATIOS = [
  { desc: 'rounded down', num: 2, den: 3, result: 0, reading: 66 },
  { desc: 'always low', num: 0, den: 1, result: 0, reading: 0 },
  { desc: 'always high', num: 5, den: 5, result: 0, reading: 100 },
  { desc: 'more than a period', num: 6, den: 5, result: -EINVAL, reading: 25 },
  { desc: 'no period', num: 0, den: 0, result: -EINVAL, reading: 25 },
];

function takes_any_share_of_a_period(test: Kunit, { num, den, result, reading }: (typeof RATIOS)[number]): void {
  const { clk } = addQuarterDuty(test);
  KUNIT_EXPECT_EQ(test, clk_set_duty_cycle(clk, num, den), result);
  KUNIT_EXPECT_EQ(test, percent(clk), reading);
}

const FOLLOWERS = [
  { desc: 'by default it is even, and ignores a setting', flags: 0, reads: 50, parent: 25 },
  { desc: 'DUTY_CYCLE_PARENT reads and sets the parent', flags: CLK_DUTY_CYCLE_PARENT, reads: 75, parent: 75 },
  { desc: 'SET_RATE_PARENT only sets it', flags: CLK_SET_RATE_PARENT, reads: 50, parent: 75 },
];

function a_clock_without_the_ops(test: Kunit, { flags, reads, parent }: (typeof FOLLOWERS)[number]): void {
  const pll = addQuarterDuty(test);
  const { clk } = addPassthrough(test, 'gate', 'pll', flags);
  KUNIT_ASSERT_EQ(test, clk_set_duty_cycle(clk, 3, 4), 0);
  KUNIT_EXPECT_EQ(test, percent(clk), reads);
  KUNIT_EXPECT_EQ(test, percent(pll.clk), parent);
}

function an_orphan_has_no_parent_to_follow(test: Kunit): void {
  const { clk } = addPassthrough(test, 'gate', 'absent', CLK_DUTY_CYCLE_PARENT);
  KUNIT_ASSERT_EQ(test, clk_set_duty_cycle(clk, 3, 4), 0);
  KUNIT_EXPECT_EQ(test, percent(clk), 50);
}

function a_follower_reads_the_parents_hardware_afresh(test: Kunit): void {
  const pll = addQuarterDuty(test);
  const { clk } = addPassthrough(test, 'gate', 'pll', CLK_DUTY_CYCLE_PARENT);
  pll.duty = { num: 1, den: 10 };
  KUNIT_EXPECT_EQ(test, percent(clk), 10);
}

function only_a_setting_that_worked_is_cached(test: Kunit): void {
  const pll = addQuarterDuty(test);
  const gate = addPassthrough(test, 'gate', 'pll', CLK_DUTY_CYCLE_PARENT);
  KUNIT_EXPECT_EQ(test, clockState(gate).duty.den, 4);
  KUNIT_ASSERT_EQ(test, clk_set_duty_cycle(gate.clk, 1, 5), 0);
  failClockOp(pll, 'set_duty_cycle');
  KUNIT_EXPECT_EQ(test, clk_set_duty_cycle(gate.clk, 1, 6), -EIO);
  KUNIT_EXPECT_EQ(test, clockState(gate).duty.den, 5);
}

function a_reading_that_fails_or_makes_no_sense_is_an_error(test: Kunit): void {
  const pll = addQuarterDuty(test);
  pll.duty = { num: 5, den: 4 };
  KUNIT_EXPECT_EQ(test, percent(pll.clk), -EINVAL);
  KUNIT_EXPECT_EQ(test, clockState(pll).duty.den, 2);
  pll.duty = { num: 1, den: 4 };
  failClockOp(pll, 'get_duty_cycle');
  KUNIT_EXPECT_EQ(test, percent(pll.clk), -EIO);
}

function a_driver_that_gives_no_period_is_refused(test: Kunit): void {
  const { clk } = addPll(test, 'pll', { duty: { num: 0, den: 0 } });
  KUNIT_EXPECT_EQ(test, clk_get_scaled_duty_cycle(clk, 100), -EINVAL);
}

export const dutyCycle = kunit_test_suite({
  name: 'clk-duty-cycle',
  test_cases: [
    KUNIT_CASE_PARAM(takes_any_share_of_a_period, KUNIT_ARRAY_PARAM_DESC(RATIOS, 'desc')),
    KUNIT_CASE_PARAM(a_clock_without_the_ops, KUNIT_ARRAY_PARAM_DESC(FOLLOWERS, 'desc')),
    KUNIT_CASE(an_orphan_has_no_parent_to_follow),
    KUNIT_CASE(a_follower_reads_the_parents_hardware_afresh),
    KUNIT_CASE(only_a_setting_that_worked_is_cached),
    KUNIT_CASE(a_reading_that_fails_or_makes_no_sense_is_an_error),
    KUNIT_CASE(a_driver_that_gives_no_period_is_refused),
  ],
});
