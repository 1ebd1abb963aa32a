/** Runtime PM's three moves: idle, suspend and resume. What the kernel would queue is done before the call returns. */
import { EACCES, EAGAIN, EBUSY, EINPROGRESS, EINVAL, EIO } from '../../kernel/errno.ts';
import { oops } from '../../kernel/oops.ts';
import { kernelState } from '../../kernel/state.ts';
import { time } from '../../kernel/time.ts';
import type { Device, DevPmInfo } from '../device.ts';

export interface RpmFlags {
  /** The move is only requested, so the caller does not learn how it went. */
  readonly queued?: boolean;
  /** A suspend waits for the autosuspend delay. */
  readonly auto?: boolean;
}

type Status = DevPmInfo['runtime_status'];

const workQueue = kernelState(() => ({ requests: new Map<Device, () => number>(), busy: false }));

/** Requests wait for the outermost move to end, so that none runs inside a callback. */
function move(steps: (dev: Device, rpmflags: RpmFlags) => number) {
  return (dev: Device, rpmflags: RpmFlags = {}): number => {
    const queue = workQueue();
    if (queue.busy) return steps(dev, rpmflags);
    queue.busy = true;
    try {
      const result = steps(dev, rpmflags);
      for (const [requester, request] of queue.requests) {
        queue.requests.delete(requester);
        request();
      }
      return result;
    } finally {
      queue.busy = false;
    }
  };
}

function request(dev: Device, work: () => number): number {
  workQueue().requests.set(dev, work);
  return 0;
}

export function cancelRequests(dev: Device): void {
  workQueue().requests.delete(dev);
  time().timers.delete(dev);
}

/** With one thread, a callback that is still running can only be the caller's own. */
export function deadlock(dev: Device, call: string): never {
  return oops(`deadlock: ${call} "${dev}" waits for the runtime PM callback that it is called from`);
}

/** Sets a settled status, and keeps the parent's count of active children in step. */
export function settle(dev: Device, from: Status, to: 'active' | 'suspended'): void {
  const { power, parent } = dev;
  power.runtime_status = to;
  if (from === to || !parent) return;
  parent.power.child_count = Math.max(0, parent.power.child_count + (to === 'active' ? 1 : -1));
  if (to === 'suspended' && !parent.power.ignore_children) idle(parent, { queued: true });
}

/** The status stays as it was if the driver's callback fails or throws. */
function cross(dev: Device, to: 'active' | 'suspended'): number {
  const { power } = dev;
  const from = power.runtime_status;
  const callback = to === 'active' ? 'runtime_resume' : 'runtime_suspend';
  power.runtime_status = to === 'active' ? 'resuming' : 'suspending';
  try {
    power.runtime_error = power.no_callbacks ? 0 : (dev.driver?.pm?.[callback]?.(dev) ?? 0);
  } finally {
    power.runtime_status = from;
  }
  if (!power.runtime_error) settle(dev, from, to);
  return power.runtime_error === -EACCES ? -EIO : power.runtime_error;
}

function whyNotSuspend({ power }: Device): number {
  if (power.runtime_error) return -EINVAL;
  if (power.disable_depth > 0) return -EACCES;
  if (power.usage_count > 0) return -EAGAIN;
  return power.child_count > 0 && !power.ignore_children ? -EBUSY : 0;
}

/** Sets the timer if the device was busy too lately to be suspended. */
function waitsForDelay(dev: Device): boolean {
  const { use_autosuspend, autosuspend_delay, last_busy } = dev.power;
  const dueMs = last_busy + autosuspend_delay;
  if (!use_autosuspend || autosuspend_delay < 0 || dueMs <= time().nowMs) return false;
  time().timers.set(dev, { dueMs, fire: () => suspend(dev, { auto: true }) });
  return true;
}

/** 1 if the device was suspended already. */
export const suspend = move((dev, { queued, auto }): number => {
  const { power } = dev;
  const refusal = whyNotSuspend(dev);
  if (refusal) return refusal;
  if (power.runtime_status === 'suspended') return 1;
  if (power.runtime_status === 'suspending') return queued ? -EINPROGRESS : deadlock(dev, 'suspending');
  if (power.runtime_status === 'resuming' && !queued) return -EAGAIN;
  cancelRequests(dev);
  if (auto && waitsForDelay(dev)) return 0;
  if (queued) return request(dev, () => suspend(dev, { auto }));
  const result = cross(dev, 'suspended');
  if (result !== -EAGAIN && result !== -EBUSY) return result;
  power.runtime_error = 0;
  return auto && waitsForDelay(dev) ? 0 : result;
});

export const idle = move((dev, { queued }): number => {
  const { power } = dev;
  const refusal = whyNotSuspend(dev) || (power.runtime_status === 'active' ? 0 : -EAGAIN);
  if (refusal || power.idle_notification) return refusal || -EINPROGRESS;
  const pm = power.no_callbacks ? undefined : dev.driver?.pm;
  if (!pm?.runtime_idle) return suspend(dev, { queued, auto: true });
  if (queued) return request(dev, () => idle(dev));
  let veto: number;
  power.idle_notification = true;
  try {
    veto = pm.runtime_idle(dev);
  } finally {
    power.idle_notification = false;
  }
  return veto || suspend(dev, { auto: true });
});

/** Whether a child may be active only once this device has been resumed. */
export function holdsBackChildren({ power }: Device): boolean {
  return power.disable_depth === 0 && !power.ignore_children && power.runtime_status !== 'active';
}

function wakeUp(dev: Device): number {
  const error = cross(dev, 'active');
  if (error) return error;
  dev.power.last_busy = time().nowMs;
  idle(dev, { queued: true });
  return 0;
}

function wakeUpUnder(parent: Device, dev: Device): number {
  parent.power.usage_count++;
  if (parent.power.disable_depth === 0 && !parent.power.ignore_children) resume(parent);
  const result = holdsBackChildren(parent) ? -EBUSY : wakeUp(dev);
  if (--parent.power.usage_count === 0) idle(parent, { queued: true });
  return result;
}

/** 1 if the device was active already. */
export const resume = move((dev, { queued }): number => {
  const { power, parent } = dev;
  if (power.runtime_error) return -EINVAL;
  if (power.disable_depth > 0) return power.runtime_status === 'active' && power.disabledWhileActive ? 1 : -EACCES;
  workQueue().requests.delete(dev);
  if (power.runtime_status === 'active') {
    power.last_busy = time().nowMs;
    return 1;
  }
  if (power.runtime_status !== 'suspended' && !queued) deadlock(dev, 'resuming');
  if (power.runtime_status === 'resuming') return -EINPROGRESS;
  if (power.no_callbacks && !(parent && holdsBackChildren(parent))) return wakeUp(dev) || 1;
  if (queued) return request(dev, () => resume(dev));
  return parent ? wakeUpUnder(parent, dev) : wakeUp(dev);
});
