import { checkInt } from '../../kernel/arguments.ts';
import { EBUSY, EINVAL } from '../../kernel/errno.ts';
import type { Clk } from '../contracts.ts';
import { holders, traceRefusal } from '../debug/blame.ts';
import { tracePoints } from '../debug/trace.ts';
import { holderCall } from '../rates/protection.ts';
import { type Core, consumerOf } from '../tree/core.ts';

/** Asks the driver, and caches a good answer. A clock without the op says 0, whatever has been set. */
export function readPhase(core: Core): number {
  if (!core.ops.get_phase) return 0;
  const phase = core.ops.get_phase(core.hw);
  if (phase >= 0) core.phase = phase;
  return phase;
}

function setPhase(core: Core, phase: number): number {
  if (core.protectCount > 0) {
    traceRefusal(core, 'protected', holders);
    return -EBUSY;
  }
  tracePoints().clk_set_phase?.({ point: 'clk_set_phase', clock: core.name, phase });
  const error = core.ops.set_phase ? core.ops.set_phase(core.hw, phase) : -EINVAL;
  if (!error) core.phase = phase;
  tracePoints().clk_set_phase_complete?.({ point: 'clk_set_phase_complete', clock: core.name, phase });
  return error;
}

/** Any whole number of degrees is taken, and brought into 0 to 359. */
export function clk_set_phase(clk: Clk | null, degrees: number): number {
  const phase = ((checkInt(degrees, 'degrees') % 360) + 360) % 360;
  return holderCall('clk_set_phase', clk, [degrees], (core) => setPhase(core, phase));
}

export function clk_get_phase(clk: Clk | null): number {
  return clk ? readPhase(consumerOf(clk).core) : 0;
}
