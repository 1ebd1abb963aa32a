/** The platform bus and its drivers. */
import { ENODEV, ENXIO, EPROBE_DEFER } from '../kernel/errno.ts';
import { removeResident, stateAfterInitcall } from '../kernel/state.ts';
import { devicesBoundTo } from './binding.ts';
import { membersOf } from './buses.ts';
import { type BusType, Device, type DeviceDriver, of_match_device } from './device.ts';
import { driver_register, driver_unregister } from './register.ts';
import type { PlatformResource } from './resources.ts';

export interface PlatformDeviceId {
  readonly name: string;
  readonly driver_data?: unknown;
}

export interface PlatformDevice {
  readonly name: string;
  id: number;
  readonly dev: Device;
  /** The entry of the driver's `id_table` that matched. */
  id_entry: PlatformDeviceId | null;
  resource?: readonly PlatformResource[];
}

export interface PlatformDriver {
  readonly driver: DeviceDriver;
  readonly id_table?: readonly PlatformDeviceId[];
  readonly probe?: (pdev: PlatformDevice) => number;
  readonly remove?: (pdev: PlatformDevice) => void;
}

/** Runs before every platform driver's probe. A negative errno stands in for the probe's result. */
export type ProbeHook = (dev: Device) => number;

const platform = stateAfterInitcall(() => ({
  hooks: new Set<ProbeHook>(),
  // These two stand in for container_of().
  devices: new WeakMap<Device, PlatformDevice>(),
  drivers: new WeakMap<DeviceDriver, PlatformDriver>(),
}));

/** Lets a subsystem act before each probe on the running kernel, as clk does for `assigned-clocks`. */
export function addProbeHook(hook: ProbeHook): void {
  platform().hooks.add(hook);
}

export function to_platform_device(dev: Device): PlatformDevice {
  const pdev = platform().devices.get(dev);
  if (!pdev) throw new TypeError(`"${dev}" is no platform device`);
  return pdev;
}

function platformDriverOf(driver: DeviceDriver | null): PlatformDriver | undefined {
  return driver ? platform().drivers.get(driver) : undefined;
}

const platformBus: BusType = {
  name: 'platform',
  match(dev, driver) {
    if (of_match_device(driver.of_match_table, dev)) return true;
    const pdev = to_platform_device(dev);
    const table = platformDriverOf(driver)?.id_table;
    if (!table) return pdev.name === driver.name;
    pdev.id_entry = table.find((id) => id.name === pdev.name) ?? null;
    return pdev.id_entry !== null;
  },
  probe(dev) {
    for (const hook of platform().hooks) {
      const result = hook(dev);
      if (result < 0) return result;
    }
    return platformDriverOf(dev.driver)?.probe?.(to_platform_device(dev)) ?? 0;
  },
  remove(dev) {
    platformDriverOf(dev.driver)?.remove?.(to_platform_device(dev));
  },
};

export function isPlatformDevice(dev: Device): boolean {
  return dev.bus === platformBus;
}

export function platformDevices(): PlatformDevice[] {
  return [...membersOf(platformBus).devices.values()].map(to_platform_device);
}

export function platform_device_alloc(name: string, id: number): PlatformDevice {
  const pdev = { name, id, dev: new Device({ bus: platformBus }), id_entry: null };
  platform().devices.set(pdev.dev, pdev);
  return pdev;
}

export function platform_driver_register(pdrv: PlatformDriver): number {
  pdrv.driver.bus = platformBus;
  platform().drivers.set(pdrv.driver, pdrv);
  return driver_register(pdrv.driver);
}

export function platform_driver_unregister(pdrv: PlatformDriver): void {
  driver_unregister(pdrv.driver);
}

/** For devices that exist already: none may defer, none that comes later is probed, and binding to none is an error. */
export function platform_driver_probe(pdrv: PlatformDriver, probe: (pdev: PlatformDevice) => number): number {
  let isTooLate = false;
  const error = platform_driver_register({
    ...pdrv,
    probe(pdev) {
      const result = isTooLate ? -ENXIO : probe(pdev);
      return result === -EPROBE_DEFER ? -ENXIO : result;
    },
  });
  isTooLate = true;
  if (error || devicesBoundTo(pdrv.driver).length > 0) return error;
  platform_driver_unregister(pdrv);
  return -ENODEV;
}

/** Registers a driver that is part of the running kernel, and so is never a test's leftover. */
export function builtin_platform_driver(pdrv: PlatformDriver): void {
  if (platform_driver_register(pdrv) === 0) removeResident(pdrv.driver);
}

export function platform_get_device_id(pdev: PlatformDevice): PlatformDeviceId | null {
  return pdev.id_entry;
}

export function platform_set_drvdata(pdev: PlatformDevice, data: unknown): void {
  pdev.dev.driver_data = data;
}

export function platform_get_drvdata<Data = unknown>(pdev: PlatformDevice): Data {
  return pdev.dev.driver_data as Data;
}
