/** A clock at a fixed ratio to its parent. */
import {
  KUNIT_ARRAY_PARAM_DESC,
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_NULL,
  KUNIT_EXPECT_TRUE,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  __clk_lookup,
  CLK_FIXED_FACTOR,
  CLK_FIXED_FACTOR_FW_NAME,
  CLK_FIXED_FACTOR_HW,
  CLK_FIXED_FACTOR_HWS,
  CLK_GET_RATE_NOCACHE,
  CLK_SET_RATE_PARENT,
  type Clk,
  type ClkHw,
  clk_get_accuracy,
  clk_get_rate,
  clk_hw_register_clkdev,
  clk_hw_register_fixed_factor,
  clk_hw_register_fixed_factor_fwname,
  clk_hw_register_fixed_factor_with_accuracy_fwname,
  clk_hw_register_fixed_rate_with_accuracy,
  clk_round_rate,
  clk_set_rate,
  clockState,
  devm_clk_hw_register_fixed_factor,
  EINVAL,
  MHZ,
  PTR_ERR,
  to_clk_fixed_factor,
} from '../api/clk.ts';
import { addClock, addFixed, managed } from '../helpers/clocks.ts';
import { expectThrown } from '../helpers/thrown-by.ts';
import { addFixedSource, addTunableSource } from './fixtures.ts';

function addThreeHalves(test: Kunit, flags: number): Clk {
  return managed(test, clk_hw_register_fixed_factor(null, 'factor', 'source', flags, 3, 2)).clk;
}

function follows_its_parent(test: Kunit): void {
  const source = addTunableSource(test);
  const clk = addThreeHalves(test, 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), 180 * MHZ);
  KUNIT_ASSERT_EQ(test, clk_set_rate(source.clk, 200 * MHZ), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), 300 * MHZ);
}

function multiplies_before_it_divides_and_rounds_down(test: Kunit): void {
  addFixed(test, 'source', 32_767);
  KUNIT_EXPECT_EQ(test, clk_get_rate(addThreeHalves(test, 0)), 49_150);
}

function has_only_one_rate_to_offer(test: Kunit): void {
  const source = addTunableSource(test);
  const clk = addThreeHalves(test, 0);
  KUNIT_EXPECT_EQ(test, clk_round_rate(clk, 240 * MHZ), 180 * MHZ);
  KUNIT_ASSERT_EQ(test, clk_set_rate(clk, 240 * MHZ), 0);
  KUNIT_EXPECT_EQ(test, source.rate, 120 * MHZ);
}

function retunes_its_parent(test: Kunit): void {
  const source = addTunableSource(test);
  const clk = addThreeHalves(test, CLK_SET_RATE_PARENT);
  KUNIT_ASSERT_EQ(test, clk_set_rate(clk, 250 * MHZ), 0);
  KUNIT_EXPECT_EQ(test, source.rate, 160 * MHZ);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), 240 * MHZ);
}

function a_divisor_of_zero_is_an_oops(test: Kunit): void {
  addFixedSource(test);
  const factor = managed(test, clk_hw_register_fixed_factor(null, 'factor', 'source', CLK_GET_RATE_NOCACHE, 1, 1));
  to_clk_fixed_factor(factor).div = 0;
  expectThrown(test, () => clk_get_rate(factor.clk), /^KernelOops: /);
}

function without_a_parent_it_is_an_orphan_and_not_a_root(test: Kunit): void {
  KUNIT_EXPECT_TRUE(
    test,
    clockState(managed(test, clk_hw_register_fixed_factor(null, 'factor', null, 0, 1, 2))).orphan,
  );
}

function accuracy_is_inherited_unless_it_is_given(test: Kunit): void {
  const source = managed(test, clk_hw_register_fixed_rate_with_accuracy(null, 'source', null, 0, 120 * MHZ, 500));
  KUNIT_ASSERT_EQ(test, clk_hw_register_clkdev(source, 'ref', null), 0);
  const inherits = managed(test, clk_hw_register_fixed_factor_fwname(null, null, 'inherits', 'ref', 0, 1, 2));
  const own = managed(test, clk_hw_register_fixed_factor_with_accuracy_fwname(null, null, 'own', 'ref', 0, 1, 3, 20));
  KUNIT_EXPECT_EQ(test, clk_get_accuracy(inherits.clk), 500);
  KUNIT_EXPECT_EQ(test, clk_get_accuracy(own.clk), 20);
  KUNIT_EXPECT_EQ(test, clk_get_rate(inherits.clk), 60 * MHZ);
  KUNIT_EXPECT_EQ(test, clk_get_rate(own.clk), 40 * MHZ);
}

const DECLARATIONS = [
  { desc: 'by name', declare: () => CLK_FIXED_FACTOR('factor', 'source', 4, 3, 0) },
  { desc: 'by clk_hw', declare: (hw: ClkHw) => CLK_FIXED_FACTOR_HW('factor', hw, 4, 3, 0) },
  { desc: 'by a list of clk_hw', declare: (hw: ClkHw) => CLK_FIXED_FACTOR_HWS('factor', [hw, hw], 4, 3, 0) },
  { desc: 'by firmware name', declare: () => CLK_FIXED_FACTOR_FW_NAME('factor', 'ref', 4, 3, 0) },
];

function a_declaration_takes_the_divisor_first(test: Kunit, { declare }: (typeof DECLARATIONS)[number]): void {
  const source = addFixedSource(test);
  KUNIT_ASSERT_EQ(test, clk_hw_register_clkdev(source, 'ref', null), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(addClock(test, declare(source)).clk), 90 * MHZ);
}

function the_managed_form_refuses_a_null_device(test: Kunit): void {
  KUNIT_EXPECT_EQ(test, PTR_ERR(devm_clk_hw_register_fixed_factor(null, 'factor', 'source', 0, 1, 2)), -EINVAL);
  KUNIT_EXPECT_NULL(test, __clk_lookup('factor'));
}

export const fixedFactor = kunit_test_suite({
  name: 'clk-fixed-factor',
  test_cases: [
    KUNIT_CASE(follows_its_parent),
    KUNIT_CASE(multiplies_before_it_divides_and_rounds_down),
    KUNIT_CASE(has_only_one_rate_to_offer),
    KUNIT_CASE(retunes_its_parent),
    KUNIT_CASE(a_divisor_of_zero_is_an_oops),
    KUNIT_CASE(without_a_parent_it_is_an_orphan_and_not_a_root),
    KUNIT_CASE(accuracy_is_inherited_unless_it_is_given),
    KUNIT_CASE_PARAM(a_declaration_takes_the_divisor_first, KUNIT_ARRAY_PARAM_DESC(DECLARATIONS, 'desc')),
    KUNIT_CASE(the_managed_form_refuses_a_null_device),
  ],
});
