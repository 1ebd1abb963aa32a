/** The divider's arithmetic, as a driver with registers of its own calls it. */
import {
  KUNIT_ARRAY_PARAM_DESC,
  KUNIT_CASE,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_EQ,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  CLK_DIVIDER_MAX_AT_ZERO,
  CLK_DIVIDER_POWER_OF_TWO,
  CLK_DIVIDER_READ_ONLY,
  CLK_SET_RATE_PARENT,
  type ClkHw,
  clk_divider_ops,
  divider_get_val,
  divider_recalc_rate,
  divider_ro_round_rate_parent,
  divider_round_rate,
  divider_round_rate_parent,
  EINVAL,
  MemoryRegister,
  MHZ,
} from '../api/clk.ts';
import { addFixed, addPassthrough } from '../helpers/clocks.ts';
import { addDivider, addFixedSource, addTunableSource, DIVISORS } from './fixtures.ts';

function dividerLike(test: Kunit, flags: number): ClkHw {
  addTunableSource(test);
  return addPassthrough(test, 'custom', 'source', flags);
}

const FIELD_VALUES = [
  { desc: 'the divisor is rounded up', rate: 50 * MHZ, table: null, mode: 0, value: 2 },
  { desc: 'too large a divisor is cut to the field', rate: 1 * MHZ, table: null, mode: 0, value: 7 },
  { desc: 'not a power of two', rate: 40 * MHZ, table: null, mode: CLK_DIVIDER_POWER_OF_TWO, value: -EINVAL },
  { desc: 'not in the table', rate: 30 * MHZ, table: DIVISORS, mode: 0, value: -EINVAL },
];

function divider_get_val_encodes(test: Kunit, { rate, table, mode, value }: (typeof FIELD_VALUES)[number]): void {
  KUNIT_EXPECT_EQ(test, divider_get_val(rate, 120 * MHZ, table, 3, mode), value);
}

function divider_recalc_rate_decodes(test: Kunit): void {
  KUNIT_EXPECT_EQ(
    test,
    divider_recalc_rate(dividerLike(test, 0), 96 * MHZ, 0, null, CLK_DIVIDER_MAX_AT_ZERO, 5),
    3 * MHZ,
  );
}

function divider_round_rate_works_from_the_rate_that_it_is_given(test: Kunit): void {
  const parent = { value: 96 * MHZ };
  KUNIT_EXPECT_EQ(test, divider_round_rate(dividerLike(test, 0), 50 * MHZ, parent, null, 3, 0), 48 * MHZ);
  KUNIT_EXPECT_EQ(test, parent.value, 96 * MHZ);
}

function divider_round_rate_hands_back_the_parents_new_rate(test: Kunit): void {
  const parent = { value: 120 * MHZ };
  KUNIT_EXPECT_EQ(
    test,
    divider_round_rate(dividerLike(test, CLK_SET_RATE_PARENT), 55 * MHZ, parent, null, 3, 0),
    55 * MHZ,
  );
  KUNIT_EXPECT_EQ(test, parent.value, 110 * MHZ);
}

function divider_round_rate_parent_asks_the_parent_that_it_is_given(test: Kunit): void {
  const [hw, other, parent] = [dividerLike(test, CLK_SET_RATE_PARENT), addFixed(test, 'other', 90 * MHZ), { value: 0 }];
  KUNIT_EXPECT_EQ(test, divider_round_rate_parent(hw, other, 55 * MHZ, parent, null, 3, 0), 45 * MHZ);
  KUNIT_EXPECT_EQ(test, parent.value, 90 * MHZ);
}

function divider_ro_round_rate_parent_needs_a_parent_to_retune(test: Kunit): void {
  const hw = dividerLike(test, CLK_SET_RATE_PARENT);
  KUNIT_EXPECT_EQ(test, divider_ro_round_rate_parent(hw, null, 40 * MHZ, { value: 0 }, null, 3, 0, 3), -EINVAL);
}

const MODES = [
  { desc: 'programmable', mode: 0, rate: 60 * MHZ },
  { desc: 'read-only', mode: CLK_DIVIDER_READ_ONLY, rate: 30 * MHZ },
];

/** The core prefers `determine_rate`, so only a driver that wraps the ops gets here. */
function the_round_rate_op_can_be_borrowed(test: Kunit, { mode, rate }: (typeof MODES)[number]): void {
  addFixedSource(test);
  const hw = addDivider(test, new MemoryRegister(0x30), { mode });
  KUNIT_EXPECT_EQ(test, clk_divider_ops.round_rate?.(hw, 70 * MHZ, { value: 120 * MHZ }), rate);
}

function the_set_rate_op_refuses_a_divisor_that_it_cannot_encode(test: Kunit): void {
  addFixedSource(test);
  const reg = new MemoryRegister(0x10);
  KUNIT_EXPECT_EQ(
    test,
    clk_divider_ops.set_rate?.(addDivider(test, reg, { table: DIVISORS }), 30 * MHZ, 120 * MHZ),
    -EINVAL,
  );
  KUNIT_EXPECT_EQ(test, reg.value, 0x10);
}

export const dividerHelpers = kunit_test_suite({
  name: 'clk-divider-helpers',
  test_cases: [
    KUNIT_CASE_PARAM(divider_get_val_encodes, KUNIT_ARRAY_PARAM_DESC(FIELD_VALUES, 'desc')),
    KUNIT_CASE(divider_recalc_rate_decodes),
    KUNIT_CASE(divider_round_rate_works_from_the_rate_that_it_is_given),
    KUNIT_CASE(divider_round_rate_hands_back_the_parents_new_rate),
    KUNIT_CASE(divider_round_rate_parent_asks_the_parent_that_it_is_given),
    KUNIT_CASE(divider_ro_round_rate_parent_needs_a_parent_to_retune),
    KUNIT_CASE_PARAM(the_round_rate_op_can_be_borrowed, KUNIT_ARRAY_PARAM_DESC(MODES, 'desc')),
    KUNIT_CASE(the_set_rate_op_refuses_a_divisor_that_it_cannot_encode),
  ],
});
