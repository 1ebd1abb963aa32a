/** The SDM845's serial clock. Each case holds what the framework believes against what the chip puts out. */

import { Sdm845Chip, XO_RATE } from '../../framework/drivers/sdm845/chip.ts';
import { GCC_QUPV3_WRAP0_S0_CLK, GPLL0_OUT_EVEN, gccSdm845Driver } from '../../framework/drivers/sdm845/driver.ts';
import {
  KUNIT_ASSERT_EQ,
  KUNIT_ASSERT_NOT_ERR_OR_NULL,
  KUNIT_CASE,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_FALSE,
  KUNIT_EXPECT_STREQ,
  KUNIT_EXPECT_TRUE,
  type Kunit,
  kunit_expect_warning,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  __clk_get_name,
  __clk_is_enabled,
  type Clk,
  clk_disable_unprepare,
  clk_get_parent,
  clk_get_rate,
  clk_prepare_enable,
  clk_prepare_enable_kunit,
  clk_round_rate,
  clk_set_parent,
  clk_set_rate,
  ETIMEDOUT,
  GHZ,
  MHZ,
  of_clk_get_kunit,
} from '../api/clk.ts';
import { addDriver, addNodes, nodeAt } from '../helpers/overlays.ts';

const NODES = `
  xo: xo { compatible = "fixed-clock"; #clock-cells = <0>; clock-frequency = <${XO_RATE}>; };
  gcc: gcc { compatible = "qcom,gcc-sdm845"; #clock-cells = <1>; clocks = <&xo>; clock-names = "xo"; };
  serial { clocks = <&gcc ${GCC_QUPV3_WRAP0_S0_CLK}>, <&gcc ${GPLL0_OUT_EVEN}>; };`;

interface Fixture {
  readonly chip: Sdm845Chip;
  readonly serial: Clk;
}

function clockOfSerial(test: Kunit, index: number): Clk {
  const clk = of_clk_get_kunit(test, nodeAt(test, '/serial'), index);
  KUNIT_ASSERT_NOT_ERR_OR_NULL(test, clk);
  return clk;
}

const sourceOf = (serial: Clk): string | null => __clk_get_name(clk_get_parent(clk_get_parent(serial)));

const TABLE = [
  { rate: 7_372_800, source: 'gpll0_out_even' },
  { rate: 19_200_000, source: 'xo' },
  { rate: 48 * MHZ, source: 'gpll0_out_even' },
  { rate: 100 * MHZ, source: 'gpll0_out_even' },
  { rate: 128 * MHZ, source: 'gpll0' },
];

function runs_at(test: Kunit<Fixture>, { rate, source }: (typeof TABLE)[number]): void {
  const { chip, serial } = test.priv;
  KUNIT_ASSERT_EQ(test, clk_set_rate(serial, rate), 0);
  KUNIT_ASSERT_EQ(test, clk_prepare_enable_kunit(test, serial), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(serial), rate);
  KUNIT_EXPECT_EQ(test, chip.serialRate, rate);
  KUNIT_EXPECT_STREQ(test, sourceOf(serial), source);
}

function a_request_rounds_up_to_the_table(test: Kunit<Fixture>): void {
  const { serial } = test.priv;
  KUNIT_EXPECT_EQ(test, clk_round_rate(serial, 16 * 115_200), 7_372_800);
  KUNIT_EXPECT_EQ(test, clk_round_rate(serial, 48 * MHZ + 1), 100 * MHZ);
  KUNIT_EXPECT_EQ(test, clk_round_rate(serial, GHZ), 128 * MHZ);
}

function the_gate_starts_and_stops_the_pll(test: Kunit<Fixture>): void {
  const { chip, serial } = test.priv;
  KUNIT_ASSERT_EQ(test, clk_set_rate(serial, 48 * MHZ), 0);
  KUNIT_EXPECT_EQ(test, chip.pllRate, 0);
  KUNIT_ASSERT_EQ(test, clk_prepare_enable(serial), 0);
  KUNIT_EXPECT_EQ(test, chip.pllRate, 600 * MHZ);
  KUNIT_EXPECT_TRUE(test, __clk_is_enabled(serial));
  clk_disable_unprepare(serial);
  KUNIT_EXPECT_EQ(test, chip.serialRate, 0);
  KUNIT_EXPECT_EQ(test, chip.pllRate, 0);
}

// The chip stalls, and the driver warns, unless both sources run during a switch.
function a_running_clock_changes_source_without_stalling(test: Kunit<Fixture>): void {
  const { chip, serial } = test.priv;
  KUNIT_ASSERT_EQ(test, clk_prepare_enable_kunit(test, serial), 0);
  for (const rate of [128 * MHZ, 7_372_800, 100 * MHZ, XO_RATE]) {
    KUNIT_EXPECT_EQ(test, clk_set_rate(serial, rate), 0);
    KUNIT_EXPECT_EQ(test, chip.serialRate, rate);
  }
  KUNIT_EXPECT_EQ(test, chip.pllRate, 0);
}

function a_change_of_parent_keeps_the_divider(test: Kunit<Fixture>): void {
  const { chip, serial } = test.priv;
  KUNIT_ASSERT_EQ(test, clk_set_rate(serial, 128 * MHZ), 0);
  KUNIT_ASSERT_EQ(test, clk_prepare_enable_kunit(test, serial), 0);
  KUNIT_EXPECT_EQ(test, clk_set_parent(clk_get_parent(serial), clockOfSerial(test, 1)), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(serial), 64 * MHZ);
  KUNIT_EXPECT_EQ(test, chip.serialRate, 64 * MHZ);
}

function a_dead_pll_fails_the_enable(test: Kunit<Fixture>): void {
  const { chip, serial } = test.priv;
  chip.pllIsDead = true;
  KUNIT_ASSERT_EQ(test, clk_set_rate(serial, 48 * MHZ), 0);
  kunit_expect_warning(test, 'gpll0 did not start');
  KUNIT_EXPECT_EQ(test, clk_prepare_enable_kunit(test, serial), -ETIMEDOUT);
  KUNIT_EXPECT_FALSE(test, __clk_is_enabled(serial));
}

function a_generator_whose_source_has_died_cannot_leave_it(test: Kunit<Fixture>): void {
  const { chip, serial } = test.priv;
  KUNIT_ASSERT_EQ(test, clk_set_rate(serial, 48 * MHZ), 0);
  KUNIT_ASSERT_EQ(test, clk_prepare_enable_kunit(test, serial), 0);
  chip.pllIsDead = true;
  kunit_expect_warning(test, 'did not update');
  // The framework drops the driver's error, so only the warning tells.
  KUNIT_EXPECT_EQ(test, clk_set_rate(serial, XO_RATE), 0);
  KUNIT_EXPECT_EQ(test, chip.serialRate, 0);
}

export const sdm845Serial = kunit_test_suite<Fixture>({
  name: 'gcc_sdm845_serial',
  init(test) {
    const chip = new Sdm845Chip();
    addNodes(test, NODES);
    addDriver(test, gccSdm845Driver(chip));
    test.priv = { chip, serial: clockOfSerial(test, 0) };
  },
  test_cases: [
    KUNIT_CASE_PARAM(runs_at, TABLE, ({ rate }) => `${rate / MHZ} MHz`),
    KUNIT_CASE(a_request_rounds_up_to_the_table),
    KUNIT_CASE(the_gate_starts_and_stops_the_pll),
    KUNIT_CASE(a_running_clock_changes_source_without_stalling),
    KUNIT_CASE(a_change_of_parent_keeps_the_divider),
    KUNIT_CASE(a_dead_pll_fails_the_enable),
    KUNIT_CASE(a_generator_whose_source_has_died_cannot_leave_it),
  ],
});
