/** What kernels later than 6.12 have added. The values were read from their source, and none was run there. */
import {
  KUNIT_ASSERT_EQ,
  KUNIT_ASSERT_NOT_ERR_OR_NULL,
  KUNIT_CASE,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_FALSE,
  KUNIT_EXPECT_STREQ,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  __clk_hw_register_fixed_factor,
  CLK_DIVIDER_EVEN_INTEGERS,
  CLK_FIXED_FACTOR_FIXED_ACCURACY,
  clk_determine_rate_noop,
  clk_get_accuracy,
  clk_get_rate,
  clk_hw_register_divider,
  clk_hw_register_fixed_factor_index,
  clk_hw_register_fixed_factor_pdata,
  clk_round_rate,
  clk_set_rate,
  clockState,
  clockTree,
  devm_clk_bulk_get_all_enabled,
  devm_clk_bulk_get_enable,
  devm_clk_bulk_get_optional_enable,
  devm_clk_hw_register_divider_parent_data,
  devm_clk_hw_register_gate_parent_hw,
  EINVAL,
  EIO,
  ENOENT,
  failClockOp,
  MemoryRegister,
  MHZ,
  PTR_ERR,
} from '../api/clk.ts';
import { device_release_driver } from '../api/of.ts';
import { addFixed, managed, parentName } from '../helpers/clocks.ts';
import { addDevice } from '../helpers/devices.ts';
import { needsRelease } from '../releases.ts';
import { addCodec, addCustom, counts, handlesHeld } from './fixtures.ts';

function bulk_calls_start_what_they_get(test: Kunit): void {
  const { dev, bus, core } = addCodec(test);
  KUNIT_EXPECT_EQ(test, devm_clk_bulk_get_all_enabled(dev, { value: [] }), 2);
  KUNIT_EXPECT_EQ(test, devm_clk_bulk_get_enable(dev, [{ id: 'bus' }]), 0);
  KUNIT_EXPECT_EQ(test, devm_clk_bulk_get_enable(dev, [{ id: 'core' }, { id: 'absent' }]), -ENOENT);
  KUNIT_EXPECT_EQ(test, devm_clk_bulk_get_optional_enable(dev, [{ id: 'bus' }, { id: 'absent' }]), 0);
  KUNIT_EXPECT_STREQ(test, counts(bus, core), '3/3 1/1');
  device_release_driver(dev);
  KUNIT_EXPECT_STREQ(test, counts(bus, core), '0/0 0/0');
  failClockOp(core, 'enable');
  KUNIT_EXPECT_EQ(test, devm_clk_bulk_get_all_enabled(dev, { value: [] }), -EIO);
  KUNIT_EXPECT_EQ(test, handlesHeld(), 0);
}

function an_even_divider_doubles_its_field(test: Kunit): void {
  needsRelease(test, '6.13', 'CLK_DIVIDER_EVEN_INTEGERS');
  addFixed(test, 'osc', 24 * MHZ);
  const reg = new MemoryRegister(2);
  const { clk } = managed(test, clk_hw_register_divider(null, 'even', 'osc', 0, reg, 0, 3, CLK_DIVIDER_EVEN_INTEGERS));
  const rateAfterAsking = (rate: number) => clk_set_rate(clk, rate) || clk_get_rate(clk);
  KUNIT_EXPECT_EQ(test, clk_get_rate(clk), 4 * MHZ);
  KUNIT_EXPECT_EQ(test, rateAfterAsking(6 * MHZ), 6 * MHZ);
  KUNIT_EXPECT_EQ(test, reg.value, 1);
  KUNIT_EXPECT_EQ(test, clk_round_rate(clk, 1), 1.5 * MHZ);
  // Odd divisors are still offered, though they cannot be programmed.
  KUNIT_EXPECT_EQ(test, clk_round_rate(clk, 8 * MHZ), 8 * MHZ);
  KUNIT_EXPECT_EQ(test, rateAfterAsking(8 * MHZ), 12 * MHZ);
  KUNIT_EXPECT_EQ(test, rateAfterAsking(24 * MHZ), 1.5 * MHZ);
}

function managed_forms_go_with_the_driver(test: Kunit): void {
  const osc = addFixed(test, 'osc', 24 * MHZ);
  const dev = addDevice(test, 'provider');
  const reg = new MemoryRegister(1);
  const gate = devm_clk_hw_register_gate_parent_hw(dev, 'gate', osc, 0, reg, 8, 0);
  KUNIT_ASSERT_NOT_ERR_OR_NULL(test, gate);
  KUNIT_ASSERT_EQ(
    test,
    PTR_ERR(devm_clk_hw_register_divider_parent_data(dev, 'half', { hw: gate }, 0, reg, 0, 3, 0)),
    0,
  );
  const third = __clk_hw_register_fixed_factor(dev, null, 'third', 'half', null, null, 0, 1, 3, 0, 0, true);
  KUNIT_ASSERT_NOT_ERR_OR_NULL(test, third);
  KUNIT_EXPECT_EQ(test, clockState(third).rate, 4 * MHZ);
  device_release_driver(dev);
  KUNIT_EXPECT_EQ(test, clockTree()[0]?.children.length, 0);
  const unowned = __clk_hw_register_fixed_factor(null, null, 'third', 'osc', null, null, 0, 1, 3, 0, 0, true);
  KUNIT_EXPECT_EQ(test, PTR_ERR(unowned), -EINVAL);
}

function a_fixed_factor_takes_parent_data_or_an_index(test: Kunit): void {
  const { dev } = addCodec(test);
  const byIndex = managed(test, clk_hw_register_fixed_factor_index(dev, 'by_index', 1, 0, 1, 2));
  KUNIT_EXPECT_STREQ(test, parentName(byIndex), 'core');
  const fixed = CLK_FIXED_FACTOR_FIXED_ACCURACY;
  const byData = managed(
    test,
    clk_hw_register_fixed_factor_pdata(dev, null, 'by_data', { fw_name: 'bus' }, 0, 3, 2, 50, fixed),
  );
  KUNIT_EXPECT_EQ(test, clk_get_rate(byData.clk), 150);
  KUNIT_EXPECT_EQ(test, clk_get_accuracy(byData.clk), 50);
  const root = managed(test, clk_hw_register_fixed_factor_pdata(null, null, 'root', null, 0, 1, 1, 0, 0));
  KUNIT_EXPECT_FALSE(test, clockState(root).orphan);
}

function the_noop_op_takes_any_request(test: Kunit): void {
  KUNIT_EXPECT_EQ(
    test,
    clk_round_rate(addCustom(test, 'any', { determine_rate: clk_determine_rate_noop }).clk, 123),
    123,
  );
}

export const laterCalls = kunit_test_suite({
  name: 'clk-later-calls',
  test_cases: [
    KUNIT_CASE(bulk_calls_start_what_they_get),
    KUNIT_CASE(an_even_divider_doubles_its_field),
    KUNIT_CASE(managed_forms_go_with_the_driver),
    KUNIT_CASE(a_fixed_factor_takes_parent_data_or_an_index),
    KUNIT_CASE(the_noop_op_takes_any_request),
  ],
});
