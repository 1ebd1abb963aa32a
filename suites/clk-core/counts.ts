/** The counts that C puts beside a list. They may be left out, and are obeyed if they are not. */
import {
  KUNIT_CASE,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_NULL,
  KUNIT_EXPECT_STREQ,
  type Kunit,
  kunit_expect_warning,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  clk_hw_get_num_parents,
  clk_hw_register,
  clkdev_drop,
  clkdev_hw_create,
  EINVAL,
  of_clk_hw_onecell_get,
  of_clk_src_onecell_get,
  PTR_ERR,
} from '../api/clk.ts';
import { addFixed } from '../helpers/clocks.ts';
import { expectThrown } from '../helpers/thrown-by.ts';
import { addCustom } from './fixtures.ts';

function num_parents_cuts_the_list_short(test: Kunit): void {
  const mux = addCustom(test, 'mux', { get_parent: () => 0 }, { parent_names: ['a', 'b', 'c'], num_parents: 2 });
  KUNIT_EXPECT_EQ(test, clk_hw_get_num_parents(mux), 2);
  KUNIT_EXPECT_EQ(
    test,
    clk_hw_get_num_parents(addCustom(test, 'root', {}, { parent_names: ['a'], num_parents: 0 })),
    0,
  );
}

function num_parents_cannot_pass_the_list(test: Kunit): void {
  const init = { name: 'gate', ops: {}, num_parents: 1 };
  expectThrown(
    test,
    () => clk_hw_register(null, { init: { ...init, parent_names: [] } }),
    /^KernelOops: read out of bounds/,
  );
  kunit_expect_warning(test, 'Must specify parents');
  KUNIT_EXPECT_EQ(test, clk_hw_register(null, { init }), -EINVAL);
}

function a_provider_has_as_many_outputs_as_it_says(test: Kunit): void {
  const osc = addFixed(test, 'osc', 100);
  const second = { np: null, args: [1] };
  KUNIT_EXPECT_EQ(test, PTR_ERR(of_clk_hw_onecell_get(second, { num: 1, hws: [osc, osc] })), -EINVAL);
  KUNIT_EXPECT_EQ(test, PTR_ERR(of_clk_src_onecell_get(second, { clk_num: 1, clks: [osc.clk, osc.clk] })), -EINVAL);
  KUNIT_EXPECT_NULL(test, of_clk_hw_onecell_get(second, { num: 2, hws: [osc] }));
}

function a_lookups_device_is_a_format(test: Kunit): void {
  const lookup = clkdev_hw_create(null, 'bus', 'uart.%d', 2);
  clkdev_drop(lookup);
  KUNIT_EXPECT_STREQ(test, lookup.dev_id ?? '', 'uart.2');
}

export const givenCounts = kunit_test_suite({
  name: 'clk-counts',
  test_cases: [
    KUNIT_CASE(num_parents_cuts_the_list_short),
    KUNIT_CASE(num_parents_cannot_pass_the_list),
    KUNIT_CASE(a_provider_has_as_many_outputs_as_it_says),
    KUNIT_CASE(a_lookups_device_is_a_format),
  ],
});
