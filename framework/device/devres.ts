import { WARN } from '../kernel/printk.ts';
import type { Device, Devres } from './device.ts';

/** Runs `action(data)` when the driver unbinds or its probe fails, or else when the device goes. Last added runs first. */
export function devm_add_action(dev: Device, action: () => void): number;
export function devm_add_action<Data>(dev: Device, action: (data: Data) => void, data: Data): number;
export function devm_add_action(dev: Device, action: Devres['action'], data?: unknown): number {
  dev.devres.push({ action, data });
  return 0;
}

/** The two differ only when memory runs out. */
export const devm_add_action_or_reset: typeof devm_add_action = devm_add_action;

function take(dev: Device, action: Devres['action'], data: unknown): Devres | undefined {
  const index = dev.devres.findLastIndex((entry) => entry.action === action && entry.data === data);
  return WARN(index < 0, `${dev}: no such managed action`) ? undefined : dev.devres.splice(index, 1)[0];
}

function release(entry: Devres | undefined): void {
  entry?.action(entry.data as never);
}

/** Forgets an action without running it. */
export function devm_remove_action(dev: Device, action: Devres['action'], data?: unknown): void {
  take(dev, action, data);
}

/** Runs an action now, and forgets it. */
export function devm_release_action(dev: Device, action: Devres['action'], data?: unknown): void {
  release(take(dev, action, data));
}

/** All are taken off the device first, so an action cannot cancel an older one, and what it adds stays. */
export function releaseAllResources(dev: Device): void {
  const taken = dev.devres.splice(0);
  try {
    while (taken.length > 0) release(taken.pop());
  } finally {
    // If an action throws, the rest go with the device.
    dev.devres.unshift(...taken);
  }
}
