/** A driver that needs a clock is probed again when another has bound. The order is a kernel's with `fw_devlink=off`. */

import { KUNIT_ASSERT_EQ, KUNIT_CASE, KUNIT_EXPECT_STREQ, type Kunit, kunit_test_suite } from '../../kunit/index.ts';
import {
  type ClkHw,
  devm_clk_get_optional,
  devm_clk_hw_register,
  devm_of_clk_add_hw_provider,
  IS_ERR,
  of_clk_get,
  of_clk_hw_simple_get,
  PTR_ERR,
} from '../api/clk.ts';
import { of_overlay_apply_kunit, type PlatformDriver } from '../api/of.ts';
import { addDriver, addNodes, driverFor, found, nodeAt } from '../helpers/overlays.ts';

/** Needs the first of its `clocks`, if it has any, and provides a clock named after its device. */
function relayDriver(compatible: string, probes: string[]): PlatformDriver {
  return driverFor(compatible, (dev) => {
    const input = devm_clk_get_optional(dev, null);
    probes.push(IS_ERR(input) ? `${dev}:${found(input)}` : `${dev}`);
    if (IS_ERR(input)) return PTR_ERR(input);
    const hw: ClkHw = { init: { name: `${dev}_out`, ops: {} } };
    return devm_clk_hw_register(dev, hw) || devm_of_clk_add_hw_provider(dev, of_clk_hw_simple_get, hw);
  });
}

/** Registers a relay driver for each name in turn, and returns the probes that followed. */
function probeInOrder(test: Kunit, ...names: string[]): string {
  const probes: string[] = [];
  for (const name of names) addDriver(test, relayDriver(`test,${name}`, probes));
  return probes.join(' ');
}

function relay(name: string, properties = ''): string {
  return `${name}: ${name} { compatible = "test,${name}"; #clock-cells = <0>; ${properties} };`;
}

function a_chain_binds_from_the_top_whatever_the_order(test: Kunit): void {
  addNodes(test, relay('uart', 'clocks = <&pll>;') + relay('pll', 'clocks = <&osc>;') + relay('osc'));
  KUNIT_EXPECT_STREQ(
    test,
    probeInOrder(test, 'uart', 'pll', 'osc'),
    'uart:-EPROBE_DEFER pll:-EPROBE_DEFER osc uart:-EPROBE_DEFER pll uart',
  );
}

function a_disabled_provider_defers_nobody(test: Kunit): void {
  addNodes(test, relay('uart', 'clocks = <&osc>;') + relay('osc', 'status = "disabled";'));
  KUNIT_EXPECT_STREQ(test, probeInOrder(test, 'uart', 'osc'), 'uart');
}

function two_that_need_each_other_stay_unbound(test: Kunit): void {
  addNodes(test, relay('phy', 'clocks = <&cc>;') + relay('cc', 'clocks = <&phy>;'));
  KUNIT_EXPECT_STREQ(test, probeInOrder(test, 'phy', 'cc'), 'phy:-EPROBE_DEFER cc:-EPROBE_DEFER');
}

function an_assigned_clock_defers_before_the_driver_is_called(test: Kunit): void {
  addNodes(test, relay('uart', 'assigned-clocks = <&osc>; assigned-clock-rates = <1000>;') + relay('osc'));
  KUNIT_EXPECT_STREQ(test, probeInOrder(test, 'uart', 'osc'), 'osc uart');
}

function a_later_overlay_can_switch_the_provider_on(test: Kunit): void {
  addNodes(
    test,
    `osc: osc { compatible = "fixed-clock"; #clock-cells = <0>; clock-frequency = <32768>; status = "disabled"; };
     rtc { clocks = <&osc>; };`,
  );
  const rtc = nodeAt(test, '/rtc');
  KUNIT_EXPECT_STREQ(test, found(of_clk_get(rtc, 0)), '-ENOENT');
  KUNIT_ASSERT_EQ(test, of_overlay_apply_kunit(test, '/dts-v1/; /plugin/; &osc { status = "okay"; };'), 0);
  KUNIT_EXPECT_STREQ(test, found(of_clk_get(rtc, 0)), 'osc');
}

export const deferredProbe = kunit_test_suite({
  name: 'clk_of_deferred_probe',
  test_cases: [
    KUNIT_CASE(a_chain_binds_from_the_top_whatever_the_order),
    KUNIT_CASE(a_disabled_provider_defers_nobody),
    KUNIT_CASE(two_that_need_each_other_stay_unbound),
    KUNIT_CASE(an_assigned_clock_defers_before_the_driver_is_called),
    KUNIT_CASE(a_later_overlay_can_switch_the_provider_on),
  ],
});
