import {
  KUNIT_ASSERT_EQ,
  KUNIT_ASSERT_NOT_ERR_OR_NULL,
  KUNIT_CASE,
  KUNIT_EXPECT_EQ,
  KUNIT_EXPECT_FALSE,
  KUNIT_EXPECT_STREQ,
  KUNIT_EXPECT_TRUE,
  type Kunit,
  kunit_test_suite,
} from '../../kunit/index.ts';
import { EBUSY, EEXIST, PTR_ERR } from '../api/clk.ts';
import {
  type Device,
  dev_name,
  device_is_bound,
  device_is_registered,
  devm_add_action,
  kunit_device_register,
  kunit_device_register_with_driver,
  kunit_device_unregister,
  kunit_driver_create,
  kunit_platform_device_add,
  kunit_platform_device_alloc,
  kunit_platform_device_prepare_wait_for_probe,
  kunit_platform_driver_register,
  type PlatformDevice,
  type PlatformDriver,
  platform_device_alloc,
} from '../api/of.ts';
import { addDevice } from '../helpers/devices.ts';
import { inAbortedCase } from './aborted-case.ts';

const codecDriver = (): PlatformDriver => ({ driver: { name: 'codec' } });

async function kunit_driver_create_unregisters(test: Kunit): Promise<void> {
  await inAbortedCase(test, (inner) => {
    KUNIT_EXPECT_EQ(test, PTR_ERR(kunit_driver_create(inner, 'codec')), 0);
    KUNIT_EXPECT_EQ(test, PTR_ERR(kunit_driver_create(inner, 'codec')), -EBUSY);
  });
  KUNIT_EXPECT_EQ(test, PTR_ERR(kunit_driver_create(test, 'codec')), 0);
}

async function kunit_device_register_unregisters_device_and_driver(test: Kunit): Promise<void> {
  let released = 0;
  await inAbortedCase(test, (inner) => {
    const dev = kunit_device_register(inner, 'codec');
    KUNIT_ASSERT_NOT_ERR_OR_NULL(test, dev);
    KUNIT_EXPECT_STREQ(test, dev_name(dev), 'inner.codec');
    KUNIT_EXPECT_STREQ(test, dev.driver?.name, 'codec');
    devm_add_action(dev, () => released++);
  });
  KUNIT_EXPECT_EQ(test, released, 1);
  KUNIT_EXPECT_EQ(test, PTR_ERR(kunit_driver_create(test, 'codec')), 0);
}

async function kunit_device_register_with_driver_leaves_the_driver(test: Kunit): Promise<void> {
  const driver = kunit_driver_create(test, 'codec');
  KUNIT_ASSERT_NOT_ERR_OR_NULL(test, driver);
  let removed = 0;
  driver.remove = () => removed++;
  await inAbortedCase(test, (inner) => {
    KUNIT_EXPECT_EQ(test, PTR_ERR(kunit_device_register_with_driver(inner, 'left', driver)), 0);
    KUNIT_EXPECT_EQ(test, removed, 0);
  });
  KUNIT_EXPECT_EQ(test, removed, 1);
  KUNIT_EXPECT_EQ(test, PTR_ERR(kunit_driver_create(test, 'codec')), -EBUSY);
}

function kunit_device_register_takes_its_driver_back_if_it_fails(test: Kunit): void {
  const driver = kunit_driver_create(test, 'other');
  KUNIT_ASSERT_NOT_ERR_OR_NULL(test, driver);
  KUNIT_ASSERT_NOT_ERR_OR_NULL(test, kunit_device_register_with_driver(test, 'codec', driver));
  KUNIT_EXPECT_EQ(test, PTR_ERR(kunit_device_register(test, 'codec')), -EEXIST);
  KUNIT_EXPECT_EQ(test, PTR_ERR(kunit_driver_create(test, 'codec')), 0);
}

async function kunit_device_unregister_cleans_up_early_and_once(test: Kunit): Promise<void> {
  let released = 0;
  await inAbortedCase(test, (inner) => {
    const dev = addDevice(inner, 'codec');
    devm_add_action(dev, () => released++);
    kunit_device_unregister(inner, dev);
    KUNIT_EXPECT_EQ(test, released, 1);
    KUNIT_EXPECT_EQ(test, PTR_ERR(kunit_driver_create(inner, 'codec')), 0);
  });
  KUNIT_EXPECT_EQ(test, released, 1);
}

async function kunit_platform_device_add_unregisters(test: Kunit): Promise<void> {
  const devices: Device[] = [];
  await inAbortedCase(test, (inner) => {
    for (const pdev of [kunit_platform_device_alloc(inner, 'codec', 0), platform_device_alloc('codec', 1)]) {
      KUNIT_EXPECT_EQ(test, kunit_platform_device_add(inner, pdev), 0);
      devices.push(pdev.dev);
    }
    KUNIT_EXPECT_STREQ(test, devices.filter(device_is_registered).join(), 'codec.0,codec.1');
  });
  KUNIT_EXPECT_FALSE(test, devices.some(device_is_registered));
}

/** Unregistering either device would warn, which would fail the case. */
function kunit_platform_device_alloc_leaves_alone_what_was_not_added(test: Kunit): void {
  const add = () => kunit_platform_device_add(test, kunit_platform_device_alloc(test, 'codec', 0));
  KUNIT_EXPECT_FALSE(test, device_is_registered(kunit_platform_device_alloc(test, 'spare', 0).dev));
  KUNIT_ASSERT_EQ(test, add(), 0);
  KUNIT_EXPECT_EQ(test, add(), -EEXIST);
}

function addCodec(test: Kunit, id: number): PlatformDevice {
  const pdev = kunit_platform_device_alloc(test, 'codec', id);
  KUNIT_ASSERT_EQ(test, kunit_platform_device_add(test, pdev), 0);
  return pdev;
}

async function kunit_platform_driver_register_unregisters(test: Kunit): Promise<void> {
  const { dev } = addCodec(test, 0);
  await inAbortedCase(test, (inner) => {
    KUNIT_EXPECT_EQ(test, kunit_platform_driver_register(inner, codecDriver()), 0);
    KUNIT_EXPECT_TRUE(test, device_is_bound(dev));
  });
  KUNIT_EXPECT_FALSE(test, device_is_bound(dev));
}

function a_wait_for_probe_ends_when_that_device_binds(test: Kunit): void {
  const [pdev, before, after] = [addCodec(test, 0), { done: 0 }, { done: 0 }];
  addCodec(test, 1);
  KUNIT_ASSERT_EQ(test, kunit_platform_device_prepare_wait_for_probe(test, pdev, before), 0);
  KUNIT_EXPECT_EQ(test, before.done, 0);
  KUNIT_ASSERT_EQ(test, kunit_platform_driver_register(test, codecDriver()), 0);
  KUNIT_EXPECT_EQ(test, before.done, 1);
  KUNIT_ASSERT_EQ(test, kunit_platform_device_prepare_wait_for_probe(test, pdev, after), 0);
  KUNIT_EXPECT_EQ(test, after.done, 1);
}

async function a_wait_for_probe_ends_with_its_case(test: Kunit): Promise<void> {
  const [pdev, probed] = [addCodec(test, 0), { done: 0 }];
  await inAbortedCase(test, (inner) => kunit_platform_device_prepare_wait_for_probe(inner, pdev, probed));
  KUNIT_ASSERT_EQ(test, kunit_platform_driver_register(test, codecDriver()), 0);
  KUNIT_EXPECT_EQ(test, probed.done, 0);
}

export const managedDevices = kunit_test_suite({
  name: 'device-managed-helpers',
  test_cases: [
    KUNIT_CASE(kunit_driver_create_unregisters),
    KUNIT_CASE(kunit_device_register_unregisters_device_and_driver),
    KUNIT_CASE(kunit_device_register_with_driver_leaves_the_driver),
    KUNIT_CASE(kunit_device_register_takes_its_driver_back_if_it_fails),
    KUNIT_CASE(kunit_device_unregister_cleans_up_early_and_once),
    KUNIT_CASE(kunit_platform_device_add_unregisters),
    KUNIT_CASE(kunit_platform_device_alloc_leaves_alone_what_was_not_added),
    KUNIT_CASE(kunit_platform_driver_register_unregisters),
    KUNIT_CASE(a_wait_for_probe_ends_when_that_device_binds),
    KUNIT_CASE(a_wait_for_probe_ends_with_its_case),
  ],
});
