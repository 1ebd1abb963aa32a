/** Making and adding platform devices by hand. */
import { ERR_PTR, type ErrPtr, IS_ERR_OR_NULL } from '../kernel/err-ptr.ts';
import { kernelState } from '../kernel/state.ts';
import type { MaybeNode } from '../of/index.ts';
import { device_is_registered } from './buses.ts';
import type { Device } from './device.ts';
import { type PlatformDevice, platform_device_alloc } from './platform.ts';
import { device_register, device_unregister } from './register.ts';
import type { PlatformResource } from './resources.ts';

export const PLATFORM_DEVID_NONE = -1;
export const PLATFORM_DEVID_AUTO = -2;

export interface PlatformDeviceInfo {
  readonly name: string;
  /** As in C, it is 0 if left out. */
  readonly id?: number;
  readonly parent?: Device | null;
  readonly fwnode?: MaybeNode;
  readonly res?: readonly PlatformResource[] | null;
  /** It becomes the device's `platform_data`, without being copied. */
  readonly data?: unknown;
}

const autoIds = kernelState(() => new Map<number, PlatformDevice>());

function nameDevice(pdev: PlatformDevice): string {
  if (pdev.id === PLATFORM_DEVID_NONE) return pdev.name;
  if (pdev.id !== PLATFORM_DEVID_AUTO) return `${pdev.name}.${pdev.id}`;
  pdev.id = 0;
  while (autoIds().has(pdev.id)) pdev.id++;
  autoIds().set(pdev.id, pdev);
  return `${pdev.name}.${pdev.id}.auto`;
}

function returnAutoId(pdev: PlatformDevice): void {
  if (autoIds().get(pdev.id) !== pdev) return;
  autoIds().delete(pdev.id);
  pdev.id = PLATFORM_DEVID_AUTO;
}

export function platform_device_add(pdev: PlatformDevice): number {
  if (device_is_registered(pdev.dev)) return device_register(pdev.dev);
  pdev.dev.init_name = nameDevice(pdev);
  const error = device_register(pdev.dev);
  if (error) returnAutoId(pdev);
  return error;
}

export function platform_device_register_full(pdevinfo: PlatformDeviceInfo): PlatformDevice | ErrPtr {
  const { name, id = 0, parent = null, fwnode, res, data = null } = pdevinfo;
  const pdev = platform_device_alloc(name, id);
  pdev.resource = res ?? [];
  Object.assign(pdev.dev, { parent, of_node: fwnode ?? null, platform_data: data });
  const error = platform_device_add(pdev);
  return error ? ERR_PTR(error) : pdev;
}

export function platform_device_register_simple(
  name: string,
  id: number,
  res: readonly PlatformResource[] | null = null,
): PlatformDevice | ErrPtr {
  return platform_device_register_full({ name, id, res });
}

export function platform_device_register_data(
  parent: Device | null,
  name: string,
  id: number,
  data: unknown,
): PlatformDevice | ErrPtr {
  return platform_device_register_full({ parent, name, id, data });
}

export function platform_device_unregister(pdev: PlatformDevice | ErrPtr | null): void {
  if (IS_ERR_OR_NULL(pdev)) return;
  device_unregister(pdev.dev);
  returnAutoId(pdev);
}

/** Devices are not reference-counted, so there is nothing to do. */
export function platform_device_put(_pdev: PlatformDevice | ErrPtr | null): void {}
