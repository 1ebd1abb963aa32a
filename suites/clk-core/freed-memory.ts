/** Pointers that outlive what they point at. The kernel clears none of them. */
import {
  KUNIT_ASSERT_EQ,
  KUNIT_ASSERT_NOT_ERR_OR_NULL,
  KUNIT_CASE,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_FALSE,
  KUNIT_EXPECT_STREQ,
  KUNIT_EXPECT_TRUE,
  type Kunit,
  kunit_add_action,
  kunit_release_action,
  kunit_test_suite,
} from '../../kunit/index.ts';
import { running } from '../../kunit/running-test.ts';
import {
  type ClkHw,
  clk_disable_unused,
  clk_get_parent,
  clk_get_rate,
  clk_get_sys,
  clk_has_parent,
  clk_hw_get_clk,
  clk_hw_get_name,
  clk_hw_get_parent_by_index,
  clk_hw_register,
  clk_hw_unregister,
  clk_notifier_register,
  clk_prepare,
  clk_put,
  clk_round_rate,
  clk_set_rate,
  clkdev_drop,
  clkdev_hw_create,
  devm_clk_get_optional_enabled_with_rate,
  devm_clk_hw_register,
  devm_clk_put,
  EACCES,
  NOTIFY_OK,
} from '../api/clk.ts';
import { device_release_driver, devm_pm_runtime_enable } from '../api/of.ts';
import { addPll, getClk } from '../helpers/clocks.ts';
import { addDevice } from '../helpers/devices.ts';
import { expectThrown } from '../helpers/thrown-by.ts';
import { needsModel } from '../releases.ts';
import { addCustom, counts } from './fixtures.ts';

const FREED = /^KernelOops: use after free: clock "pll"/;

function unregister(test: Kunit, hw: ClkHw): void {
  kunit_release_action(test, clk_hw_unregister, hw);
}

function expectPointedOut(test: Kunit, pattern: RegExp): void {
  KUNIT_EXPECT_TRUE(test, pattern.test(running(test).notices.splice(0).join()));
}

function the_providers_handle_goes_with_the_registration(test: Kunit): void {
  const pll = addPll(test, 'pll');
  unregister(test, pll);
  expectThrown(test, () => clk_get_rate(pll.clk), /^KernelOops: use after clk_unregister/);
  expectThrown(test, () => clk_hw_unregister(pll), /^KernelOops: use after clk_unregister/);
  expectThrown(test, () => clk_hw_get_name(pll), FREED);
}

function the_clock_goes_with_its_last_handle(test: Kunit): void {
  const pll = addPll(test, 'pll');
  const clk = clk_hw_get_clk(pll, 'late');
  unregister(test, pll);
  expectPointedOut(test, /"late" of clock "pll" outlives clk_unregister/);
  KUNIT_EXPECT_STREQ(test, clk_hw_get_name(pll), 'pll');
  clk_put(clk);
  expectThrown(test, () => clk_hw_get_name(pll), FREED);
}

function a_lookup_that_is_left_leads_to_freed_memory(test: Kunit): void {
  const pll = addPll(test, 'pll');
  kunit_add_action(test, clkdev_drop, clkdev_hw_create(pll, 'bus', null));
  unregister(test, pll);
  expectThrown(test, () => clk_get_sys(null, 'bus'), FREED);
}

function an_input_given_by_clk_hw_leads_to_freed_memory(test: Kunit): void {
  const [pll, other] = [addPll(test, 'pll'), addPll(test, 'other')];
  const gate = addCustom(test, 'gate', {}, { parent_hws: [pll] });
  unregister(test, pll);
  KUNIT_EXPECT_FALSE(test, clk_has_parent(gate.clk, other.clk));
  expectThrown(test, () => clk_hw_get_parent_by_index(gate, 0), FREED);
  expectThrown(test, () => clk_hw_register(null, { init: { name: 'unrelated', ops: {} } }), FREED);
}

function a_child_that_cannot_move_keeps_a_freed_parent(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 400 });
  const mux = addCustom(test, 'mux', { get_parent: () => 0 }, { parent_names: ['pll', 'spare'] });
  unregister(test, pll);
  expectPointedOut(test, /"pll" is freed while "mux" still has it/);
  KUNIT_EXPECT_EQ(test, clk_get_rate(mux.clk), 400);
  expectThrown(test, () => clk_prepare(mux.clk), FREED);
  expectThrown(test, () => clk_round_rate(mux.clk, 1), FREED);
  expectThrown(test, () => clk_get_parent(mux.clk), FREED);
}

function a_notifier_outlives_its_handle(test: Kunit): void {
  const pll = addPll(test, 'pll', { rate: 400 });
  const clk = clk_hw_get_clk(pll, 'listener');
  KUNIT_ASSERT_EQ(test, clk_notifier_register(clk, { notifier_call: () => NOTIFY_OK }), 0);
  clk_put(clk);
  expectThrown(test, () => clk_set_rate(pll.clk, 500), /^KernelOops: use after clk_put: a notifier/);
}

function put_leaves_a_with_rate_clock_running(test: Kunit): void {
  const pll = addPll(test, 'pll');
  kunit_add_action(test, clkdev_drop, clkdev_hw_create(pll, 'bus', null));
  const dev = addDevice(test, 'codec');
  const clk = devm_clk_get_optional_enabled_with_rate(dev, 'bus', 400);
  KUNIT_ASSERT_NOT_ERR_OR_NULL(test, clk);
  devm_clk_put(dev, clk);
  KUNIT_EXPECT_STREQ(test, counts(pll), '1/1');
  device_release_driver(dev);
  KUNIT_EXPECT_STREQ(test, counts(pll), '0/0');
  expectPointedOut(test, /through the freed handle/);
}

function a_held_clock_of_an_unbound_device_stops_the_sweep(test: Kunit): void {
  const dev = addDevice(test, 'provider');
  const hw = { init: { name: 'gone', ops: {} } };
  KUNIT_ASSERT_EQ(test, devm_pm_runtime_enable(dev) || devm_clk_hw_register(dev, hw), 0);
  const clk = getClk(test, hw);
  device_release_driver(dev);
  expectPointedOut(test, /outlives/);
  KUNIT_EXPECT_EQ(test, clk_disable_unused(), -EACCES);
  kunit_release_action(test, clk_put, clk);
  KUNIT_EXPECT_EQ(test, clk_disable_unused(), 0);
}

export const freedMemory = kunit_test_suite({
  name: 'clk-freed-memory',
  init: (test) => needsModel(test, 'a sure way to tell a use of freed memory'),
  test_cases: [
    KUNIT_CASE(the_providers_handle_goes_with_the_registration),
    KUNIT_CASE(the_clock_goes_with_its_last_handle),
    KUNIT_CASE(a_lookup_that_is_left_leads_to_freed_memory),
    KUNIT_CASE(an_input_given_by_clk_hw_leads_to_freed_memory),
    KUNIT_CASE(a_child_that_cannot_move_keeps_a_freed_parent),
    KUNIT_CASE(a_notifier_outlives_its_handle),
    KUNIT_CASE(put_leaves_a_with_rate_clock_running),
    KUNIT_CASE(a_held_clock_of_an_unbound_device_stops_the_sweep),
  ],
});
