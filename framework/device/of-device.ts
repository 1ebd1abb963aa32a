/** The platform device of one node of the live tree: making it, finding it and removing it. */
import { kernelState, removeResident } from '../kernel/state.ts';
import { type DeviceNode, type MaybeNode, of_address_to_resource, of_device_is_available } from '../of/index.ts';
import { treeState } from '../of/live/live-tree.ts';
import { isLive } from './buses.ts';
import type { Device } from './device.ts';
import {
  isPlatformDevice,
  type PlatformDevice,
  platform_device_alloc,
  platformDevices,
  to_platform_device,
} from './platform.ts';
import { PLATFORM_DEVID_NONE, platform_device_add, platform_device_unregister } from './platform-devices.ts';
import { resourcesOf } from './resources.ts';

export const population = kernelState(() => ({
  /** Oldest first. */
  devices: new Map<DeviceNode, PlatformDevice>(),
  /** Nodes whose children get devices. */
  buses: new Set<DeviceNode>(),
}));

/** `1000.serial` for a node that the CPU can address; else its name, after those of its parents. */
function deviceName(np: DeviceNode): string {
  const reg = { start: 0n, end: 0n };
  if (of_address_to_resource(np, 0, reg) === 0) {
    const mask = np.u32('mask');
    const lowestBit = mask ? `.${(31 - Math.clz32(mask & -mask)).toString(16)}` : '';
    return `${reg.start.toString(16)}${lowestBit}.${np.name}`;
  }
  return np.parent?.parent ? `${deviceName(np.parent)}:${np.full_name}` : np.full_name;
}

export function of_find_device_by_node(np: MaybeNode): PlatformDevice | null {
  if (!np) return null;
  const own = population().devices.get(np);
  return own && isLive(own.dev) ? own : (platformDevices().find(({ dev }) => dev.of_node === np) ?? null);
}

export function createDevice(
  np: DeviceNode,
  busId: string | null,
  parent: Device | null,
  platform_data: unknown,
): PlatformDevice | null {
  const { populated } = treeState();
  const { devices } = population();
  if (!of_device_is_available(np) || populated.has(np)) return null;
  const pdev = platform_device_alloc(busId ?? deviceName(np), PLATFORM_DEVID_NONE);
  pdev.resource = resourcesOf(np);
  // The node stays marked as populated if its device is unregistered by hand, as in the kernel.
  Object.assign(pdev.dev, { of_node: np, parent, platform_data, release: () => devices.delete(np) });
  populated.add(np);
  devices.set(np, pdev);
  try {
    if (platform_device_add(pdev) === 0) return pdev;
  } finally {
    // The device belongs to the tree, so it is the overlay that would be left behind.
    removeResident(pdev.dev);
  }
  populated.delete(np);
  devices.delete(np);
  return null;
}

/** Null for a node that is disabled or populated already. */
export function of_platform_device_create(
  np: DeviceNode,
  busId: string | null,
  parent: Device | null,
): PlatformDevice | null {
  return createDevice(np, busId, parent, null);
}

/** Removes a device that was made for a node, after those that were made below it, oldest first. */
export function of_platform_device_destroy(dev: Device): number {
  const { populated } = treeState();
  const np = dev.of_node;
  if (!np || !populated.has(np)) return 0;
  if (population().buses.has(np)) for (const child of dev.children) of_platform_device_destroy(child);
  populated.delete(np);
  population().buses.delete(np);
  if (isPlatformDevice(dev)) platform_device_unregister(to_platform_device(dev));
  return 0;
}
