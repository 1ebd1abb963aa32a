/** `pm_clk`, with which a device's runtime PM callbacks start and stop its clocks. */
import {
  KUNIT_ASSERT_EQ,
  KUNIT_CASE,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_STREQ,
  KUNIT_EXPECT_TRUE,
  type Kunit,
  kunit_add_action,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  type ClkHw,
  clk_hw_get_clk,
  clkdev_drop,
  clkdev_hw_create,
  devm_pm_clk_create,
  EINVAL,
  ENOENT,
  ERR_PTR,
  failClockOp,
  healClockOp,
  pm_clk_add,
  pm_clk_add_clk,
  pm_clk_no_clocks,
  pm_clk_remove_clk,
  pm_clk_resume,
  pm_clk_suspend,
} from '../api/clk.ts';
import { device_release_driver } from '../api/of.ts';
import { addPll } from '../helpers/clocks.ts';
import { addDevice } from '../helpers/devices.ts';
import { EventLog } from '../helpers/event-log.ts';
import { addCustom, counts, handlesHeld } from './fixtures.ts';

function offer(test: Kunit, hw: ClkHw, con_id: string): void {
  kunit_add_action(test, clkdev_drop, clkdev_hw_create(hw, con_id, null));
}

function a_gate_is_prepared_early_and_others_late(test: Kunit): void {
  offer(test, addPll(test, 'gate'), 'gate');
  const slow = addCustom(test, 'slow', {});
  const dev = addDevice(test, 'camera');
  const log = new EventLog(test, ['clk_prepare', 'clk_unprepare', 'clk_disable']);
  KUNIT_EXPECT_EQ(test, pm_clk_add(dev, 'gate'), -EINVAL);
  KUNIT_ASSERT_EQ(test, devm_pm_clk_create(dev), 0);
  KUNIT_EXPECT_TRUE(test, pm_clk_no_clocks(dev));
  KUNIT_EXPECT_EQ(test, pm_clk_add(dev, 'gate'), 0);
  KUNIT_EXPECT_EQ(test, pm_clk_add(dev, 'absent'), 0);
  KUNIT_EXPECT_EQ(test, pm_clk_add_clk(dev, clk_hw_get_clk(slow, null)), 0);
  KUNIT_EXPECT_STREQ(test, log.take(), 'prepare(gate)');
  pm_clk_resume(dev);
  pm_clk_suspend(dev);
  KUNIT_EXPECT_STREQ(test, log.take(), 'prepare(slow) disable(slow) unprepare(slow) disable(gate)');
  pm_clk_resume(dev);
  device_release_driver(dev);
  KUNIT_EXPECT_STREQ(test, log.take(), 'prepare(slow) disable(slow) unprepare(slow) disable(gate) unprepare(gate)');
  KUNIT_EXPECT_EQ(test, handlesHeld(), 0);
}

function a_clock_that_fails_stops_no_other(test: Kunit): void {
  const [unready, stuck] = [addPll(test, 'unready'), addPll(test, 'stuck')];
  const clocks = [unready, stuck, addPll(test, 'sound')];
  const dev = addDevice(test, 'camera');
  KUNIT_ASSERT_EQ(test, devm_pm_clk_create(dev), 0);
  failClockOp(unready, 'prepare');
  failClockOp(stuck, 'enable');
  const handles = clocks.map((hw) => clk_hw_get_clk(hw, null));
  for (const clk of handles) KUNIT_EXPECT_EQ(test, pm_clk_add_clk(dev, clk), 0);
  KUNIT_EXPECT_EQ(test, pm_clk_add_clk(dev, ERR_PTR(-EINVAL)), -ENOENT);
  KUNIT_EXPECT_EQ(test, pm_clk_resume(dev), 0);
  KUNIT_EXPECT_STREQ(test, counts(...clocks), '0/0 1/0 1/1');
  healClockOp(stuck, 'enable');
  pm_clk_resume(dev);
  KUNIT_EXPECT_STREQ(test, counts(...clocks), '0/0 1/1 1/1');
  for (const clk of handles) pm_clk_remove_clk(dev, clk);
  KUNIT_EXPECT_STREQ(test, counts(...clocks), '0/0 0/0 0/0');
}

export const pmClocks = kunit_test_suite({
  name: 'clk-pm-clocks',
  test_cases: [KUNIT_CASE(a_gate_is_prepared_early_and_others_late), KUNIT_CASE(a_clock_that_fails_stops_no_other)],
});
