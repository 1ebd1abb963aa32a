/** How a divider reads and writes its field. */
import {
  KUNIT_ARRAY_PARAM_DESC,
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_EQ,
  type Kunit,
  kunit_expect_warning,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  CLK_DIVIDER_ALLOW_ZERO,
  CLK_DIVIDER_BIG_ENDIAN,
  CLK_DIVIDER_HIWORD_MASK,
  CLK_DIVIDER_MAX_AT_ZERO,
  CLK_DIVIDER_ONE_BASED,
  CLK_DIVIDER_POWER_OF_TWO,
  clk_get_rate,
  clk_hw_register_divider,
  clk_set_rate,
  EINVAL,
  MemoryRegister,
  MHZ,
  PTR_ERR,
} from '../api/clk.ts';
import { managed } from '../helpers/clocks.ts';
import { addDivider, addFixedSource, DIVISORS } from './fixtures.ts';

const OTHER_BITS = 0xffff_ff8f;
const withField = (field: number): number => OTHER_BITS + field * 0x10;

const ENCODINGS = [
  { desc: 'one less than the divisor', field: 3, rate: 30 * MHZ },
  { desc: 'the divisor itself', mode: CLK_DIVIDER_ONE_BASED, field: 3, rate: 40 * MHZ },
  { desc: 'its logarithm', mode: CLK_DIVIDER_POWER_OF_TWO, field: 3, rate: 15 * MHZ },
  { desc: 'zero for the largest', mode: CLK_DIVIDER_MAX_AT_ZERO, field: 0, rate: 15 * MHZ },
  { desc: 'itself unless the largest', mode: CLK_DIVIDER_MAX_AT_ZERO, field: 3, rate: 40 * MHZ },
  { desc: 'a value from a table', table: DIVISORS, field: 5, rate: 40 * MHZ },
];

function reads_its_field(test: Kunit, { field, rate, mode, table }: (typeof ENCODINGS)[number]): void {
  addFixedSource(test);
  KUNIT_EXPECT_EQ(
    test,
    clk_get_rate(addDivider(test, new MemoryRegister(withField(field)), { mode, table }).clk),
    rate,
  );
}

function writes_only_its_field(test: Kunit, { field, rate, mode, table }: (typeof ENCODINGS)[number]): void {
  addFixedSource(test);
  const reg = new MemoryRegister(withField(1));
  KUNIT_ASSERT_EQ(test, clk_set_rate(addDivider(test, reg, { mode, table }).clk, rate), 0);
  KUNIT_EXPECT_EQ(test, reg.value, withField(field));
}

function rounds_its_output_up(test: Kunit): void {
  addFixedSource(test);
  KUNIT_EXPECT_EQ(test, clk_get_rate(addDivider(test, new MemoryRegister(0x60)).clk), 17_142_858);
}

const ZERO_DIVISORS = [
  { desc: 'a one-based field of zero', mode: CLK_DIVIDER_ONE_BASED, field: 0 },
  { desc: 'a gap in the table', table: DIVISORS, field: 2 },
  {
    desc: 'past an empty entry',
    table: [
      { val: 0, div: 0 },
      { val: 2, div: 4 },
    ],
    field: 2,
  },
];

function a_zero_divisor_warns_and_passes_the_rate(
  test: Kunit,
  { field, mode, table }: (typeof ZERO_DIVISORS)[number],
): void {
  addFixedSource(test);
  kunit_expect_warning(test, 'Zero divisor');
  KUNIT_EXPECT_EQ(
    test,
    clk_get_rate(addDivider(test, new MemoryRegister(withField(field)), { mode, table }).clk),
    120 * MHZ,
  );
}

function allow_zero_silences_the_warning(test: Kunit): void {
  addFixedSource(test);
  const mode = CLK_DIVIDER_ONE_BASED | CLK_DIVIDER_ALLOW_ZERO;
  KUNIT_EXPECT_EQ(test, clk_get_rate(addDivider(test, new MemoryRegister(), { mode }).clk), 120 * MHZ);
}

function a_hiword_write_carries_its_mask_and_nothing_else(test: Kunit): void {
  addFixedSource(test);
  const reg = new MemoryRegister(0x0f0f);
  KUNIT_ASSERT_EQ(test, clk_set_rate(addDivider(test, reg, { mode: CLK_DIVIDER_HIWORD_MASK }).clk, 30 * MHZ), 0);
  KUNIT_EXPECT_EQ(test, reg.value, 0x0070_0030);
}

function a_hiword_field_must_fit_the_low_word(test: Kunit): void {
  const atShift = (shift: number) =>
    clk_hw_register_divider(null, 'divider', null, 0, new MemoryRegister(), shift, 4, CLK_DIVIDER_HIWORD_MASK);
  KUNIT_EXPECT_EQ(test, PTR_ERR(atShift(13)), -EINVAL);
  managed(test, atShift(12));
}

function a_big_endian_register_has_its_bytes_swapped(test: Kunit): void {
  addFixedSource(test);
  const reg = new MemoryRegister(0x1000_00aa);
  const { clk } = addDivider(test, reg, { mode: CLK_DIVIDER_BIG_ENDIAN });
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), 60 * MHZ);
  KUNIT_ASSERT_EQ(test, clk_set_rate(clk, 30 * MHZ), 0);
  KUNIT_EXPECT_EQ(test, reg.value, 0x3000_00aa);
}

export const divider = kunit_test_suite({
  name: 'clk-divider',
  test_cases: [
    KUNIT_CASE_PARAM(reads_its_field, KUNIT_ARRAY_PARAM_DESC(ENCODINGS, 'desc')),
    KUNIT_CASE_PARAM(writes_only_its_field, KUNIT_ARRAY_PARAM_DESC(ENCODINGS, 'desc')),
    KUNIT_CASE(rounds_its_output_up),
    KUNIT_CASE_PARAM(a_zero_divisor_warns_and_passes_the_rate, KUNIT_ARRAY_PARAM_DESC(ZERO_DIVISORS, 'desc')),
    KUNIT_CASE(allow_zero_silences_the_warning),
    KUNIT_CASE(a_hiword_write_carries_its_mask_and_nothing_else),
    KUNIT_CASE(a_hiword_field_must_fit_the_low_word),
    KUNIT_CASE(a_big_endian_register_has_its_bytes_swapped),
  ],
});
