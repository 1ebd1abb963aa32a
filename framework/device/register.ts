import { EBUSY, EEXIST, EINVAL } from '../kernel/errno.ts';
import { printk, WARN } from '../kernel/printk.ts';
import { addResident, removeResident } from '../kernel/state.ts';
import { device_release_driver, devicesBoundTo, tryAllDrivers, tryDriver, withDeferredProbing } from './binding.ts';
import { isLive, membersOf } from './buses.ts';
import type { Device, DeviceDriver } from './device.ts';
import { releaseAllResources } from './devres.ts';
import { pm_runtime_disable, pm_runtime_set_suspended } from './power/index.ts';

/** Adds the device, and probes it if a driver on its bus matches. A failed probe is no failure of this call. */
export function device_register(dev: Device): number {
  const { devices } = membersOf(dev.bus);
  if (!dev.init_name) return -EINVAL;
  if (devices.has(dev.init_name)) {
    printk(`a device named "${dev}" exists already`);
    return -EEXIST;
  }
  devices.set(dev.init_name, dev);
  dev.parent?.children.add(dev);
  addResident(dev, () => `device "${dev}"`);
  withDeferredProbing(() => tryAllDrivers(dev));
  return 0;
}

export function device_unregister(dev: Device): void {
  if (WARN(!isLive(dev), `device "${dev}" is not registered`)) return;
  const { devices, leaving } = membersOf(dev.bus);
  devices.delete(dev.init_name);
  dev.parent?.children.delete(dev);
  removeResident(dev);
  leaving.add(dev);
  try {
    device_release_driver(dev);
    pm_runtime_disable(dev);
    pm_runtime_set_suspended(dev);
    releaseAllResources(dev);
  } finally {
    leaving.delete(dev);
  }
  // What those actions added goes with the device's memory.
  releaseAllResources(dev);
  dev.release?.(dev);
}

export function driver_register(driver: DeviceDriver): number {
  if (!driver.bus) {
    printk(`driver "${driver.name}" has no bus`);
    return -EINVAL;
  }
  const { devices, drivers } = membersOf(driver.bus);
  if (drivers.has(driver.name)) {
    printk(`a driver named "${driver.name}" is registered already`);
    return -EBUSY;
  }
  drivers.set(driver.name, driver);
  addResident(driver, () => `driver "${driver.name}"`);
  withDeferredProbing(() => {
    for (const dev of [...devices.values()]) tryDriver(dev, driver);
  });
  return 0;
}

export function driver_unregister(driver: DeviceDriver): void {
  const { drivers } = membersOf(driver.bus ?? null);
  if (WARN(drivers.get(driver.name) !== driver, `driver "${driver.name}" is not registered`)) return;
  drivers.delete(driver.name);
  removeResident(driver);
  devicesBoundTo(driver).reverse().forEach(device_release_driver);
}
