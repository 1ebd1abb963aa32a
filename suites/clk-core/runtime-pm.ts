/** A provider whose device sleeps is woken around the calls that touch its registers. */
import {
  KUNIT_ARRAY_PARAM_DESC,
  KUNIT_ASSERT_EQ,
  KUNIT_ASSERT_NOT_ERR_OR_NULL,
  KUNIT_ASSERT_STREQ,
  KUNIT_CASE,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_FALSE,
  KUNIT_EXPECT_STREQ,
  KUNIT_EXPECT_TRUE,
  type Kunit,
  kunit_release_action,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  clk_disable_unused,
  clk_hw_is_enabled,
  clk_hw_is_prepared,
  clk_hw_register,
  clk_hw_unregister,
  clk_prepare,
  clk_round_rate,
  clk_set_parent,
  clk_set_rate,
  clk_summary,
  clk_unprepare,
  EIO,
  ETIMEDOUT,
  failClockOp,
} from '../api/clk.ts';
import {
  type Device,
  kunit_device_register_with_driver,
  kunit_driver_create,
  pm_runtime_disable,
  pm_runtime_enable,
  pm_runtime_put,
  pm_runtime_resume_and_get,
} from '../api/of.ts';
import { addMux, addPll, type Registered } from '../helpers/clocks.ts';
import { addDevice } from '../helpers/devices.ts';
import { EventLog } from '../helpers/event-log.ts';
import { makePll, type Pll } from '../helpers/pll.ts';
import { addSwitch } from './fixtures.ts';

interface Controller {
  readonly dev: Device;
  /** Has `resume` and `suspend` among its entries. */
  readonly log: EventLog;
  /** What each resume of `dev` returns from now on. */
  resumeResult: number;
}

function addController(test: Kunit): Controller {
  const driver = kunit_driver_create(test, 'cru');
  KUNIT_ASSERT_NOT_ERR_OR_NULL(test, driver);
  const dev = kunit_device_register_with_driver(test, 'cru', driver);
  KUNIT_ASSERT_NOT_ERR_OR_NULL(test, dev);
  const controller = { dev, log: new EventLog(test), resumeResult: 0 };
  driver.pm = {
    runtime_resume(woken) {
      controller.log.note('resume');
      return woken === dev ? controller.resumeResult : 0;
    },
    runtime_suspend() {
      controller.log.note('suspend');
      return 0;
    },
  };
  pm_runtime_enable(dev);
  return controller;
}

function sleepingPll(
  test: Kunit,
  options: Parameters<typeof addPll>[2] = {},
): { controller: Controller; pll: Registered<Pll>; log: EventLog } {
  const controller = addController(test);
  const pll = addPll(test, 'pll', { rate: 400, dev: controller.dev, ...options });
  KUNIT_ASSERT_STREQ(test, controller.log.take(), 'resume suspend');
  return { controller, pll, log: controller.log };
}

function a_prepared_clock_keeps_it_awake(test: Kunit): void {
  const { pll, log } = sleepingPll(test);
  KUNIT_ASSERT_EQ(test, clk_prepare(pll.clk), 0);
  KUNIT_ASSERT_EQ(test, clk_prepare(pll.clk), 0);
  clk_unprepare(pll.clk);
  KUNIT_EXPECT_STREQ(test, log.take(), 'resume prepare(pll)');
  clk_unprepare(pll.clk);
  KUNIT_EXPECT_STREQ(test, log.take(), 'unprepare(pll) suspend');
}

function a_failed_prepare_lets_it_sleep(test: Kunit): void {
  const { pll, log } = sleepingPll(test);
  failClockOp(pll, 'prepare');
  KUNIT_EXPECT_EQ(test, clk_prepare(pll.clk), -EIO);
  KUNIT_EXPECT_STREQ(test, log.take(), 'resume prepare(pll) suspend');
}

function it_wakes_for_a_new_rate_but_not_for_rounding(test: Kunit): void {
  const { pll, log } = sleepingPll(test);
  KUNIT_EXPECT_EQ(test, clk_round_rate(pll.clk, 500), 500);
  KUNIT_EXPECT_STREQ(test, log.take(), '');
  KUNIT_ASSERT_EQ(test, clk_set_rate(pll.clk, 500), 0);
  KUNIT_EXPECT_STREQ(test, log.take(), 'resume set_rate(pll,500) suspend');
}

function it_wakes_to_plan_and_to_follow_a_change_from_above(test: Kunit): void {
  const root = addPll(test, 'root', { rate: 100 });
  const { log } = sleepingPll(test, { parent: 'root' });
  KUNIT_ASSERT_EQ(test, clk_set_rate(root.clk, 200), 0);
  KUNIT_EXPECT_STREQ(test, log.take(), 'resume suspend set_rate(root,200) resume set_rate(pll,400) suspend');
}

function it_wakes_for_a_new_parent(test: Kunit): void {
  const { b } = addSwitch(test);
  const { dev, log } = addController(test);
  const { clk } = addMux(test, 'sleepy', ['a', 'b'], { dev });
  log.take();
  KUNIT_ASSERT_EQ(test, clk_set_parent(clk, b.clk), 0);
  KUNIT_EXPECT_STREQ(test, log.take(), 'resume set_parent(sleepy,b) suspend');
}

/** `is_enabled` may be called where nothing can sleep, and waking a device can. */
function it_wakes_for_is_prepared_but_not_for_is_enabled(test: Kunit): void {
  const { controller, pll, log } = sleepingPll(test, { on: true });
  KUNIT_EXPECT_FALSE(test, clk_hw_is_enabled(pll));
  KUNIT_EXPECT_STREQ(test, log.take(), '');
  KUNIT_EXPECT_TRUE(test, clk_hw_is_prepared(pll));
  KUNIT_EXPECT_STREQ(test, log.take(), 'resume suspend');
  KUNIT_ASSERT_EQ(test, pm_runtime_resume_and_get(controller.dev), 0);
  KUNIT_EXPECT_TRUE(test, clk_hw_is_enabled(pll));
  pm_runtime_put(controller.dev);
  KUNIT_EXPECT_STREQ(test, log.take(), 'resume suspend');
}

function it_is_awake_for_the_whole_of_a_summary(test: Kunit): void {
  const { log } = sleepingPll(test, { on: true });
  KUNIT_EXPECT_TRUE(test, / pll .* Y /.test(clk_summary()));
  KUNIT_EXPECT_STREQ(test, log.take(), 'resume suspend');
}

const CALLS = [
  { desc: 'clk_prepare', call: (pll: Registered) => clk_prepare(pll.clk), result: -ETIMEDOUT },
  { desc: 'clk_set_rate', call: (pll: Registered) => clk_set_rate(pll.clk, 500), result: -ETIMEDOUT },
  { desc: 'clk_hw_is_prepared', call: clk_hw_is_prepared, result: false },
  { desc: 'clk_summary', call: clk_summary, result: '' },
];

function a_device_that_will_not_wake_is_left_alone(test: Kunit, { call, result }: (typeof CALLS)[number]): void {
  const { controller, pll, log } = sleepingPll(test, { on: true });
  controller.resumeResult = -ETIMEDOUT;
  KUNIT_EXPECT_EQ(test, call(pll), result);
  KUNIT_EXPECT_STREQ(test, log.take(), 'resume');
  KUNIT_EXPECT_EQ(test, controller.dev.power.usage_count, 0);
}

function a_device_that_will_not_wake_registers_no_clock(test: Kunit): void {
  const controller = addController(test);
  controller.resumeResult = -ETIMEDOUT;
  KUNIT_EXPECT_EQ(test, clk_hw_register(controller.dev, makePll({ name: 'pll' })), -ETIMEDOUT);
}

function a_change_from_above_passes_by_a_device_that_will_not_wake(test: Kunit): void {
  const root = addPll(test, 'root', { rate: 100 });
  const { controller, log } = sleepingPll(test, { parent: 'root' });
  controller.resumeResult = -ETIMEDOUT;
  KUNIT_ASSERT_EQ(test, clk_set_rate(root.clk, 200), 0);
  KUNIT_EXPECT_STREQ(test, log.take(), 'resume set_rate(root,200)');
}

function an_unregistered_clock_wakes_it_no_more(test: Kunit): void {
  const { pll, log } = sleepingPll(test);
  kunit_release_action(test, clk_hw_unregister, pll);
  clk_summary();
  KUNIT_EXPECT_STREQ(test, log.take(), '');
}

function runtime_pm_counts_only_if_it_was_on_at_registration(test: Kunit): void {
  const { dev, log } = addController(test);
  pm_runtime_disable(dev);
  const { clk } = addPll(test, 'pll', { dev });
  pm_runtime_enable(dev);
  KUNIT_ASSERT_EQ(test, clk_set_rate(clk, 500), 0);
  KUNIT_EXPECT_STREQ(test, log.take(), 'set_rate(pll,500)');
}

function a_summary_that_fails_lets_the_others_sleep_again(test: Kunit): void {
  const { controller, log } = sleepingPll(test);
  // It shares the older device's driver, and so its log.
  const newer = addDevice(test, 'newer');
  pm_runtime_enable(newer);
  addPll(test, 'newer', { dev: newer });
  log.take();
  controller.resumeResult = -ETIMEDOUT;
  clk_summary();
  KUNIT_EXPECT_STREQ(test, log.take(), 'resume resume suspend');
  KUNIT_EXPECT_EQ(test, newer.power.usage_count, 0);
}

function asking_whether_it_runs_takes_no_user_away(test: Kunit): void {
  const { controller, pll } = sleepingPll(test, { on: true });
  KUNIT_ASSERT_EQ(test, pm_runtime_resume_and_get(controller.dev), 0);
  KUNIT_EXPECT_TRUE(test, clk_hw_is_enabled(pll));
  KUNIT_EXPECT_EQ(test, controller.dev.power.usage_count, 1);
  pm_runtime_put(controller.dev);
}

function the_sweep_wakes_it_once_and_lets_it_sleep(test: Kunit): void {
  const { log } = sleepingPll(test, { on: true });
  KUNIT_EXPECT_EQ(test, clk_disable_unused(), 0);
  KUNIT_EXPECT_STREQ(test, log.take(), 'resume disable(pll) unprepare(pll) suspend');
}

function the_sweep_stops_nothing_if_one_provider_will_not_wake(test: Kunit): void {
  const { controller, log } = sleepingPll(test);
  addPll(test, 'other', { on: true });
  controller.resumeResult = -ETIMEDOUT;
  KUNIT_EXPECT_EQ(test, clk_disable_unused(), -ETIMEDOUT);
  KUNIT_EXPECT_STREQ(test, log.take(), 'resume');
}

function a_parent_is_not_set_on_a_provider_that_will_not_wake(test: Kunit): void {
  const controller = addController(test);
  const [, b] = [addPll(test, 'a'), addPll(test, 'b')];
  const mux = addMux(test, 'mux', ['a', 'b'], { dev: controller.dev });
  controller.resumeResult = -ETIMEDOUT;
  KUNIT_EXPECT_EQ(test, clk_set_parent(mux.clk, b.clk), -ETIMEDOUT);
  KUNIT_EXPECT_EQ(test, mux.selected, 0);
}

export const runtimePm = kunit_test_suite({
  name: 'clk-runtime-pm',
  test_cases: [
    KUNIT_CASE(a_prepared_clock_keeps_it_awake),
    KUNIT_CASE(a_failed_prepare_lets_it_sleep),
    KUNIT_CASE(it_wakes_for_a_new_rate_but_not_for_rounding),
    KUNIT_CASE(it_wakes_to_plan_and_to_follow_a_change_from_above),
    KUNIT_CASE(it_wakes_for_a_new_parent),
    KUNIT_CASE(it_wakes_for_is_prepared_but_not_for_is_enabled),
    KUNIT_CASE(it_is_awake_for_the_whole_of_a_summary),
    KUNIT_CASE_PARAM(a_device_that_will_not_wake_is_left_alone, KUNIT_ARRAY_PARAM_DESC(CALLS, 'desc')),
    KUNIT_CASE(a_device_that_will_not_wake_registers_no_clock),
    KUNIT_CASE(a_change_from_above_passes_by_a_device_that_will_not_wake),
    KUNIT_CASE(an_unregistered_clock_wakes_it_no_more),
    KUNIT_CASE(runtime_pm_counts_only_if_it_was_on_at_registration),
    KUNIT_CASE(a_summary_that_fails_lets_the_others_sleep_again),
    KUNIT_CASE(asking_whether_it_runs_takes_no_user_away),
    KUNIT_CASE(the_sweep_wakes_it_once_and_lets_it_sleep),
    KUNIT_CASE(the_sweep_stops_nothing_if_one_provider_will_not_wake),
    KUNIT_CASE(a_parent_is_not_set_on_a_provider_that_will_not_wake),
  ],
});
