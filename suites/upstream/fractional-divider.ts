/** The kernel's suite for the fractional divider: a ratio beyond the fields gets the nearest that they can hold. */
import { KUNIT_CASE, KUNIT_EXPECT_EQ, KUNIT_EXPECT_STREQ, type Kunit, kunit_test_suite } from '../../kunit/index.ts';
import {
  CLK_FRAC_DIVIDER_ZERO_BASED,
  type ClkFractionalDivider,
  clk_fractional_divider_general_approximation,
  MemoryRegister,
  MHZ,
} from '../api/clk.ts';

/** The ratio, as "m/n", that two 4-bit fields come to. The parent's rate must be left alone. */
function nearestRatio(test: Kunit, rate: number, parentRate: number, flags: number): string {
  const fd: ClkFractionalDivider = { reg: new MemoryRegister(), mshift: 0, mwidth: 4, nshift: 4, nwidth: 4, flags };
  const parent = { value: parentRate };
  const { numerator, denominator } = clk_fractional_divider_general_approximation(fd, rate, parent);
  KUNIT_EXPECT_EQ(test, parent.value, parentRate);
  return `${numerator}/${denominator}`;
}

function clk_fd_test_approximation_max_denominator(test: Kunit): void {
  KUNIT_EXPECT_STREQ(test, nearestRatio(test, 10 * MHZ, 160 * MHZ, 0), '1/15');
}

function clk_fd_test_approximation_max_numerator(test: Kunit): void {
  KUNIT_EXPECT_STREQ(test, nearestRatio(test, 160 * MHZ, 10 * MHZ, 0), '15/1');
}

function clk_fd_test_approximation_max_denominator_zero_based(test: Kunit): void {
  KUNIT_EXPECT_STREQ(test, nearestRatio(test, 10 * MHZ, 170 * MHZ, CLK_FRAC_DIVIDER_ZERO_BASED), '1/16');
}

function clk_fd_test_approximation_max_numerator_zero_based(test: Kunit): void {
  KUNIT_EXPECT_STREQ(test, nearestRatio(test, 170 * MHZ, 10 * MHZ, CLK_FRAC_DIVIDER_ZERO_BASED), '16/1');
}

export default kunit_test_suite({
  name: 'clk-fd-approximation',
  test_cases: [
    KUNIT_CASE(clk_fd_test_approximation_max_denominator),
    KUNIT_CASE(clk_fd_test_approximation_max_numerator),
    KUNIT_CASE(clk_fd_test_approximation_max_denominator_zero_based),
    KUNIT_CASE(clk_fd_test_approximation_max_numerator_zero_based),
  ],
});
