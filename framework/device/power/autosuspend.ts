/** Suspending only once a device has been idle for a while. `msleep` makes that time pass. */
import { checkInt } from '../../kernel/arguments.ts';
import { time } from '../../kernel/time.ts';
import type { Device, DevPmInfo } from '../device.ts';
import { pm_runtime_get_sync, pm_runtime_idle } from './usage.ts';

/** A negative delay means never, and counts as a user. */
const staysUp = ({ power }: Device): boolean => power.use_autosuspend && power.autosuspend_delay < 0;

function change(dev: Device, setting: Partial<DevPmInfo>): void {
  const stayedUp = staysUp(dev);
  Object.assign(dev.power, setting);
  if (staysUp(dev)) {
    if (!stayedUp) pm_runtime_get_sync(dev);
    return;
  }
  if (stayedUp) dev.power.usage_count--;
  pm_runtime_idle(dev);
}

export function pm_runtime_use_autosuspend(dev: Device): void {
  change(dev, { use_autosuspend: true });
}

export function pm_runtime_dont_use_autosuspend(dev: Device): void {
  change(dev, { use_autosuspend: false });
}

export function pm_runtime_set_autosuspend_delay(dev: Device, delay: number): void {
  change(dev, { autosuspend_delay: checkInt(delay, 'delay') });
}

export function pm_runtime_mark_last_busy(dev: Device): void {
  dev.power.last_busy = time().nowMs;
}
