/** Raspberry Pi firmware clocks, shared by two HDMI controllers and a camera. */

import { raspberryPiClockDriver } from '../../framework/drivers/raspberrypi/driver.ts';
import {
  ARM_CLK_ID,
  CORE_CLK_ID,
  M2MC_CLK_ID,
  RaspberryPiFirmware,
  type Tag,
} from '../../framework/drivers/raspberrypi/firmware.ts';
import {
  KUNIT_ASSERT_EQ,
  KUNIT_ASSERT_NOT_ERR_OR_NULL,
  KUNIT_CASE,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_FALSE,
  type Kunit,
  kunit_add_action,
  kunit_release_action,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  type Clk,
  clk_drop_range,
  clk_get_rate,
  clk_put,
  clk_round_rate,
  clk_set_max_rate,
  clk_set_min_rate,
  clk_set_rate,
  clockTree,
  EINVAL,
  GHZ,
  MHZ,
  of_clk_get_by_name,
} from '../api/clk.ts';
import { device_is_bound } from '../api/of.ts';
import { addDriver, addNodes, deviceAt, nodeAt } from '../helpers/overlays.ts';

const HDMI_CLOCKS = `clocks = <&fw ${M2MC_CLK_ID}>, <&fw ${CORE_CLK_ID}>; clock-names = "hdmi", "core";`;

const NODES = `
  fw: clocks { compatible = "raspberrypi,firmware-clocks"; #clock-cells = <1>; };
  cpu { clocks = <&fw ${ARM_CLK_ID}>; clock-names = "cpu"; };
  hdmi0 { ${HDMI_CLOCKS} };
  hdmi1 { ${HDMI_CLOCKS} };
  camera { clocks = <&fw ${CORE_CLK_ID}>; clock-names = "vpu"; };`;

type Test = Kunit<RaspberryPiFirmware>;

function probe(test: Test): RaspberryPiFirmware {
  addDriver(test, raspberryPiClockDriver(test.priv));
  return test.priv;
}

function clockOf(test: Test, path: string, name: string): Clk {
  const clk = of_clk_get_by_name(nodeAt(test, path), name);
  KUNIT_ASSERT_NOT_ERR_OR_NULL(test, clk);
  kunit_add_action(test, clk_put, clk);
  return clk;
}

function rates_are_never_cached(test: Test): void {
  const { arm } = probe(test);
  const cpu = clockOf(test, '/cpu', 'cpu');
  KUNIT_EXPECT_EQ(test, clk_get_rate(cpu), 1500 * MHZ);
  arm.rate = GHZ;
  KUNIT_EXPECT_EQ(test, clk_get_rate(cpu), GHZ);
  test.priv.refuses = 'GET_CLOCK_RATE';
  KUNIT_EXPECT_EQ(test, clk_get_rate(cpu), 0);
}

function the_cpu_gets_what_it_asks_for_within_the_limits_of_the_firmware(test: Test): void {
  const { arm } = probe(test);
  const cpu = clockOf(test, '/cpu', 'cpu');
  KUNIT_EXPECT_EQ(test, clk_set_rate(cpu, 900 * MHZ), 0);
  KUNIT_EXPECT_EQ(test, arm.rate, 900 * MHZ);
  KUNIT_EXPECT_EQ(test, clk_round_rate(cpu, MHZ), 600 * MHZ);
  KUNIT_EXPECT_EQ(test, clk_round_rate(cpu, 2 * GHZ), 1500 * MHZ);
}

function m2mc_is_raised_to_120_mhz_when_the_firmware_left_it_at_0(test: Test): void {
  KUNIT_ASSERT_EQ(test, test.priv.m2mc.rate, 0);
  KUNIT_EXPECT_EQ(test, probe(test).m2mc.rate, 120 * MHZ);
}

function m2mc_is_left_alone_under_a_screen_that_the_firmware_lit(test: Test): void {
  test.priv.m2mc.rate = 150 * MHZ;
  KUNIT_EXPECT_EQ(test, probe(test).m2mc.rate, 150 * MHZ);
}

function no_consumer_takes_m2mc_below_120_mhz(test: Test): void {
  const { m2mc } = probe(test);
  const hdmi = clockOf(test, '/hdmi0', 'hdmi');
  KUNIT_EXPECT_EQ(test, clk_set_rate(hdmi, 25 * MHZ), 0);
  KUNIT_EXPECT_EQ(test, clk_set_min_rate(hdmi, 25 * MHZ), 0);
  KUNIT_EXPECT_EQ(test, clk_set_max_rate(hdmi, 100 * MHZ), -EINVAL);
  KUNIT_EXPECT_EQ(test, m2mc.rate, 120 * MHZ);
}

function only_a_minimum_raises_a_shared_clock(test: Test, name: string): void {
  probe(test);
  const clk = clockOf(test, '/hdmi0', name);
  KUNIT_ASSERT_EQ(test, clk_set_min_rate(clk, 250 * MHZ), 0);
  KUNIT_EXPECT_EQ(test, clk_set_rate(clk, 500 * MHZ), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), 250 * MHZ);
}

function m2mc_follows_the_more_demanding_screen(test: Test): void {
  const { m2mc } = probe(test);
  const [hdmi0, hdmi1] = [clockOf(test, '/hdmi0', 'hdmi'), clockOf(test, '/hdmi1', 'hdmi')];
  const rateAfter = (clk: Clk, mhz: number): number => clk_set_min_rate(clk, mhz * MHZ) || m2mc.rate / MHZ;
  KUNIT_EXPECT_EQ(test, rateAfter(hdmi0, 150), 150);
  KUNIT_EXPECT_EQ(test, rateAfter(hdmi1, 600), 600);
  KUNIT_EXPECT_EQ(test, rateAfter(hdmi0, 300), 600);
  KUNIT_EXPECT_EQ(test, rateAfter(hdmi1, 0), 300);
  KUNIT_EXPECT_EQ(test, rateAfter(hdmi0, 0), 120);
}

function core_falls_step_by_step_as_screens_and_camera_let_go(test: Test): void {
  const { core } = probe(test);
  const [hdmi0, hdmi1] = [clockOf(test, '/hdmi0', 'core'), clockOf(test, '/hdmi1', 'core')];
  const camera = clockOf(test, '/camera', 'vpu');
  KUNIT_ASSERT_EQ(test, clk_set_min_rate(camera, 250 * MHZ), 0);
  KUNIT_ASSERT_EQ(test, clk_set_min_rate(hdmi0, 550 * MHZ), 0);
  KUNIT_ASSERT_EQ(test, clk_set_min_rate(hdmi1, 300 * MHZ), 0);
  KUNIT_EXPECT_EQ(test, core.rate, 550 * MHZ);
  KUNIT_EXPECT_EQ(test, clk_drop_range(hdmi0), 0);
  KUNIT_EXPECT_EQ(test, core.rate, 300 * MHZ);
  kunit_release_action(test, clk_put, hdmi1);
  KUNIT_EXPECT_EQ(test, core.rate, 250 * MHZ);
  KUNIT_EXPECT_EQ(test, clk_set_min_rate(camera, 0), 0);
  KUNIT_EXPECT_EQ(test, core.rate, 200 * MHZ);
}

function the_probe_fails_whole_if_the_firmware_refuses(test: Test, tag: Tag): void {
  test.priv.refuses = tag;
  probe(test);
  KUNIT_EXPECT_FALSE(test, device_is_bound(deviceAt(test, '/clocks')));
  KUNIT_EXPECT_EQ(test, clockTree().length, 0);
}

const NEEDED_TO_PROBE: readonly Tag[] = ['GET_MIN_CLOCK_RATE', 'GET_MAX_CLOCK_RATE', 'SET_CLOCK_RATE'];

export const raspberryPi = kunit_test_suite<RaspberryPiFirmware>({
  name: 'clk_raspberrypi',
  init(test) {
    addNodes(test, NODES);
    test.priv = new RaspberryPiFirmware();
  },
  test_cases: [
    KUNIT_CASE(rates_are_never_cached),
    KUNIT_CASE(the_cpu_gets_what_it_asks_for_within_the_limits_of_the_firmware),
    KUNIT_CASE(m2mc_is_raised_to_120_mhz_when_the_firmware_left_it_at_0),
    KUNIT_CASE(m2mc_is_left_alone_under_a_screen_that_the_firmware_lit),
    KUNIT_CASE(no_consumer_takes_m2mc_below_120_mhz),
    KUNIT_CASE_PARAM(only_a_minimum_raises_a_shared_clock, ['core', 'hdmi'], String),
    KUNIT_CASE(m2mc_follows_the_more_demanding_screen),
    KUNIT_CASE(core_falls_step_by_step_as_screens_and_camera_let_go),
    KUNIT_CASE_PARAM(the_probe_fails_whole_if_the_firmware_refuses, NEEDED_TO_PROBE, String),
  ],
});
