/** Preparing and enabling: counted, from the root down, and undone from the leaf up. */

import { ESHUTDOWN } from '../../kernel/errno.ts';
import { WARN } from '../../kernel/printk.ts';
import { traceGating } from '../debug/trace.ts';
import { CLK_IS_CRITICAL, CLK_OPS_PARENT_ENABLE, CLK_SET_RATE_GATE } from '../flags.ts';
import { protect, unprotect } from '../rates/protection.ts';
import type { Core } from '../tree/core.ts';
import { alive } from '../tree/lifetime.ts';
import { ifAwake, letSleep, wake } from './power.ts';

function prepareHardware(core: Core): number {
  let error = prepare(alive(core.parent));
  if (error) return error;
  traceGating('clk_prepare', core);
  error = core.ops.prepare?.(core.hw) ?? 0;
  traceGating('clk_prepare_complete', core);
  if (error) unprepare(core.parent);
  return error;
}

export function prepare(core: Core | null): number {
  if (!core) return 0;
  if (core.prepareCount === 0) {
    const asleep = wake(core);
    if (asleep) return asleep;
    const error = prepareHardware(core);
    if (error) {
      letSleep(core);
      return error;
    }
  }
  core.prepareCount++;
  if (core.has(CLK_SET_RATE_GATE)) protect(core);
  return 0;
}

export function unprepare(core: Core | null): void {
  if (!core) return;
  if (WARN(core.prepareCount === 0, `${core.name} already unprepared`)) return;
  if (WARN(core.prepareCount === 1 && core.has(CLK_IS_CRITICAL), `Unpreparing critical ${core.name}`)) return;
  if (core.has(CLK_SET_RATE_GATE)) unprotect(core);
  if (--core.prepareCount > 0) return;
  WARN(core.enableCount > 0, `Unpreparing enabled ${core.name}`);
  traceGating('clk_unprepare', core);
  core.ops.unprepare?.(core.hw);
  traceGating('clk_unprepare_complete', core);
  unprepare(alive(core.parent));
  letSleep(core);
}

function enableHardware(core: Core): number {
  let error = enable(alive(core.parent));
  if (error) return error;
  traceGating('clk_enable', core);
  error = core.ops.enable?.(core.hw) ?? 0;
  traceGating('clk_enable_complete', core);
  if (error) disable(core.parent);
  return error;
}

export function enable(core: Core | null): number {
  if (!core) return 0;
  if (WARN(core.prepareCount === 0, `Enabling unprepared ${core.name}`)) return -ESHUTDOWN;
  const error = core.enableCount === 0 ? enableHardware(core) : 0;
  if (!error) core.enableCount++;
  return error;
}

export function disable(core: Core | null): void {
  if (!core) return;
  if (WARN(core.enableCount === 0, `${core.name} already disabled`)) return;
  const mustRun = core.has(CLK_IS_CRITICAL) && !core.criticalHoldLifted;
  if (WARN(core.enableCount === 1 && mustRun, `Disabling critical ${core.name}`)) return;
  if (--core.enableCount > 0) return;
  traceGating('clk_disable', core);
  core.ops.disable?.(core.hw);
  traceGating('clk_disable_complete', core);
  disable(alive(core.parent));
}

/** Prepares and enables, or does neither. */
export function start(core: Core | null): number {
  const unprepared = prepare(core);
  if (unprepared) return unprepared;
  const error = enable(core);
  if (error) unprepare(core);
  return error;
}

export function stop(core: Core | null): void {
  disable(core);
  unprepare(core);
}

/** Asks the hardware if the driver can, and goes by the count if not. */
export function isPrepared(core: Core): boolean {
  if (!core.ops.is_prepared) return core.prepareCount > 0;
  if (wake(core)) return false;
  const prepared = core.ops.is_prepared(core.hw);
  letSleep(core);
  return Boolean(prepared);
}

/** Asks the hardware if the driver can, and goes by the count if not. */
export function isEnabled(core: Core): boolean {
  const { ops, parent } = core;
  if (!ops.is_enabled) return core.enableCount > 0;
  return ifAwake(core, () => {
    const unreadable = core.has(CLK_OPS_PARENT_ENABLE) && parent !== null && !isEnabled(parent);
    return !unreadable && Boolean(ops.is_enabled?.(core.hw));
  });
}
