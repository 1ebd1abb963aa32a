/** The devices and drivers that are registered on each bus. */
import { stateAfterInitcall } from '../kernel/state.ts';
import type { BusType, Device, DeviceDriver } from './device.ts';

interface BusMembers {
  readonly devices: Map<string, Device>;
  readonly drivers: Map<string, DeviceDriver>;
  /** Devices in the middle of being unregistered. */
  readonly leaving: Set<Device>;
}

const buses = stateAfterInitcall(() => new Map<BusType | null, BusMembers>());

export function membersOf(bus: BusType | null): BusMembers {
  let members = buses().get(bus);
  if (!members) {
    members = { devices: new Map(), drivers: new Map(), leaving: new Set() };
    buses().set(bus, members);
  }
  return members;
}

/** Whether the device is on its bus, where a driver or a search can find it. */
export function isLive(dev: Device): boolean {
  return membersOf(dev.bus).devices.get(dev.init_name) === dev;
}

export function device_is_registered(dev: Device): boolean {
  return isLive(dev) || membersOf(dev.bus).leaving.has(dev);
}
