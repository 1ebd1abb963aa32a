/** A clock remembers the device and the node that it was registered with. */

import { KUNIT_ASSERT_EQ, KUNIT_CASE, KUNIT_EXPECT_PTR_EQ, type Kunit, kunit_test_suite } from '../../kunit/index.ts';
import { type ClkHw, clk_hw_get_dev, clk_hw_get_of_node, of_clk_hw_register_kunit } from '../api/clk.ts';
import type { Device, DeviceNode } from '../api/of.ts';
import { addClock } from '../helpers/clocks.ts';
import { addDevice, probedDevice } from '../helpers/devices.ts';
import { addNodes, nodeAt } from '../helpers/overlays.ts';

function newClock(): ClkHw {
  return { init: { name: 'clock', ops: {} } };
}

function addControllerNode(test: Kunit): DeviceNode {
  addNodes(test, 'controller { compatible = "test,controller"; #clock-cells = <0>; };');
  return nodeAt(test, '/controller');
}

function expectOwners(test: Kunit, hw: ClkHw, dev: Device | null, np: DeviceNode | null): void {
  KUNIT_EXPECT_PTR_EQ(test, clk_hw_get_dev(hw), dev);
  KUNIT_EXPECT_PTR_EQ(test, clk_hw_get_of_node(hw), np);
}

function clk_hw_register_dev_get_dev_returns_dev(test: Kunit): void {
  const np = addControllerNode(test);
  const dev = probedDevice(test, 'test,controller');
  expectOwners(test, addClock(test, newClock(), dev), dev, np);
}

function clk_hw_register_dev_no_node_get_dev_returns_dev(test: Kunit): void {
  const dev = addDevice(test, 'controller');
  expectOwners(test, addClock(test, newClock(), dev), dev, null);
}

function clk_hw_register_NULL_get_dev_of_node_returns_NULL(test: Kunit): void {
  expectOwners(test, addClock(test, newClock()), null, null);
}

function of_clk_hw_register_node_get_of_node_returns_node(test: Kunit): void {
  const np = addControllerNode(test);
  const hw = newClock();
  KUNIT_ASSERT_EQ(test, of_clk_hw_register_kunit(test, np, hw), 0);
  expectOwners(test, hw, null, np);
}

function of_clk_hw_register_NULL_get_of_node_returns_NULL(test: Kunit): void {
  const hw = newClock();
  KUNIT_ASSERT_EQ(test, of_clk_hw_register_kunit(test, null, hw), 0);
  expectOwners(test, hw, null, null);
}

export const devOfNode = kunit_test_suite({
  name: 'clk_hw_get_dev_of_node_test_suite',
  test_cases: [
    KUNIT_CASE(clk_hw_register_dev_get_dev_returns_dev),
    KUNIT_CASE(clk_hw_register_dev_no_node_get_dev_returns_dev),
    KUNIT_CASE(clk_hw_register_NULL_get_dev_of_node_returns_NULL),
    KUNIT_CASE(of_clk_hw_register_node_get_of_node_returns_node),
    KUNIT_CASE(of_clk_hw_register_NULL_get_of_node_returns_NULL),
  ],
});
