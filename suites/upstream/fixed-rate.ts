/** The kernel's suites for the fixed-rate clock. */
import {
  KUNIT_ASSERT_EQ,
  KUNIT_ASSERT_NOT_ERR_OR_NULL,
  KUNIT_CASE,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_STREQ,
  KUNIT_EXPECT_TRUE,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  type Clk,
  type ClkHw,
  clk_get_accuracy,
  clk_get_kunit,
  clk_get_parent,
  clk_get_rate,
  clk_hw_get_clk_prepared_enabled_kunit,
  clk_hw_get_name,
  clk_hw_register_fixed_rate,
  clk_hw_register_fixed_rate_with_accuracy,
  clk_is_match,
  clk_prepare_enable_kunit,
  MHZ,
} from '../api/clk.ts';
import { of_overlay_apply_kunit } from '../api/of.ts';
import { addFixed, getClk, managed } from '../helpers/clocks.ts';
import { probedDevice } from '../helpers/devices.ts';

function runningRate(test: Kunit, hw: ClkHw): number {
  const clk = clk_hw_get_clk_prepared_enabled_kunit(test, hw, 'consumer');
  KUNIT_ASSERT_NOT_ERR_OR_NULL(test, clk);
  return clk_get_rate(clk);
}

function addAccurate(test: Kunit, name: string, parent: string | null, accuracy: number): ClkHw {
  return managed(test, clk_hw_register_fixed_rate_with_accuracy(null, name, parent, 0, 0, accuracy));
}

function clk_fixed_rate_rate_test(test: Kunit): void {
  const hw = managed(test, clk_hw_register_fixed_rate(null, 'rtc', null, 0, 32_768));
  KUNIT_EXPECT_EQ(test, runningRate(test, hw), 32_768);
}

function clk_fixed_rate_accuracy_test(test: Kunit): void {
  KUNIT_EXPECT_EQ(test, clk_get_accuracy(getClk(test, addAccurate(test, 'rtc', null, 20_000))), 20_000);
}

export const fixedRate = kunit_test_suite({
  name: 'clk_fixed_rate',
  test_cases: [KUNIT_CASE(clk_fixed_rate_rate_test), KUNIT_CASE(clk_fixed_rate_accuracy_test)],
});

const BOARD = `
/dts-v1/;
/plugin/;

&{/} {
  tcxo: tcxo-clock {
    compatible = "fixed-clock";
    #clock-cells = <0>;
    clock-frequency = <19200000>;
    clock-accuracy = <500>;
  };

  modem {
    compatible = "test,modem";
    clocks = <&tcxo>;
  };
};`;

function modemClock(test: Kunit): Clk {
  KUNIT_ASSERT_EQ(test, of_overlay_apply_kunit(test, BOARD), 0);
  const clk = clk_get_kunit(test, probedDevice(test, 'test,modem'), null);
  KUNIT_ASSERT_NOT_ERR_OR_NULL(test, clk);
  return clk;
}

function clk_fixed_rate_of_probe_test(test: Kunit): void {
  const clk = modemClock(test);
  KUNIT_ASSERT_EQ(test, clk_prepare_enable_kunit(test, clk), 0);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), 19_200_000);
}

function clk_fixed_rate_of_accuracy_test(test: Kunit): void {
  KUNIT_EXPECT_EQ(test, clk_get_accuracy(modemClock(test)), 500);
}

export const fixedRateOf = kunit_test_suite({
  name: 'clk_fixed_rate_of',
  test_cases: [KUNIT_CASE(clk_fixed_rate_of_probe_test), KUNIT_CASE(clk_fixed_rate_of_accuracy_test)],
});

function clk_fixed_rate_parent_test(test: Kunit): void {
  const parent = addFixed(test, 'xtal', 24 * MHZ);
  KUNIT_EXPECT_STREQ(test, clk_hw_get_name(parent), 'xtal');
  const hw = managed(test, clk_hw_register_fixed_rate(null, 'rtc', 'xtal', 0, 32_768));
  KUNIT_EXPECT_TRUE(test, clk_is_match(clk_get_parent(getClk(test, hw)), getClk(test, parent)));
}

function clk_fixed_rate_parent_rate_test(test: Kunit): void {
  addFixed(test, 'xtal', 24 * MHZ);
  const hw = managed(test, clk_hw_register_fixed_rate(null, 'rtc', 'xtal', 0, 32_768));
  KUNIT_EXPECT_EQ(test, runningRate(test, hw), 32_768);
}

function clk_fixed_rate_parent_accuracy_test(test: Kunit): void {
  addAccurate(test, 'xtal', null, 50_000);
  KUNIT_EXPECT_EQ(test, clk_get_accuracy(getClk(test, addAccurate(test, 'rtc', 'xtal', 20_000))), 20_000);
}

export const fixedRateParent = kunit_test_suite({
  name: 'clk_fixed_rate_parent',
  test_cases: [
    KUNIT_CASE(clk_fixed_rate_parent_test),
    KUNIT_CASE(clk_fixed_rate_parent_rate_test),
    KUNIT_CASE(clk_fixed_rate_parent_accuracy_test),
  ],
});
