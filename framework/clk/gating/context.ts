/** Saving registers before a suspend, and restoring them after it. */
import { dereference } from '../../kernel/oops.ts';
import type { ClkHw } from '../contracts.ts';
import { coreOf, topClocks } from '../tree/registry.ts';
import { walkDown, walkUp } from '../tree/tree.ts';

/** Children first. It stops at the first error. */
export function clk_save_context(): number {
  let error = 0;
  for (const top of topClocks()) {
    walkUp(top, (core) => {
      error ||= Math.min(0, core.ops.save_context?.(core.hw) ?? 0);
    });
  }
  return error;
}

/** Parents first. */
export function clk_restore_context(): void {
  for (const top of topClocks()) walkDown(top, (core) => core.ops.restore_context?.(core.hw));
}

/** A `restore_context` op for a gate: sets the hardware as the enable count says. */
export function clk_gate_restore_context(hw: ClkHw): void {
  const { ops, enableCount } = coreOf(hw);
  const op = enableCount > 0 ? 'enable' : 'disable';
  dereference<(hw: ClkHw) => unknown>(ops[op], `the ${op} op`).call(ops, hw);
}
