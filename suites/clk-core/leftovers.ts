/** What the framework keeps a note of, so that a case which leaves it behind can be told. */

import { currentKernel } from '../../framework/kernel/state.ts';
import {
  KUNIT_ARRAY_PARAM_DESC,
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_STREQ,
  type Kunit,
  kunit_release_action,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  CLK_HW_INIT_NO_PARENT,
  clk_get_sys,
  clk_hw_get_clk,
  clk_hw_register,
  clk_hw_register_clkdev,
  clk_hw_unregister,
  clk_put,
  clockTree,
} from '../api/clk.ts';
import { addPll } from '../helpers/clocks.ts';
import { expectThrown } from '../helpers/thrown-by.ts';
import { needsModel } from '../releases.ts';

function leftovers(): string {
  return [...currentKernel().residents.values()].map((describe) => describe()).join(', ');
}

function a_clock_counts_until_it_is_unregistered(test: Kunit): void {
  const pll = addPll(test, 'pll');
  KUNIT_EXPECT_STREQ(test, leftovers(), 'clock "pll"');
  kunit_release_action(test, clk_hw_unregister, pll);
  KUNIT_EXPECT_STREQ(test, leftovers(), '');
}

const HANDLES = [
  { desc: 'with no names', dev_id: null, con_id: null, words: 'consumer of clock "pll"' },
  { desc: 'with both', dev_id: 'uart0', con_id: 'baud', words: 'consumer "baud" of clock "pll" (device uart0)' },
];

function a_handle_counts_until_it_is_put(test: Kunit, { dev_id, con_id, words }: (typeof HANDLES)[number]): void {
  const pll = addPll(test, 'pll');
  KUNIT_ASSERT_EQ(test, clk_hw_register_clkdev(pll, con_id, dev_id), 0);
  const clk = dev_id ? clk_get_sys(dev_id, con_id) : clk_hw_get_clk(pll, con_id);
  KUNIT_EXPECT_STREQ(test, leftovers(), `clock "pll", ${words}`);
  clk_put(clk);
  KUNIT_EXPECT_STREQ(test, leftovers(), 'clock "pll"');
}

function a_registration_that_throws_leaves_nothing(test: Kunit): void {
  const hw = { init: CLK_HW_INIT_NO_PARENT('third', { recalc_rate: () => 100 / 3 }, 0) };
  expectThrown(test, () => clk_hw_register(null, hw), /^RangeError: .*"third"/);
  KUNIT_EXPECT_STREQ(test, leftovers(), '');
  KUNIT_EXPECT_EQ(test, clockTree().length, 0);
}

export const leftBehind = kunit_test_suite({
  name: 'clk-leftovers',
  init: (test) => needsModel(test, 'a list of what a case leaves behind'),
  test_cases: [
    KUNIT_CASE(a_clock_counts_until_it_is_unregistered),
    KUNIT_CASE_PARAM(a_handle_counts_until_it_is_put, KUNIT_ARRAY_PARAM_DESC(HANDLES, 'desc')),
    KUNIT_CASE(a_registration_that_throws_leaves_nothing),
  ],
});
