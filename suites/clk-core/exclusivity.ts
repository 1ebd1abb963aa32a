/** Holding a rate against everyone else. */
import {
  KUNIT_ARRAY_PARAM_DESC,
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_FALSE,
  KUNIT_EXPECT_STREQ,
  KUNIT_EXPECT_TRUE,
  type Kunit,
  kunit_expect_warning,
  kunit_release_action,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  CLK_SET_RATE_GATE,
  CLK_SET_RATE_PARENT,
  type Clk,
  clk_get_rate,
  clk_hw_get_clk,
  clk_hw_rate_is_protected,
  clk_hw_register_divider,
  clk_prepare,
  clk_put,
  clk_rate_exclusive_get,
  clk_rate_exclusive_put,
  clk_round_rate,
  clk_set_duty_cycle,
  clk_set_parent,
  clk_set_phase,
  clk_set_rate,
  clk_set_rate_exclusive,
  clk_set_rate_range,
  clk_unprepare,
  EBUSY,
  MemoryRegister,
} from '../api/clk.ts';
import { addPll, getClk, managed, type Registered } from '../helpers/clocks.ts';
import type { Pll } from '../helpers/pll.ts';
import { addHalf, addSwitch, hold, protection } from './fixtures.ts';

function shared(test: Kunit, flags = 0): { pll: Registered<Pll>; holder: Clk; other: Clk } {
  const pll = addPll(test, 'pll', { rate: 400, flags, phase: 0, duty: { num: 1, den: 2 } });
  return { pll, holder: getClk(test, pll, 'holder'), other: getClk(test, pll, 'other') };
}

function others_are_given_the_held_rate(test: Kunit): void {
  const { pll, holder, other } = shared(test);
  hold(test, holder);
  KUNIT_EXPECT_TRUE(test, clk_hw_rate_is_protected(pll));
  KUNIT_EXPECT_EQ(test, clk_round_rate(other, 500), 400);
  KUNIT_EXPECT_EQ(test, clk_set_rate(other, 500), -EBUSY);
  KUNIT_EXPECT_EQ(test, clk_set_rate(other, 400), 0);
}

const CHANGES = [
  { desc: 'rate', change: (clk: Clk) => clk_set_rate(clk, 500) },
  { desc: 'range', change: (clk: Clk) => clk_set_rate_range(clk, 500, 600) },
  { desc: 'phase', change: (clk: Clk) => clk_set_phase(clk, 90) },
  { desc: 'duty cycle', change: (clk: Clk) => clk_set_duty_cycle(clk, 1, 4) },
];

function only_the_holder_may_make_a_change(test: Kunit, { change }: (typeof CHANGES)[number]): void {
  const { pll, holder, other } = shared(test);
  hold(test, holder);
  KUNIT_EXPECT_EQ(test, change(other), -EBUSY);
  KUNIT_EXPECT_EQ(test, change(holder), 0);
  KUNIT_EXPECT_STREQ(test, protection(pll), '1');
}

function the_holder_rounds_freely(test: Kunit): void {
  const { holder } = shared(test);
  hold(test, holder);
  KUNIT_EXPECT_EQ(test, clk_round_rate(holder, 500), 500);
}

function a_second_hold_locks_out_the_first_holder(test: Kunit): void {
  const { pll, holder, other } = shared(test);
  hold(test, holder);
  KUNIT_ASSERT_EQ(test, clk_rate_exclusive_get(other), 0);
  KUNIT_EXPECT_EQ(test, clk_set_rate(holder, 500), -EBUSY);
  KUNIT_EXPECT_EQ(test, clk_set_rate(pll.clk, 500), -EBUSY);
  KUNIT_EXPECT_STREQ(test, protection(pll), '2');
  clk_rate_exclusive_put(other);
  KUNIT_EXPECT_EQ(test, clk_set_rate(holder, 500), 0);
}

function a_hold_protects_every_ancestor_once(test: Kunit): void {
  const { pll, other } = shared(test);
  const half = addHalf(test, 'half', 'pll');
  hold(test, half.clk);
  hold(test, half.clk);
  KUNIT_EXPECT_STREQ(test, protection(pll, half), '1 2');
  KUNIT_EXPECT_EQ(test, clk_set_rate(other, 500), -EBUSY);
  KUNIT_EXPECT_EQ(test, clk_set_rate(half.clk, 200), 0);
  KUNIT_EXPECT_STREQ(test, protection(pll, half), '1 2');
  kunit_release_action(test, clk_rate_exclusive_put, half.clk);
  KUNIT_EXPECT_STREQ(test, protection(pll, half), '1 1');
  kunit_release_action(test, clk_rate_exclusive_put, half.clk);
  KUNIT_EXPECT_FALSE(test, clk_hw_rate_is_protected(pll));
}

function a_sibling_makes_do_with_the_held_parent(test: Kunit): void {
  const { pll } = shared(test);
  hold(test, addHalf(test, 'half', 'pll').clk);
  const { clk } = managed(
    test,
    clk_hw_register_divider(null, 'divider', 'pll', CLK_SET_RATE_PARENT, new MemoryRegister(), 0, 3, 0),
  );
  KUNIT_ASSERT_EQ(test, clk_set_rate(clk, 150), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), 134);
  KUNIT_EXPECT_EQ(test, pll.rate, 400);
}

function a_hold_moves_with_its_holder_to_a_new_parent(test: Kunit): void {
  const { a, b, mux } = addSwitch(test);
  const holder = getClk(test, mux, 'holder');
  hold(test, holder);
  KUNIT_EXPECT_EQ(test, clk_set_parent(mux.clk, b.clk), -EBUSY);
  KUNIT_ASSERT_EQ(test, clk_set_parent(holder, b.clk), 0);
  KUNIT_EXPECT_STREQ(test, protection(a, b, mux), '0 1 1');
}

function set_rate_exclusive_holds_only_if_it_succeeds(test: Kunit): void {
  const { pll, holder, other } = shared(test);
  KUNIT_ASSERT_EQ(test, clk_set_rate_exclusive(holder, 500), 0);
  KUNIT_EXPECT_EQ(test, clk_set_rate_exclusive(other, 600), -EBUSY);
  KUNIT_EXPECT_EQ(test, clk_set_rate_exclusive(holder, 600), -EBUSY);
  KUNIT_EXPECT_EQ(test, pll.rate, 500);
  KUNIT_EXPECT_STREQ(test, protection(pll), '1');
  clk_rate_exclusive_put(holder);
}

function nobody_can_give_back_anothers_hold(test: Kunit): void {
  const { pll, holder, other } = shared(test);
  hold(test, holder);
  kunit_expect_warning(test);
  clk_rate_exclusive_put(other);
  KUNIT_EXPECT_STREQ(test, protection(pll), '1');
}

function putting_a_handle_that_still_holds_warns_and_lets_go(test: Kunit): void {
  const { pll } = shared(test);
  const half = addHalf(test, 'half', 'pll');
  const careless = clk_hw_get_clk(half, 'careless');
  KUNIT_ASSERT_EQ(test, clk_rate_exclusive_get(careless), 0);
  KUNIT_ASSERT_EQ(test, clk_rate_exclusive_get(careless), 0);
  kunit_expect_warning(test);
  clk_put(careless);
  KUNIT_EXPECT_STREQ(test, protection(pll, half), '0 0');
}

function set_rate_gate_holds_once_for_each_prepare(test: Kunit): void {
  const { pll, holder, other } = shared(test, CLK_SET_RATE_GATE);
  KUNIT_ASSERT_EQ(test, clk_prepare(holder), 0);
  KUNIT_ASSERT_EQ(test, clk_prepare(other), 0);
  KUNIT_EXPECT_STREQ(test, protection(pll), '2');
  clk_unprepare(other);
  KUNIT_EXPECT_EQ(test, clk_set_rate(holder, 500), -EBUSY);
  clk_unprepare(holder);
  KUNIT_EXPECT_EQ(test, clk_set_rate(holder, 500), 0);
}

export const exclusivity = kunit_test_suite({
  name: 'clk-exclusivity',
  test_cases: [
    KUNIT_CASE(others_are_given_the_held_rate),
    KUNIT_CASE_PARAM(only_the_holder_may_make_a_change, KUNIT_ARRAY_PARAM_DESC(CHANGES, 'desc')),
    KUNIT_CASE(the_holder_rounds_freely),
    KUNIT_CASE(a_second_hold_locks_out_the_first_holder),
    KUNIT_CASE(a_hold_protects_every_ancestor_once),
    KUNIT_CASE(a_sibling_makes_do_with_the_held_parent),
    KUNIT_CASE(a_hold_moves_with_its_holder_to_a_new_parent),
    KUNIT_CASE(set_rate_exclusive_holds_only_if_it_succeeds),
    KUNIT_CASE(nobody_can_give_back_anothers_hold),
    KUNIT_CASE(putting_a_handle_that_still_holds_warns_and_lets_go),
    KUNIT_CASE(set_rate_gate_holds_once_for_each_prepare),
  ],
});
