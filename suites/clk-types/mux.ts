/** How a mux reads and writes its field, and which input it picks. */
import {
  KUNIT_ARRAY_PARAM_DESC,
  KUNIT_ASSERT_EQ,
  KUNIT_ASSERT_NOT_ERR_OR_NULL,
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
  CLK_MUX_BIG_ENDIAN,
  CLK_MUX_HIWORD_MASK,
  CLK_MUX_INDEX_BIT,
  CLK_MUX_INDEX_ONE,
  CLK_MUX_READ_ONLY,
  CLK_MUX_ROUND_CLOSEST,
  CLK_SET_RATE_NO_REPARENT,
  CLK_SET_RATE_PARENT,
  clk_get_rate,
  clk_hw_get_parent_by_index,
  clk_hw_register_mux,
  clk_hw_register_mux_table,
  clk_mux_val_to_index,
  clk_round_rate,
  clk_set_parent,
  clk_set_rate,
  clockState,
  EINVAL,
  EPERM,
  failClockOp,
  MemoryRegister,
  MHZ,
  PTR_ERR,
  type Register,
} from '../api/clk.ts';
import { addFixed, addPll, managed, parentName, type Registered } from '../helpers/clocks.ts';

interface Options {
  readonly flags?: number;
  readonly mode?: number;
  readonly table?: readonly number[];
}

/** A mux in bits 8 to 10 of `reg`, with inputs at 10, 20 and 30 MHz. Only the last can be retuned. */
function threeWayMux(test: Kunit, reg: Register, { flags = 0, mode = 0, table }: Options = {}): Registered {
  addFixed(test, 'a', 10 * MHZ);
  addFixed(test, 'b', 20 * MHZ);
  addPll(test, 'c', { rate: 30 * MHZ });
  return managed(test, clk_hw_register_mux_table(null, 'mux', ['a', 'b', 'c'], flags, reg, 8, 0x7, mode, table));
}

const OTHER_BITS = 0xffff_f8ff;
const withField = (field: number): number => OTHER_BITS + field * 0x100;

const ENCODINGS = [
  { desc: 'the index', first: 0, third: 2, none: 3 },
  { desc: 'the index plus one', mode: CLK_MUX_INDEX_ONE, first: 1, third: 3, none: 4 },
  { desc: 'a value from a table', table: [7, 1, 5], first: 7, third: 5, none: 0 },
];

function reads_its_field(test: Kunit, { third, mode, table }: (typeof ENCODINGS)[number]): void {
  const mux = threeWayMux(test, new MemoryRegister(withField(third)), { mode, table });
  KUNIT_EXPECT_STREQ(test, parentName(mux), 'c');
  KUNIT_EXPECT_EQ(test, clk_get_rate(mux.clk), 30 * MHZ);
}

function writes_only_its_field(test: Kunit, { first, third, mode, table }: (typeof ENCODINGS)[number]): void {
  const reg = new MemoryRegister(withField(first));
  KUNIT_ASSERT_EQ(test, clk_set_parent(threeWayMux(test, reg, { mode, table }).clk, __clk_lookup('c')), 0);
  KUNIT_EXPECT_EQ(test, reg.value, withField(third));
}

function a_value_that_selects_nothing_makes_an_orphan(
  test: Kunit,
  { none, mode, table }: (typeof ENCODINGS)[number],
): void {
  const mux = threeWayMux(test, new MemoryRegister(withField(none)), { mode, table });
  KUNIT_EXPECT_TRUE(test, clockState(mux).orphan);
  KUNIT_EXPECT_EQ(test, clk_mux_val_to_index(mux, table, mode ?? 0, none), -EINVAL);
}

function with_a_bit_for_each_input_the_lowest_counts(test: Kunit): void {
  const reg = new MemoryRegister(0x600);
  const mux = threeWayMux(test, reg, { mode: CLK_MUX_INDEX_BIT });
  KUNIT_EXPECT_STREQ(test, parentName(mux), 'b');
  KUNIT_ASSERT_EQ(test, clk_set_parent(mux.clk, __clk_lookup('c')), 0);
  KUNIT_EXPECT_EQ(test, reg.value, 0x400);
}

const WRITES = [
  { desc: 'hiword mask', mode: CLK_MUX_HIWORD_MASK, before: 0x0000_01ff, after: 0x0700_0200 },
  { desc: 'big-endian', mode: CLK_MUX_BIG_ENDIAN, before: 0xaa01_0000, after: 0xaa02_0000 },
];

function follows_the_registers_convention(test: Kunit, { mode, before, after }: (typeof WRITES)[number]): void {
  const reg = new MemoryRegister(before);
  const mux = threeWayMux(test, reg, { mode });
  KUNIT_EXPECT_STREQ(test, parentName(mux), 'b');
  KUNIT_ASSERT_EQ(test, clk_set_parent(mux.clk, __clk_lookup('c')), 0);
  KUNIT_EXPECT_EQ(test, reg.value, after);
}

function a_hiword_field_must_fit_the_low_word(test: Kunit): void {
  const atShift = (shift: number) =>
    clk_hw_register_mux(null, 'mux', ['a', 'b'], 0, new MemoryRegister(), shift, 2, CLK_MUX_HIWORD_MASK);
  KUNIT_EXPECT_EQ(test, PTR_ERR(atShift(15)), -EINVAL);
  managed(test, atShift(14));
}

const CHOICES = [
  { desc: 'the fastest that is not too fast', asked: 29 * MHZ, parent: 'b', given: 20 * MHZ },
  { desc: 'an exact match', asked: 30 * MHZ, parent: 'c', given: 30 * MHZ },
  { desc: 'the closest', mode: CLK_MUX_ROUND_CLOSEST, asked: 26 * MHZ, parent: 'c', given: 30 * MHZ },
  { desc: 'the first of two as close', mode: CLK_MUX_ROUND_CLOSEST, asked: 25 * MHZ, parent: 'b', given: 20 * MHZ },
  { desc: 'one that can be retuned', flags: CLK_SET_RATE_PARENT, asked: 25 * MHZ, parent: 'c', given: 25 * MHZ },
  { desc: 'the first of two as good', flags: CLK_SET_RATE_PARENT, asked: 20 * MHZ, parent: 'b', given: 20 * MHZ },
  { desc: 'no other than the present', flags: CLK_SET_RATE_NO_REPARENT, asked: 30 * MHZ, parent: 'a', given: 10 * MHZ },
];

function picks_an_input(test: Kunit, { asked, parent, given, flags, mode }: (typeof CHOICES)[number]): void {
  const mux = threeWayMux(test, new MemoryRegister(), { flags, mode });
  KUNIT_ASSERT_EQ(test, clk_set_rate(mux.clk, asked), 0);
  KUNIT_EXPECT_STREQ(test, parentName(mux), parent);
  KUNIT_EXPECT_EQ(test, clk_get_rate(mux.clk), given);
}

function refuses_a_rate_below_every_input(test: Kunit): void {
  const { clk } = threeWayMux(test, new MemoryRegister());
  KUNIT_EXPECT_EQ(test, clk_round_rate(clk, 9 * MHZ), -EINVAL);
  KUNIT_EXPECT_EQ(test, clk_set_rate(clk, 9 * MHZ), -EINVAL);
}

function passes_over_an_input_that_refuses(test: Kunit): void {
  const mux = threeWayMux(test, new MemoryRegister(), { flags: CLK_SET_RATE_PARENT });
  const pll = clk_hw_get_parent_by_index(mux, 2);
  KUNIT_ASSERT_NOT_ERR_OR_NULL(test, pll);
  failClockOp(pll, 'determine_rate');
  KUNIT_EXPECT_EQ(test, clk_round_rate(mux.clk, 25 * MHZ), 20 * MHZ);
}

function read_only_keeps_its_input(test: Kunit): void {
  const mux = threeWayMux(test, new MemoryRegister(0x100), { mode: CLK_MUX_READ_ONLY });
  KUNIT_EXPECT_EQ(test, clk_set_parent(mux.clk, __clk_lookup('c')), -EPERM);
  KUNIT_EXPECT_EQ(test, clk_round_rate(mux.clk, 30 * MHZ), 20 * MHZ);
  KUNIT_EXPECT_STREQ(test, parentName(mux), 'b');
}

const NO_VALUE_FOR_ZERO = [
  { desc: 'the index plus one', mode: CLK_MUX_INDEX_ONE },
  { desc: 'a bit for each input', mode: CLK_MUX_INDEX_BIT },
];

function an_empty_field_reads_as_the_first_input(test: Kunit, { mode }: (typeof NO_VALUE_FOR_ZERO)[number]): void {
  KUNIT_EXPECT_STREQ(test, parentName(threeWayMux(test, new MemoryRegister(), { mode })), 'a');
}

export const mux = kunit_test_suite({
  name: 'clk-mux',
  test_cases: [
    KUNIT_CASE_PARAM(reads_its_field, KUNIT_ARRAY_PARAM_DESC(ENCODINGS, 'desc')),
    KUNIT_CASE_PARAM(writes_only_its_field, KUNIT_ARRAY_PARAM_DESC(ENCODINGS, 'desc')),
    KUNIT_CASE_PARAM(a_value_that_selects_nothing_makes_an_orphan, KUNIT_ARRAY_PARAM_DESC(ENCODINGS, 'desc')),
    KUNIT_CASE(with_a_bit_for_each_input_the_lowest_counts),
    KUNIT_CASE_PARAM(follows_the_registers_convention, KUNIT_ARRAY_PARAM_DESC(WRITES, 'desc')),
    KUNIT_CASE(a_hiword_field_must_fit_the_low_word),
    KUNIT_CASE_PARAM(picks_an_input, KUNIT_ARRAY_PARAM_DESC(CHOICES, 'desc')),
    KUNIT_CASE(refuses_a_rate_below_every_input),
    KUNIT_CASE(passes_over_an_input_that_refuses),
    KUNIT_CASE(read_only_keeps_its_input),
    KUNIT_CASE_PARAM(an_empty_field_reads_as_the_first_input, KUNIT_ARRAY_PARAM_DESC(NO_VALUE_FOR_ZERO, 'desc')),
  ],
});
