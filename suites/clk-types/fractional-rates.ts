/** The fractional divider in a tree, with m in bits 8 to 11 and n in bits 0 to 3. */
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
  CLK_FRAC_DIVIDER_BIG_ENDIAN,
  CLK_FRAC_DIVIDER_POWER_OF_TWO_PS,
  CLK_FRAC_DIVIDER_ZERO_BASED,
  CLK_SET_RATE_PARENT,
  type ClkFractionalDivider,
  clk_get_rate,
  clk_hw_register_fractional_divider,
  clk_round_rate,
  clk_set_rate,
  MemoryRegister,
  MHZ,
  type Register,
} from '../api/clk.ts';
import { managed, type Registered } from '../helpers/clocks.ts';
import { addFixedSource } from './fixtures.ts';

function addFraction(test: Kunit, reg: Register, mode = 0, flags = 0): Registered<ClkFractionalDivider> {
  addFixedSource(test);
  return managed(test, clk_hw_register_fractional_divider(null, 'fraction', 'source', flags, reg, 8, 4, 0, 4, mode));
}

const READINGS = [
  { desc: 'm over n', reg: 0xf2f5, rate: 48 * MHZ },
  { desc: 'rounded down', reg: 0x0107, rate: 17_142_857 },
  { desc: 'zero-based', mode: CLK_FRAC_DIVIDER_ZERO_BASED, reg: 0x0003, rate: 30 * MHZ },
  { desc: 'big-endian', mode: CLK_FRAC_DIVIDER_BIG_ENDIAN, reg: 0x0502_0000, rate: 48 * MHZ },
  { desc: 'an m of zero is a bypass', reg: 0x0005, rate: 120 * MHZ },
  { desc: 'an n of zero is a bypass', reg: 0x0200, rate: 120 * MHZ },
];

function reads_its_fields(test: Kunit, { reg, mode, rate }: (typeof READINGS)[number]): void {
  KUNIT_EXPECT_EQ(test, clk_get_rate(addFraction(test, new MemoryRegister(reg), mode).clk), rate);
}

const SETTINGS = [
  { desc: 'in lowest terms', asked: 48 * MHZ, given: 48 * MHZ, reg: 0xf2f5 },
  { desc: 'the nearest that fits', asked: 49_500_000, given: 50 * MHZ, reg: 0xf5fc },
  { desc: 'zero-based', mode: CLK_FRAC_DIVIDER_ZERO_BASED, asked: 7_500_000, given: 7_500_000, reg: 0xf0ff },
  { desc: 'no faster than the parent', asked: 180 * MHZ, given: 120 * MHZ, reg: 0xf1f1 },
  { desc: 'faster if it may retune it', flags: CLK_SET_RATE_PARENT, asked: 180 * MHZ, given: 180 * MHZ, reg: 0xf3f2 },
];

function writes_only_its_fields(test: Kunit, { asked, given, reg, mode, flags }: (typeof SETTINGS)[number]): void {
  const register = new MemoryRegister(0xf1f2);
  const { clk } = addFraction(test, register, mode, flags);
  KUNIT_ASSERT_EQ(test, clk_set_rate(clk, asked), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), given);
  KUNIT_EXPECT_EQ(test, register.value, reg);
}

function a_request_for_zero_gets_the_parents_rate(test: Kunit): void {
  KUNIT_EXPECT_EQ(test, clk_round_rate(addFraction(test, new MemoryRegister()).clk, 0), 120 * MHZ);
}

function a_prescaler_doubles_a_slow_request_until_it_fits(test: Kunit): void {
  const { clk } = addFraction(test, new MemoryRegister(), CLK_FRAC_DIVIDER_POWER_OF_TWO_PS);
  KUNIT_EXPECT_EQ(test, clk_round_rate(clk, 3 * MHZ), 12 * MHZ);
  KUNIT_EXPECT_EQ(test, clk_round_rate(clk, 24 * MHZ), 24 * MHZ);
}

function a_driver_can_bring_its_own_approximation(test: Kunit): void {
  const hw = addFraction(test, new MemoryRegister());
  hw.approximation = () => ({ numerator: 1, denominator: 8 });
  KUNIT_EXPECT_EQ(test, clk_round_rate(hw.clk, 48 * MHZ), 15 * MHZ);
}

export const fractionalRates = kunit_test_suite({
  name: 'clk-fractional-divider',
  test_cases: [
    KUNIT_CASE_PARAM(reads_its_fields, KUNIT_ARRAY_PARAM_DESC(READINGS, 'desc')),
    KUNIT_CASE_PARAM(writes_only_its_fields, KUNIT_ARRAY_PARAM_DESC(SETTINGS, 'desc')),
    KUNIT_CASE(a_request_for_zero_gets_the_parents_rate),
    KUNIT_CASE(a_prescaler_doubles_a_slow_request_until_it_fits),
    KUNIT_CASE(a_driver_can_bring_its_own_approximation),
  ],
});
