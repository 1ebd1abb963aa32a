/** Platform devices and drivers that go when the case ends. */
import * as binding from '../../framework/device/binding.ts';
import {
  device_is_bound,
  type PlatformDevice,
  type PlatformDeviceInfo,
  type PlatformDriver,
  platform_device_add,
  platform_device_alloc,
  platform_device_register_full,
  platform_device_unregister,
  platform_driver_register,
  platform_driver_unregister,
} from '../../framework/device/index.ts';
import { type ErrPtr, IS_ERR } from '../../framework/kernel/err-ptr.ts';
import { seam } from '../../framework/kernel/seam.ts';
import { kunit_add_action, kunit_remove_action } from '../../kunit/actions.ts';
import type { Kunit } from '../../kunit/test.ts';

const { onDriverBound } = seam(binding);

/** Counts how often something has happened. Probing is synchronous, so there is never anything to wait for. */
export interface Completion {
  done: number;
}

/** The devices from `kunit_platform_device_alloc`, and whether `kunit_platform_device_add` has added each. */
const allocated = new WeakMap<PlatformDevice, { added: boolean }>();

/** As in the kernel, the device's place in the order of cleanup is set here and not when it is added. */
export function kunit_platform_device_alloc(test: Kunit, name: string, id: number): PlatformDevice {
  const pdev = platform_device_alloc(name, id);
  const state = { added: false };
  allocated.set(pdev, state);
  kunit_add_action(test, () => state.added && platform_device_unregister(pdev));
  return pdev;
}

export function kunit_platform_device_add(test: Kunit, pdev: PlatformDevice): number {
  const error = platform_device_add(pdev);
  if (error) return error;
  const state = allocated.get(pdev);
  if (state) state.added = true;
  else kunit_add_action(test, platform_device_unregister, pdev);
  return 0;
}

/** From kernels later than 6.12. */
export function kunit_platform_device_register_full(
  test: Kunit,
  pdevinfo: PlatformDeviceInfo,
): PlatformDevice | ErrPtr {
  const pdev = platform_device_register_full(pdevinfo);
  if (!IS_ERR(pdev)) kunit_add_action(test, platform_device_unregister, pdev);
  return pdev;
}

/** From kernels later than 6.12. Ends early a device that one of the calls above has added. */
export function kunit_platform_device_unregister(test: Kunit, pdev: PlatformDevice): void {
  const state = allocated.get(pdev);
  if (state) state.added = false;
  else kunit_remove_action(test, platform_device_unregister, pdev);
  platform_device_unregister(pdev);
}

/** Counts in `x.done` when a driver binds to `pdev`, or at once if one has. */
export function kunit_platform_device_prepare_wait_for_probe(test: Kunit, pdev: PlatformDevice, x: Completion): number {
  if (device_is_bound(pdev.dev)) {
    x.done++;
    return 0;
  }
  const stop = onDriverBound((dev) => {
    if (dev === pdev.dev) x.done++;
  });
  return kunit_add_action(test, stop);
}

export function kunit_platform_driver_register(test: Kunit, drv: PlatformDriver): number {
  return platform_driver_register(drv) || kunit_add_action(test, platform_driver_unregister, drv);
}
