/** The fields of a `clk_parent_data`, and which of them wins: `hw`, then `fw_name`, then `index`, then `name`. */
import {
  KUNIT_ARRAY_PARAM_DESC,
  KUNIT_ASSERT_EQ,
  KUNIT_ASSERT_NOT_ERR_OR_NULL,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_PTR_EQ,
  type Kunit,
  kunit_test_suite,
} from '../../../kunit/index.ts';
import {
  __clk_get_hw,
  type Clk,
  type ClkHw,
  type ClkParentData,
  clk_get_kunit,
  clk_hw_get_parent,
  type ErrPtr,
  of_clk_get_kunit,
  of_clk_hw_register_kunit,
} from '../../api/clk.ts';
import { type Device, of_find_compatible_node, of_node_put_kunit, of_overlay_apply_kunit } from '../../api/of.ts';
import { addClock, addPll } from '../../helpers/clocks.ts';
import { probedDevice } from '../../helpers/devices.ts';
import { makeMux } from '../../helpers/mux.ts';

const BOARD = `
/dts-v1/;
/plugin/;

&{/} {
  xtal: xtal-clock {
    compatible = "fixed-clock";
    #clock-cells = <0>;
    clock-frequency = <24000000>;
    clock-output-names = "osc24m";
  };

  rtc: rtc-clock {
    compatible = "fixed-clock";
    #clock-cells = <0>;
    clock-frequency = <32768>;
    clock-output-names = "osc32k";
  };

  clock-controller {
    compatible = "test,clock-controller";
    #clock-cells = <1>;
    clocks = <&xtal>, <&rtc>;
    clock-names = "main", "sleep";
  };
};`;

const CONTROLLER = 'test,clock-controller';

function childOf(parent: ClkParentData): ClkHw {
  return makeMux({ name: 'child', parent_data: [parent] });
}

function expectParent(test: Kunit, child: ClkHw, wanted: Clk | ErrPtr | null): void {
  KUNIT_ASSERT_NOT_ERR_OR_NULL(test, wanted);
  KUNIT_EXPECT_PTR_EQ(test, clk_hw_get_parent(child), __clk_get_hw(wanted));
}

// Wherever a field has to lose, it names the other oscillator.
const WAYS_TO_XTAL = [
  { desc: 'clk_parent_data_of_index_test', parent: { index: 0 } },
  { desc: 'clk_parent_data_of_fwname_test', parent: { fw_name: 'main' } },
  { desc: 'clk_parent_data_of_name_test', parent: { index: -1, name: 'osc24m' } },
  { desc: 'clk_parent_data_of_fwname_name_test', parent: { fw_name: 'main', name: 'osc32k' } },
  { desc: 'clk_parent_data_of_index_name_priority_test', parent: { index: 0, name: 'osc32k' } },
  { desc: 'clk_parent_data_of_index_fwname_name_priority_test', parent: { fw_name: 'main', index: 1, name: 'osc32k' } },
];

function clk_register_clk_parent_data_of_test(test: Kunit, { parent }: (typeof WAYS_TO_XTAL)[number]): void {
  KUNIT_ASSERT_EQ(test, of_overlay_apply_kunit(test, BOARD), 0);
  const np = of_find_compatible_node(null, null, CONTROLLER);
  KUNIT_ASSERT_NOT_ERR_OR_NULL(test, np);
  of_node_put_kunit(test, np);
  const child = childOf(parent);
  KUNIT_ASSERT_EQ(test, of_clk_hw_register_kunit(test, np, child), 0);
  expectParent(test, child, of_clk_get_kunit(test, np, 0));
}

export const parentDataOfNode = kunit_test_suite({
  name: 'clk_register_clk_parent_data_of',
  test_cases: [KUNIT_CASE_PARAM(clk_register_clk_parent_data_of_test, KUNIT_ARRAY_PARAM_DESC(WAYS_TO_XTAL, 'desc'))],
});

function controller(test: Kunit): Device {
  KUNIT_ASSERT_EQ(test, of_overlay_apply_kunit(test, BOARD), 0);
  return probedDevice(test, CONTROLLER);
}

const WAYS_TO_RTC = [
  { desc: 'clk_parent_data_device_index_test', parent: { index: 1 } },
  { desc: 'clk_parent_data_device_fwname_test', parent: { fw_name: 'sleep' } },
  { desc: 'clk_parent_data_device_name_test', parent: { index: -1, name: 'osc32k' } },
  { desc: 'clk_parent_data_device_fwname_name_test', parent: { fw_name: 'sleep', name: 'osc24m' } },
  { desc: 'clk_parent_data_device_index_name_priority_test', parent: { index: 1, name: 'osc24m' } },
  {
    desc: 'clk_parent_data_device_index_fwname_name_priority_test',
    parent: { fw_name: 'sleep', index: 0, name: 'osc24m' },
  },
];

function clk_register_clk_parent_data_device_test(test: Kunit, { parent }: (typeof WAYS_TO_RTC)[number]): void {
  const dev = controller(test);
  expectParent(test, addClock(test, childOf(parent), dev), clk_get_kunit(test, dev, 'sleep'));
}

const RIVALS_TO_HW = [
  { desc: 'clk_parent_data_device_hw_index_test', rival: { index: -1 } },
  { desc: 'clk_parent_data_device_hw_fwname_test', rival: { fw_name: 'sleep' } },
  { desc: 'clk_parent_data_device_hw_name_test', rival: { index: -1, name: 'osc32k' } },
  { desc: 'clk_parent_data_device_hw_fwname_name_test', rival: { fw_name: 'sleep', name: 'osc24m' } },
  { desc: 'clk_parent_data_device_hw_index_priority_test', rival: { index: 0 } },
  {
    desc: 'clk_parent_data_device_hw_index_fwname_name_priority_test',
    rival: { fw_name: 'sleep', index: 0, name: 'osc24m' },
  },
];

function clk_register_clk_parent_data_device_hw_test(test: Kunit, { rival }: (typeof RIVALS_TO_HW)[number]): void {
  const dev = controller(test);
  const hw = addPll(test, 'pll', { dev });
  KUNIT_EXPECT_PTR_EQ(test, clk_hw_get_parent(addClock(test, childOf({ ...rival, hw }), dev)), hw);
}

export const parentDataOfDevice = kunit_test_suite({
  name: 'clk_register_clk_parent_data_device',
  test_cases: [
    KUNIT_CASE_PARAM(clk_register_clk_parent_data_device_test, KUNIT_ARRAY_PARAM_DESC(WAYS_TO_RTC, 'desc')),
    KUNIT_CASE_PARAM(clk_register_clk_parent_data_device_hw_test, KUNIT_ARRAY_PARAM_DESC(RIVALS_TO_HW, 'desc')),
  ],
});
