/** The usual composite: a mux in bit 0, a divider in bits 4 to 6 and a gate in bit 8 of one register. */
import {
  KUNIT_ARRAY_PARAM_DESC,
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_STREQ,
  KUNIT_EXPECT_TRUE,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  __clk_lookup,
  CLK_SET_RATE_NO_REPARENT,
  CLK_SET_RATE_PARENT,
  type ClkDivider,
  type ClkGate,
  type ClkMux,
  clk_disable_unprepare,
  clk_divider_ops,
  clk_gate_ops,
  clk_get_parent,
  clk_get_rate,
  clk_hw_is_enabled,
  clk_hw_register_composite,
  clk_mux_ops,
  clk_prepare_enable,
  clk_round_rate,
  clk_set_parent,
  clk_set_rate,
  MemoryRegister,
  MHZ,
  type Register,
} from '../api/clk.ts';
import { addFixed, managed, parentName, type Registered } from '../helpers/clocks.ts';
import { addTunableSource } from './fixtures.ts';

/** Keeps each value written, to show the order of the writes. */
class WatchedRegister extends MemoryRegister {
  readonly writes: number[] = [];

  override write(value: number): void {
    this.writes.push(value);
    super.write(value);
  }
}

function addComposite(test: Kunit, reg: Register, flags = 0, parents = ['xtal', 'source']): Registered {
  const mux: ClkMux = { reg, shift: 0, mask: 1 };
  const divider: ClkDivider = { reg, shift: 4, width: 3 };
  const gate: ClkGate = { reg, bit_idx: 8 };
  addFixed(test, 'xtal', 24 * MHZ);
  addTunableSource(test);
  return managed(
    test,
    clk_hw_register_composite(
      null,
      'composite',
      parents,
      mux,
      clk_mux_ops,
      divider,
      clk_divider_ops,
      gate,
      clk_gate_ops,
      flags,
    ),
  );
}

function reads_all_three_parts(test: Kunit): void {
  const hw = addComposite(test, new MemoryRegister(0x121));
  KUNIT_EXPECT_STREQ(test, parentName(hw), 'source');
  KUNIT_EXPECT_EQ(test, clk_get_rate(hw.clk), 40 * MHZ);
  KUNIT_EXPECT_TRUE(test, clk_hw_is_enabled(hw));
}

function gates_without_touching_the_other_parts(test: Kunit): void {
  const reg = new MemoryRegister(0x021);
  const { clk } = addComposite(test, reg);
  KUNIT_ASSERT_EQ(test, clk_prepare_enable(clk), 0);
  KUNIT_EXPECT_EQ(test, reg.value, 0x121);
  clk_disable_unprepare(clk);
  KUNIT_EXPECT_EQ(test, reg.value, 0x021);
}

function a_new_parent_keeps_the_divisor(test: Kunit): void {
  const { clk } = addComposite(test, new MemoryRegister(0x21));
  KUNIT_ASSERT_EQ(test, clk_set_parent(clk, __clk_lookup('xtal')), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), 8 * MHZ);
}

const CHOICES = [
  { desc: 'only the second input can', asked: 40 * MHZ, given: 40 * MHZ, reg: 0x21 },
  { desc: 'only the first input can', asked: 8 * MHZ, given: 8 * MHZ, reg: 0x20 },
  { desc: 'the first of two that can', asked: 24 * MHZ, given: 24 * MHZ, reg: 0x00 },
  { desc: 'the first of two as close', asked: 25 * MHZ, given: 24 * MHZ, reg: 0x00 },
  { desc: 'the closest, even if too fast', asked: 14 * MHZ, given: 15 * MHZ, reg: 0x71 },
  { desc: 'an input retuned', flags: CLK_SET_RATE_PARENT, asked: 55 * MHZ, given: 55 * MHZ, reg: 0x11 },
  { desc: 'the present input only', flags: CLK_SET_RATE_NO_REPARENT, asked: 40 * MHZ, given: 24 * MHZ, reg: 0x00 },
];

function picks_input_and_divisor_together(test: Kunit, { asked, given, reg, flags }: (typeof CHOICES)[number]): void {
  const register = new MemoryRegister(0x10);
  const { clk } = addComposite(test, register, flags);
  KUNIT_EXPECT_EQ(test, clk_round_rate(clk, asked), given);
  KUNIT_ASSERT_EQ(test, clk_set_rate(clk, asked), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), given);
  KUNIT_EXPECT_EQ(test, register.value, reg);
}

function passes_over_an_input_that_is_missing(test: Kunit): void {
  const { clk } = addComposite(test, new MemoryRegister(0x01), 0, ['absent', 'source']);
  KUNIT_EXPECT_EQ(test, clk_round_rate(clk, 8 * MHZ), 15 * MHZ);
}

const TRANSITIONS = [
  { desc: 'to a faster input: the divider first', before: 0x00, rate: 40 * MHZ, writes: [0x20, 0x21] },
  { desc: 'to a slower input: the mux first', before: 0x21, rate: 24 * MHZ, writes: [0x20, 0x00] },
];

function never_runs_too_fast_in_between(test: Kunit, { before, rate, writes }: (typeof TRANSITIONS)[number]): void {
  const reg = new WatchedRegister(before);
  KUNIT_ASSERT_EQ(test, clk_set_rate(addComposite(test, reg).clk, rate), 0);
  KUNIT_EXPECT_STREQ(test, reg.writes.join(), writes.join());
}

function without_reparenting_it_can_still_retune_the_present_input(test: Kunit): void {
  const hw = addComposite(test, new MemoryRegister(0x01), CLK_SET_RATE_NO_REPARENT | CLK_SET_RATE_PARENT);
  KUNIT_ASSERT_EQ(test, clk_set_rate(hw.clk, 55 * MHZ), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(hw.clk), 55 * MHZ);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk_get_parent(hw.clk)), 110 * MHZ);
}

export const composite = kunit_test_suite({
  name: 'clk-composite',
  test_cases: [
    KUNIT_CASE(reads_all_three_parts),
    KUNIT_CASE(gates_without_touching_the_other_parts),
    KUNIT_CASE(a_new_parent_keeps_the_divisor),
    KUNIT_CASE_PARAM(picks_input_and_divisor_together, KUNIT_ARRAY_PARAM_DESC(CHOICES, 'desc')),
    KUNIT_CASE(passes_over_an_input_that_is_missing),
    KUNIT_CASE_PARAM(never_runs_too_fast_in_between, KUNIT_ARRAY_PARAM_DESC(TRANSITIONS, 'desc')),
    KUNIT_CASE(without_reparenting_it_can_still_retune_the_present_input),
  ],
});
