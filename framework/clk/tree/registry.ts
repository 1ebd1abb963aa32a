import { dereference } from '../../kernel/oops.ts';
import { kernelState } from '../../kernel/state.ts';
import type { ClkHw } from '../contracts.ts';
import type { Core } from './core.ts';
import { alive } from './lifetime.ts';
import { SiblingList } from './sibling-list.ts';

/** The running kernel's clocks. */
export const registry = kernelState(() => ({
  roots: new SiblingList(),
  /** Orphans that have no parent at all; the other orphans hang below them. */
  parentless: new SiblingList(),
  byName: new Map<string, Core>(),
  /** C's `hw->core`. It outlives unregistering, as handles do. */
  byHw: new Map<ClkHw, Core>(),
}));

/** The clock that `hw` was last registered as, even if that has been freed. */
export function lastCoreOf(hw: ClkHw | null | undefined): Core {
  return registry().byHw.get(dereference(hw, 'clk_hw')) ?? dereference<Core>(null, 'a clk_hw that is not registered');
}

export function coreOf(hw: ClkHw | null | undefined): Core {
  return alive(lastCoreOf(hw));
}

/** `hw->core`, read but not followed. */
export function corePointer(hw: ClkHw): Core | null {
  return registry().byHw.get(hw) ?? null;
}

export function registeredCore(hw: ClkHw): Core | null {
  const core = registry().byHw.get(hw);
  return core && !core.unregistered ? core : null;
}

/** The kernel searches down from the roots, so it misses a clock that hangs below an unregistered one. */
export function coreNamed(name: string): Core | null {
  const core = registry().byName.get(name) ?? null;
  for (let above = core; above; above = above.parent) if (above.unregistered) return null;
  return core;
}

/** The top of every tree, in the order of the kernel's walks. */
export function topClocks(): Core[] {
  return [...registry().roots, ...registry().parentless];
}
