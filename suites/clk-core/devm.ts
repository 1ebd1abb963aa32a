/** The `devm_` calls, which are undone when the driver unbinds. */
import {
  KUNIT_ARRAY_PARAM_DESC,
  KUNIT_ASSERT_EQ,
  KUNIT_ASSERT_NOT_ERR_OR_NULL,
  KUNIT_CASE,
  KUNIT_CASE_PARAM,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_NE,
  KUNIT_EXPECT_NULL,
  KUNIT_EXPECT_PTR_EQ,
  KUNIT_EXPECT_STREQ,
  KUNIT_EXPECT_TRUE,
  type Kunit,
  kunit_expect_warning,
  kunit_test_suite,
} from '../../kunit/index.ts';
import {
  __clk_lookup,
  clk_is_match,
  clk_set_rate,
  clockTree,
  devm_clk_bulk_get,
  devm_clk_bulk_get_all,
  devm_clk_bulk_get_all_enable,
  devm_clk_bulk_get_optional,
  devm_clk_get,
  devm_clk_get_enabled,
  devm_clk_get_optional,
  devm_clk_get_optional_enabled,
  devm_clk_get_optional_enabled_with_rate,
  devm_clk_get_optional_prepared,
  devm_clk_get_prepared,
  devm_clk_hw_get_clk,
  devm_clk_hw_register,
  devm_clk_notifier_register,
  devm_clk_put,
  devm_clk_rate_exclusive_get,
  devm_clk_register,
  devm_get_clk_from_child,
  EBUSY,
  EEXIST,
  EINVAL,
  EIO,
  ENOENT,
  EPROBE_DEFER,
  ERR_PTR,
  failClockOp,
  NOTIFY_BAD,
  PTR_ERR,
} from '../api/clk.ts';
import { type Device, dev_name, device_release_driver, kunit_device_unregister } from '../api/of.ts';
import { addPll, getClk } from '../helpers/clocks.ts';
import { addDevice } from '../helpers/devices.ts';
import { EventLog } from '../helpers/event-log.ts';
import { makePll } from '../helpers/pll.ts';
import { expectThrown } from '../helpers/thrown-by.ts';
import { skipSince } from '../releases.ts';
import { addCodec, counts, handlesHeld } from './fixtures.ts';

const GETTERS = [
  { desc: 'devm_clk_get', get: devm_clk_get, state: '0/0', optional: false },
  { desc: 'devm_clk_get_prepared', get: devm_clk_get_prepared, state: '1/0', optional: false },
  { desc: 'devm_clk_get_enabled', get: devm_clk_get_enabled, state: '1/1', optional: false },
  { desc: 'devm_clk_get_optional', get: devm_clk_get_optional, state: '0/0', optional: true },
  { desc: 'devm_clk_get_optional_prepared', get: devm_clk_get_optional_prepared, state: '1/0', optional: true },
  { desc: 'devm_clk_get_optional_enabled', get: devm_clk_get_optional_enabled, state: '1/1', optional: true },
];

function a_getter_lasts_until_the_unbind(test: Kunit, { get, state, optional }: (typeof GETTERS)[number]): void {
  const { dev, core } = addCodec(test);
  KUNIT_EXPECT_TRUE(test, clk_is_match(get(dev, 'core'), core.clk));
  KUNIT_EXPECT_PTR_EQ(test, get(dev, 'absent'), optional ? null : ERR_PTR(-ENOENT));
  KUNIT_EXPECT_STREQ(test, counts(core), state);
  device_release_driver(dev);
  KUNIT_EXPECT_STREQ(test, counts(core), '0/0');
  KUNIT_EXPECT_EQ(test, handlesHeld(), 0);
}

/** The kernel's own warning has no text, and is known by its function. */
const ABSENT_CLOCK = /absent|in devm_clk_match/;

function putting_warns_of_each_absent_clock_that_it_passes(test: Kunit): void {
  const { dev } = addCodec(test);
  const clk = devm_clk_get(dev, 'bus');
  KUNIT_ASSERT_NOT_ERR_OR_NULL(test, clk);
  KUNIT_ASSERT_EQ(test, PTR_ERR(devm_clk_get_optional(dev, 'absent')), 0);
  kunit_expect_warning(test, ABSENT_CLOCK);
  devm_clk_put(dev, clk);
  KUNIT_EXPECT_EQ(test, handlesHeld(), 0);
  kunit_expect_warning(test, ABSENT_CLOCK);
  kunit_expect_warning(test, /no such managed action|in devm_clk_put/);
  devm_clk_put(dev, null);
}

function a_providers_own_handle_needs_a_driver(test: Kunit): void {
  skipSince(test, '6.13', 'does not ask for the module of the driver');
  const dev = addDevice(test, 'provider');
  const pll = addPll(test, 'pll', { dev });
  device_release_driver(dev);
  expectThrown(test, () => devm_clk_hw_get_clk(dev, pll, null), /^KernelOops: NULL pointer/);
}

function a_clock_that_will_not_start_is_put_at_once(test: Kunit): void {
  const { dev, core } = addCodec(test);
  failClockOp(core, 'enable');
  KUNIT_EXPECT_EQ(test, PTR_ERR(devm_clk_get_enabled(dev, 'core')), -EIO);
  KUNIT_EXPECT_EQ(test, handlesHeld(), 0);
}

function the_rate_is_set_before_the_clock_starts(test: Kunit): void {
  const { dev } = addCodec(test);
  const log = new EventLog(test);
  KUNIT_ASSERT_NOT_ERR_OR_NULL(test, devm_clk_get_optional_enabled_with_rate(dev, 'core', 300));
  KUNIT_EXPECT_STREQ(test, log.take(), 'set_rate(core,300) prepare(core) enable(core)');
  device_release_driver(dev);
  KUNIT_EXPECT_STREQ(test, log.take(), 'disable(core) unprepare(core)');
}

function a_clock_that_refuses_its_rate_is_put_and_not_stopped(test: Kunit): void {
  skipSince(test, '6.13', 'lacks a fix of 6.12.y, and stops the clock that it never started');
  const { dev, bus } = addCodec(test);
  const log = new EventLog(test);
  failClockOp(bus, 'determine_rate');
  KUNIT_EXPECT_EQ(test, PTR_ERR(devm_clk_get_optional_enabled_with_rate(dev, 'bus', 300)), -EINVAL);
  KUNIT_EXPECT_EQ(test, handlesHeld(), 0);
  device_release_driver(dev);
  KUNIT_EXPECT_STREQ(test, log.take(), '');
}

function devm_clk_put_releases_one_handle_early(test: Kunit): void {
  const { dev, bus, core } = addCodec(test);
  const early = devm_clk_get_enabled(dev, 'bus');
  KUNIT_ASSERT_NOT_ERR_OR_NULL(test, early);
  KUNIT_ASSERT_NOT_ERR_OR_NULL(test, devm_clk_get_enabled(dev, 'core'));
  devm_clk_put(dev, early);
  KUNIT_EXPECT_STREQ(test, counts(bus, core), '0/0 1/1');
  KUNIT_EXPECT_EQ(test, handlesHeld(), 1);
}

function a_clock_can_be_taken_from_another_node(test: Kunit): void {
  const { dev, core } = addCodec(test);
  const owner = addDevice(test, 'card');
  KUNIT_EXPECT_TRUE(test, clk_is_match(devm_get_clk_from_child(owner, dev.of_node, 'core'), core.clk));
  kunit_device_unregister(test, owner);
  KUNIT_EXPECT_EQ(test, handlesHeld(), 0);
}

const BULK_GETTERS = [
  {
    desc: 'devm_clk_bulk_get',
    get: (dev: Device) => devm_clk_bulk_get(dev, [{ id: 'bus' }, { id: 'core' }]),
    result: 0,
    state: '0/0',
  },
  {
    desc: 'devm_clk_bulk_get_optional',
    get: (dev: Device) => devm_clk_bulk_get_optional(dev, [{ id: 'bus' }, { id: 'absent' }, { id: 'core' }]),
    result: 0,
    state: '0/0',
  },
  {
    desc: 'devm_clk_bulk_get_all',
    get: (dev: Device) => devm_clk_bulk_get_all(dev, { value: [] }),
    result: 2,
    state: '0/0',
  },
  {
    desc: 'devm_clk_bulk_get_all_enable',
    get: (dev: Device) => devm_clk_bulk_get_all_enable(dev, { value: [] }),
    result: 0,
    state: '1/1',
  },
];

function a_bulk_getter_lasts_until_the_unbind(
  test: Kunit,
  { get, result, state }: (typeof BULK_GETTERS)[number],
): void {
  const { dev, core } = addCodec(test);
  KUNIT_EXPECT_EQ(test, get(dev), result);
  KUNIT_EXPECT_EQ(test, handlesHeld(), 2);
  KUNIT_EXPECT_STREQ(test, counts(core), state);
  device_release_driver(dev);
  KUNIT_EXPECT_STREQ(test, counts(core), '0/0');
  KUNIT_EXPECT_EQ(test, handlesHeld(), 0);
}

function a_bulk_getter_that_defers_keeps_nothing(test: Kunit, { get }: (typeof BULK_GETTERS)[number]): void {
  const { dev } = addCodec(test, 'test,early-codec');
  KUNIT_EXPECT_EQ(test, get(dev), -EPROBE_DEFER);
  KUNIT_EXPECT_EQ(test, handlesHeld(), 0);
}

function a_list_that_will_not_start_is_put_at_once(test: Kunit): void {
  const { dev, bus, core } = addCodec(test);
  failClockOp(core, 'enable');
  KUNIT_EXPECT_EQ(test, devm_clk_bulk_get_all_enable(dev, { value: [] }), -EIO);
  KUNIT_EXPECT_STREQ(test, counts(bus, core), '0/0 0/0');
  KUNIT_EXPECT_EQ(test, handlesHeld(), 0);
}

function a_hold_and_a_notifier_end_with_the_driver(test: Kunit): void {
  const { dev, bus, core } = addCodec(test);
  KUNIT_ASSERT_EQ(test, devm_clk_rate_exclusive_get(dev, getClk(test, bus)), 0);
  KUNIT_ASSERT_EQ(test, devm_clk_notifier_register(dev, core.clk, { notifier_call: () => NOTIFY_BAD }), 0);
  KUNIT_EXPECT_EQ(test, clk_set_rate(bus.clk, 300), -EBUSY);
  KUNIT_EXPECT_EQ(test, clk_set_rate(core.clk, 300), -EBUSY);
  device_release_driver(dev);
  KUNIT_EXPECT_EQ(test, clk_set_rate(bus.clk, 300), 0);
  KUNIT_EXPECT_EQ(test, clk_set_rate(core.clk, 300), 0);
}

function a_providers_clock_and_its_handle_on_it_go_together(test: Kunit): void {
  const [dev, pll] = [addDevice(test, 'cru'), makePll({ name: 'pll' })];
  KUNIT_ASSERT_EQ(test, devm_clk_hw_register(dev, pll), 0);
  KUNIT_EXPECT_EQ(test, devm_clk_hw_register(dev, makePll({ name: 'pll' })), -EEXIST);
  devm_clk_hw_get_clk(dev, pll, 'own');
  KUNIT_EXPECT_STREQ(test, clockTree()[0]?.consumers[0]?.dev_id, dev_name(dev));
  kunit_device_unregister(test, dev);
  KUNIT_EXPECT_EQ(test, clockTree().length, 0);
}

function a_handle_on_another_devices_clock_warns(test: Kunit): void {
  const [pll, dev] = [addPll(test, 'pll'), addDevice(test, 'cru')];
  kunit_expect_warning(test);
  devm_clk_hw_get_clk(dev, pll, 'foreign');
  kunit_device_unregister(test, dev);
  KUNIT_EXPECT_EQ(test, handlesHeld(), 0);
}

function the_older_managed_registration_goes_with_the_driver(test: Kunit): void {
  const dev = addDevice(test, 'provider');
  const register = () => devm_clk_register(dev, { init: { name: 'pll', ops: {} } });
  const clk = register();
  KUNIT_EXPECT_PTR_EQ(test, clk, __clk_lookup('pll'));
  KUNIT_EXPECT_NE(test, PTR_ERR(register()), 0);
  device_release_driver(dev);
  KUNIT_EXPECT_NULL(test, __clk_lookup('pll'));
}

export const devm = kunit_test_suite({
  name: 'clk-devm',
  test_cases: [
    KUNIT_CASE_PARAM(a_getter_lasts_until_the_unbind, KUNIT_ARRAY_PARAM_DESC(GETTERS, 'desc')),
    KUNIT_CASE(putting_warns_of_each_absent_clock_that_it_passes),
    KUNIT_CASE(a_providers_own_handle_needs_a_driver),
    KUNIT_CASE(a_clock_that_will_not_start_is_put_at_once),
    KUNIT_CASE(the_rate_is_set_before_the_clock_starts),
    KUNIT_CASE(a_clock_that_refuses_its_rate_is_put_and_not_stopped),
    KUNIT_CASE(devm_clk_put_releases_one_handle_early),
    KUNIT_CASE(a_clock_can_be_taken_from_another_node),
    KUNIT_CASE_PARAM(a_bulk_getter_lasts_until_the_unbind, KUNIT_ARRAY_PARAM_DESC(BULK_GETTERS, 'desc')),
    KUNIT_CASE_PARAM(a_bulk_getter_that_defers_keeps_nothing, KUNIT_ARRAY_PARAM_DESC(BULK_GETTERS, 'desc')),
    KUNIT_CASE(a_list_that_will_not_start_is_put_at_once),
    KUNIT_CASE(a_hold_and_a_notifier_end_with_the_driver),
    KUNIT_CASE(a_providers_clock_and_its_handle_on_it_go_together),
    KUNIT_CASE(a_handle_on_another_devices_clock_warns),
    KUNIT_CASE(the_older_managed_registration_goes_with_the_driver),
  ],
});
