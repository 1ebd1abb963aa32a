/** Turning runtime PM on and off, and reading or declaring a device's status. */
import { EAGAIN, EBUSY } from '../../kernel/errno.ts';
import { type Device, type DevPmOps, dev_err, dev_warn } from '../device.ts';
import { devm_add_action } from '../devres.ts';
import { pm_runtime_dont_use_autosuspend, pm_runtime_mark_last_busy } from './autosuspend.ts';
import { cancelRequests, deadlock, holdsBackChildren, settle } from './transitions.ts';

type Callback = DevPmOps['runtime_suspend'] | null;

/** A driver's `pm`, or to be spread into it. */
export function RUNTIME_PM_OPS(suspend_fn: Callback, resume_fn: Callback, idle_fn: Callback): DevPmOps {
  return {
    runtime_suspend: suspend_fn ?? undefined,
    runtime_resume: resume_fn ?? undefined,
    runtime_idle: idle_fn ?? undefined,
  };
}

export const SET_RUNTIME_PM_OPS: typeof RUNTIME_PM_OPS = RUNTIME_PM_OPS;

export function pm_runtime_enable(dev: Device): void {
  if (dev.power.disable_depth === 0) dev_warn(dev, 'Unbalanced pm_runtime_enable!');
  else dev.power.disable_depth--;
}

export function pm_runtime_disable(dev: Device): void {
  const { power } = dev;
  if (power.disable_depth === 0) {
    const isMoving = power.runtime_status === 'resuming' || power.runtime_status === 'suspending';
    if (isMoving || power.idle_notification) deadlock(dev, 'disabling');
    cancelRequests(dev);
    power.disabledWhileActive = power.runtime_status === 'active';
  }
  power.disable_depth++;
}

/** Ending autosuspend idles the device, so one that is active and unused is suspended while that is still possible. */
function undoEnable(dev: Device): void {
  pm_runtime_dont_use_autosuspend(dev);
  pm_runtime_disable(dev);
}

export function devm_pm_runtime_enable(dev: Device): number {
  pm_runtime_enable(dev);
  return devm_add_action(dev, undoEnable, dev);
}

export function devm_pm_runtime_set_active_enabled(dev: Device): number {
  return (
    pm_runtime_set_active(dev) || devm_add_action(dev, pm_runtime_set_suspended, dev) || devm_pm_runtime_enable(dev)
  );
}

function declareStatus(dev: Device, status: 'active' | 'suspended'): number {
  const { power, parent } = dev;
  if (!power.runtime_error && power.disable_depth === 0) return -EAGAIN;
  if (status === 'active' && power.runtime_status !== status && parent && holdsBackChildren(parent)) {
    dev_err(dev, `cannot be made active while its parent, ${parent}, is not`);
    return -EBUSY;
  }
  power.runtime_error = 0;
  settle(dev, power.runtime_status, status);
  return 0;
}

export function pm_runtime_set_active(dev: Device): number {
  return declareStatus(dev, 'active');
}

export function pm_runtime_set_suspended(dev: Device): number {
  return declareStatus(dev, 'suspended');
}

/** Suspends the device whoever is using it, and leaves runtime PM disabled. */
export function pm_runtime_force_suspend(dev: Device): number {
  const { power } = dev;
  pm_runtime_disable(dev);
  if (pm_runtime_status_suspended(dev)) return 0;
  const error = dev.driver?.pm?.runtime_suspend?.(dev) ?? 0;
  if (error) {
    pm_runtime_enable(dev);
  } else if (power.usage_count > 1 || (power.child_count > 0 && !power.ignore_children)) {
    // One user does not count: it stands for the reference that system sleep holds.
    power.runtime_status = 'suspended';
    power.needs_force_resume = true;
  } else {
    pm_runtime_set_suspended(dev);
  }
  return error;
}

export function pm_runtime_force_resume(dev: Device): number {
  let error = 0;
  if (dev.power.needs_force_resume && pm_runtime_status_suspended(dev)) {
    dev.power.runtime_status = 'active';
    error = dev.driver?.pm?.runtime_resume?.(dev) ?? 0;
    if (error) pm_runtime_set_suspended(dev);
    else pm_runtime_mark_last_busy(dev);
  }
  dev.power.needs_force_resume = false;
  pm_runtime_enable(dev);
  return error;
}

export function pm_runtime_no_callbacks(dev: Device): void {
  dev.power.no_callbacks = true;
}

export function pm_suspend_ignore_children(dev: Device, enable: boolean): void {
  dev.power.ignore_children = enable;
}

export function pm_runtime_enabled(dev: Device): boolean {
  return dev.power.disable_depth === 0;
}

/** Also true while runtime PM is disabled. */
export function pm_runtime_active(dev: Device): boolean {
  return dev.power.runtime_status === 'active' || !pm_runtime_enabled(dev);
}

export function pm_runtime_suspended(dev: Device): boolean {
  return pm_runtime_status_suspended(dev) && pm_runtime_enabled(dev);
}

export function pm_runtime_status_suspended(dev: Device): boolean {
  return dev.power.runtime_status === 'suspended';
}
