/** Runtime PM: a provider's device is kept awake while its registers are in use. */
import {
  type Device,
  dev_name,
  pm_runtime_active,
  pm_runtime_enabled,
  pm_runtime_get_noresume,
  pm_runtime_put,
  pm_runtime_put_sync,
  pm_runtime_resume_and_get,
} from '../../device/index.ts';
import { printk } from '../../kernel/printk.ts';
import { kernelState } from '../../kernel/state.ts';
import type { Core } from '../tree/core.ts';

const poweredClocks = kernelState(() => new Map<Core, Device>());

/** Only a device that had runtime PM enabled when the clock was registered takes part. */
export function joinRuntimePm(core: Core): void {
  if (!core.dev || !pm_runtime_enabled(core.dev)) return;
  core.pmDevice = core.dev;
  poweredClocks().set(core, core.dev);
}

export function leaveRuntimePm(core: Core): void {
  if (core.pmDevice) poweredClocks().delete(core);
}

export function wake(core: Core): number {
  return core.pmDevice ? pm_runtime_resume_and_get(core.pmDevice) : 0;
}

export function letSleep(core: Core): void {
  if (core.pmDevice) pm_runtime_put_sync(core.pmDevice);
}

/** Returns the result of `work`, or the error with which the device failed to wake. */
export function whileAwake(core: Core, work: () => number): number {
  const error = wake(core);
  if (error) return error;
  const result = work();
  letSleep(core);
  return result;
}

/** For callers that may not sleep, and so cannot wake the device: false if it is suspended. */
export function ifAwake(core: Core, test: () => boolean): boolean {
  if (!core.pmDevice) return test();
  pm_runtime_get_noresume(core.pmDevice);
  const result = pm_runtime_active(core.pmDevice) && test();
  pm_runtime_put(core.pmDevice);
  return result;
}

/** Does `work` with every provider awake. If one fails to wake, it returns that error instead. */
export function whileAllAwake(work: () => void): number {
  const woken: Core[] = [];
  let error = 0;
  for (const [core, device] of [...poweredClocks()].reverse()) {
    error = wake(core);
    if (error) {
      printk(`clk: Failed to runtime PM get '${dev_name(device)}' for clk '${core.name}'`);
      break;
    }
    woken.push(core);
  }
  if (!error) work();
  for (const core of woken) letSleep(core);
  return error;
}
