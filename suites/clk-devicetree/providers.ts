/** What a provider answers, and what a consumer gets while there is none. */

import {
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_PTR_EQ,
  KUNIT_EXPECT_STREQ,
  type Kunit,
  kunit_release_action,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  type ClkHw,
  clk_hw_get_of_node,
  devm_clk_hw_register,
  devm_of_clk_add_hw_provider,
  ENODEV,
  ENOENT,
  ERR_PTR,
  MHZ,
  of_clk_add_provider,
  of_clk_del_provider,
  of_clk_get,
  of_clk_get_from_provider,
  of_clk_hw_simple_get,
  of_clk_src_onecell_get,
  of_clk_src_simple_get,
} from '../api/clk.ts';
import {
  type DeviceNode,
  device_release_driver,
  kunit_platform_device_add,
  kunit_platform_device_alloc,
  PLATFORM_DEVID_NONE,
} from '../api/of.ts';
import { addFixed } from '../helpers/clocks.ts';
import { addDevice, probedDevice } from '../helpers/devices.ts';
import { addNodes, addProvider, deviceAt, found, nodeAt } from '../helpers/overlays.ts';

/** Returns a consumer whose `clocks` are the first three outputs of `/cc`. */
function addController(test: Kunit, status = 'okay'): DeviceNode {
  addNodes(
    test,
    `cc: cc { compatible = "test,cc"; #clock-cells = <1>; status = "${status}"; };
     consumer { clocks = <&cc 0>, <&cc 1>, <&cc 2>; };`,
  );
  return nodeAt(test, '/consumer');
}

function outputs(consumer: DeviceNode): string {
  return [0, 1, 2].map((index) => found(of_clk_get(consumer, index))).join(' ');
}

const ALL_DEFERRED = '-EPROBE_DEFER -EPROBE_DEFER -EPROBE_DEFER';

function a_simple_provider_ignores_the_cells(test: Kunit): void {
  const consumer = addController(test);
  addProvider(test, '/cc', addFixed(test, 'only', MHZ));
  KUNIT_EXPECT_STREQ(test, outputs(consumer), 'only only only');
}

function a_one_cell_provider_refuses_a_cell_past_its_list(test: Kunit): void {
  const consumer = addController(test);
  addProvider(test, '/cc', [addFixed(test, 'bus', MHZ), addFixed(test, 'cpu', MHZ)]);
  KUNIT_EXPECT_STREQ(test, outputs(consumer), 'bus cpu -EINVAL');
}

function a_gap_in_the_list_is_a_null_clock_or_the_error_put_there(test: Kunit): void {
  const consumer = addController(test);
  addProvider(test, '/cc', [null, ERR_PTR(-ENODEV), addFixed(test, 'bus', MHZ)]);
  KUNIT_EXPECT_STREQ(test, outputs(consumer), 'null -ENODEV bus');
}

function an_old_style_provider_answers_with_handles(test: Kunit): void {
  const consumer = addController(test);
  const cc = nodeAt(test, '/cc');
  const { clk } = addFixed(test, 'bus', MHZ);
  KUNIT_ASSERT_EQ(test, of_clk_add_provider(cc, of_clk_src_onecell_get, { clks: [clk, null] }), 0);
  KUNIT_EXPECT_STREQ(test, outputs(consumer), 'bus null -EINVAL');
  of_clk_del_provider(cc);

  KUNIT_ASSERT_EQ(test, of_clk_add_provider(cc, of_clk_src_simple_get, clk), 0);
  KUNIT_EXPECT_STREQ(test, outputs(consumer), 'bus bus bus');
  of_clk_del_provider(cc);
}

function the_newest_provider_on_a_node_that_has_the_clock_answers(test: Kunit): void {
  const consumer = addController(test);
  addProvider(test, '/cc', [addFixed(test, 'early0', MHZ), addFixed(test, 'early1', MHZ)]);
  addProvider(test, '/cc', [addFixed(test, 'late0', MHZ), ERR_PTR(-ENOENT), ERR_PTR(-ENOENT)]);
  KUNIT_EXPECT_STREQ(test, outputs(consumer), 'late0 early1 -EINVAL');
  kunit_release_action(test, of_clk_del_provider, nodeAt(test, '/cc'));
  KUNIT_EXPECT_STREQ(test, outputs(consumer), 'early0 early1 -EINVAL');
}

function a_consumer_is_deferred_before_and_after_the_provider(test: Kunit): void {
  const consumer = addController(test);
  KUNIT_EXPECT_STREQ(test, outputs(consumer), ALL_DEFERRED);
  addProvider(test, '/cc', addFixed(test, 'bus', MHZ));
  kunit_release_action(test, of_clk_del_provider, nodeAt(test, '/cc'));
  KUNIT_EXPECT_STREQ(test, outputs(consumer), ALL_DEFERRED);
}

function a_provider_that_is_switched_off_is_never_waited_for(test: Kunit, status: string): void {
  const consumer = addController(test, status);
  KUNIT_EXPECT_STREQ(test, found(of_clk_get(consumer, 0)), '-ENOENT');
  addProvider(test, '/cc', addFixed(test, 'bus', MHZ));
  KUNIT_EXPECT_STREQ(test, found(of_clk_get(consumer, 0)), '-ENOENT');
}

function a_specifier_reaches_the_provider_with_no_consumer_node(test: Kunit): void {
  addController(test);
  addProvider(test, '/cc', [null, addFixed(test, 'cpu', MHZ)]);
  KUNIT_EXPECT_STREQ(test, found(of_clk_get_from_provider({ np: nodeAt(test, '/cc'), args: [1] })), 'cpu');
  KUNIT_EXPECT_STREQ(test, found(of_clk_get_from_provider(null)), '-EINVAL');
}

function a_driver_with_no_node_may_still_add_a_provider(test: Kunit): void {
  const bus = addFixed(test, 'bus', MHZ);
  KUNIT_EXPECT_EQ(test, devm_of_clk_add_hw_provider(addDevice(test, 'cc'), of_clk_hw_simple_get, bus), 0);
}

function a_managed_provider_goes_with_its_driver(test: Kunit): void {
  const consumer = addController(test);
  const bus = addFixed(test, 'bus', MHZ);
  const dev = probedDevice(test, 'test,cc');
  KUNIT_ASSERT_EQ(test, devm_of_clk_add_hw_provider(dev, of_clk_hw_simple_get, bus), 0);
  KUNIT_EXPECT_STREQ(test, outputs(consumer), 'bus bus bus');
  device_release_driver(dev);
  KUNIT_EXPECT_STREQ(test, outputs(consumer), ALL_DEFERRED);
}

function a_cell_of_a_multi_function_device_uses_its_parents_node(test: Kunit): void {
  const consumer = addController(test);
  const cell = kunit_platform_device_alloc(test, 'cc-clocks', PLATFORM_DEVID_NONE);
  cell.dev.parent = deviceAt(test, '/cc');
  KUNIT_ASSERT_EQ(test, kunit_platform_device_add(test, cell), 0);
  const hw: ClkHw = { init: { name: 'rtc', ops: {} } };
  KUNIT_ASSERT_EQ(test, devm_clk_hw_register(cell.dev, hw), 0);
  KUNIT_ASSERT_EQ(test, devm_of_clk_add_hw_provider(cell.dev, of_clk_hw_simple_get, hw), 0);
  KUNIT_EXPECT_PTR_EQ(test, clk_hw_get_of_node(hw), nodeAt(test, '/cc'));
  KUNIT_EXPECT_STREQ(test, outputs(consumer), 'rtc rtc rtc');
}

export const providers = kunit_test_suite({
  name: 'clk_of_providers',
  test_cases: [
    KUNIT_CASE(a_simple_provider_ignores_the_cells),
    KUNIT_CASE(a_one_cell_provider_refuses_a_cell_past_its_list),
    KUNIT_CASE(a_gap_in_the_list_is_a_null_clock_or_the_error_put_there),
    KUNIT_CASE(an_old_style_provider_answers_with_handles),
    KUNIT_CASE(the_newest_provider_on_a_node_that_has_the_clock_answers),
    KUNIT_CASE(a_consumer_is_deferred_before_and_after_the_provider),
    KUNIT_CASE_PARAM(a_provider_that_is_switched_off_is_never_waited_for, ['disabled', 'fail'], String),
    KUNIT_CASE(a_specifier_reaches_the_provider_with_no_consumer_node),
    KUNIT_CASE(a_driver_with_no_node_may_still_add_a_provider),
    KUNIT_CASE(a_managed_provider_goes_with_its_driver),
    KUNIT_CASE(a_cell_of_a_multi_function_device_uses_its_parents_node),
  ],
});
