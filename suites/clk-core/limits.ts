/** Trees on which the kernel would run out of stack. */
import { KUNIT_CASE, KUNIT_EXPECT_EQ, type Kunit, kunit_test_suite } from '../../kunit/index.ts';
import {
  CLK_SET_RATE_PARENT,
  clk_hw_get_num_parents,
  clk_hw_register,
  clk_round_rate,
  clk_set_parent,
} from '../api/clk.ts';
import { addFixed, addMux, addPassthrough } from '../helpers/clocks.ts';
import { makeMux } from '../helpers/mux.ts';
import { expectThrown } from '../helpers/thrown-by.ts';
import { needsModel } from '../releases.ts';
import { addHalf } from './fixtures.ts';

function a_cycle_of_parents_is_an_oops_that_names_it(test: Kunit): void {
  needsModel(test, 'a way to go on after a stack overflow');
  addFixed(test, 'xtal', 100);
  const mux = addMux(test, 'mux', ['xtal', 'feedback']);
  const feedback = addHalf(test, 'feedback', 'mux');
  expectThrown(test, () => clk_set_parent(mux.clk, feedback.clk), /^KernelOops: .*mux -> feedback -> mux/);
}

function a_request_that_goes_round_a_cycle_is_an_oops(test: Kunit): void {
  needsModel(test, 'a way to go on after a stack overflow');
  addFixed(test, 'xtal', 100);
  const mux = addMux(test, 'mux', ['xtal', 'feedback'], { flags: CLK_SET_RATE_PARENT });
  addPassthrough(test, 'feedback', 'mux', CLK_SET_RATE_PARENT);
  expectThrown(test, () => clk_round_rate(mux.clk, 200), /^KernelOops: .*cycle/);
}

function a_clock_has_at_most_255_inputs(test: Kunit): void {
  const inputs = (length: number) => Array.from({ length }, (_, index) => `input${index}`);
  KUNIT_EXPECT_EQ(test, clk_hw_get_num_parents(addMux(test, 'widest', inputs(255))), 255);
  expectThrown(
    test,
    () => clk_hw_register(null, makeMux({ name: 'wider', parent_names: inputs(256) })),
    /^RangeError: .*255/,
  );
}

export const limits = kunit_test_suite({
  name: 'clk-limits',
  test_cases: [
    KUNIT_CASE(a_cycle_of_parents_is_an_oops_that_names_it),
    KUNIT_CASE(a_request_that_goes_round_a_cycle_is_an_oops),
    KUNIT_CASE(a_clock_has_at_most_255_inputs),
  ],
});
