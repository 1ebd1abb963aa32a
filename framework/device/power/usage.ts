/** The runtime PM calls that ask for a move, most of which count a user in or out as well. */
import { EINVAL } from '../../kernel/errno.ts';
import { type Device, dev_warn } from '../device.ts';
import { devm_add_action } from '../devres.ts';
import { idle, resume, suspend } from './transitions.ts';

type Call = (dev: Device) => number;

export const pm_runtime_idle: Call = (dev) => idle(dev);
export const pm_runtime_suspend: Call = (dev) => suspend(dev);
export const pm_runtime_autosuspend: Call = (dev) => suspend(dev, { auto: true });
export const pm_runtime_resume: Call = (dev) => resume(dev);
export const pm_request_idle: Call = (dev) => idle(dev, { queued: true });
export const pm_request_autosuspend: Call = (dev) => suspend(dev, { queued: true, auto: true });
export const pm_request_resume: Call = (dev) => resume(dev, { queued: true });

export function pm_runtime_get_noresume(dev: Device): void {
  dev.power.usage_count++;
}

export function pm_runtime_put_noidle(dev: Device): void {
  if (dev.power.usage_count > 0) dev.power.usage_count--;
}

export function devm_pm_runtime_get_noresume(dev: Device): number {
  pm_runtime_get_noresume(dev);
  return devm_add_action(dev, pm_runtime_put_noidle, dev);
}

/** The count stays raised even when this fails. */
export function pm_runtime_get_sync(dev: Device): number {
  pm_runtime_get_noresume(dev);
  return resume(dev);
}

export function pm_runtime_get(dev: Device): number {
  pm_runtime_get_noresume(dev);
  return pm_request_resume(dev);
}

export function pm_runtime_resume_and_get(dev: Device): number {
  const result = pm_runtime_get_sync(dev);
  if (result < 0) pm_runtime_put_noidle(dev);
  return Math.min(result, 0);
}

export function pm_runtime_get_if_active(dev: Device): number {
  if (dev.power.disable_depth > 0) return -EINVAL;
  if (dev.power.runtime_status !== 'active') return 0;
  pm_runtime_get_noresume(dev);
  return 1;
}

export function pm_runtime_get_if_in_use(dev: Device): number {
  const { usage_count, child_count, ignore_children, disable_depth } = dev.power;
  const isInUse = usage_count > 0 || (child_count > 0 && !ignore_children);
  return isInUse || disable_depth > 0 ? pm_runtime_get_if_active(dev) : 0;
}

function putThen(whenUnused: Call): Call {
  return (dev) => {
    if (dev.power.usage_count > 0) return --dev.power.usage_count > 0 ? 0 : whenUnused(dev);
    dev_warn(dev, 'Runtime PM usage count underflow!');
    return -EINVAL;
  };
}

export const pm_runtime_put = putThen(pm_request_idle);
export const pm_runtime_put_autosuspend = putThen(pm_request_autosuspend);
export const pm_runtime_put_sync = putThen(pm_runtime_idle);
export const pm_runtime_put_sync_suspend = putThen(pm_runtime_suspend);
export const pm_runtime_put_sync_autosuspend = putThen(pm_runtime_autosuspend);

export function pm_runtime_forbid(dev: Device): void {
  if (!dev.power.runtime_auto) return;
  dev.power.runtime_auto = false;
  pm_runtime_get_sync(dev);
}

export function pm_runtime_allow(dev: Device): void {
  if (dev.power.runtime_auto) return;
  dev.power.runtime_auto = true;
  pm_runtime_put(dev);
}
