/** Questions about a clock's present and possible parents. */

import { checkUnsigned } from '../../kernel/arguments.ts';
import { EINVAL } from '../../kernel/errno.ts';
import { WARN } from '../../kernel/printk.ts';
import type { Clk, ClkHw } from '../contracts.ts';
import { type Core, consumerOf } from '../tree/core.ts';
import { alive } from '../tree/lifetime.ts';
import { coreOf } from '../tree/registry.ts';
import { canHaveParent, inputIndexOf, parentAt } from './inputs.ts';

/** The parent's own handle, which is borrowed and must not be put. */
export function clk_get_parent(clk: Clk | null): Clk | null {
  return (clk && alive(consumerOf(clk).core.parent)?.hw.clk) ?? null;
}

export function clk_has_parent(clk: Clk | null, parent: Clk | null): boolean {
  return !clk || !parent || canHaveParent(consumerOf(clk).core, consumerOf(parent).core);
}

export function clk_hw_get_parent(hw: ClkHw): ClkHw | null {
  return alive(coreOf(hw).parent)?.hw ?? null;
}

export function clk_hw_get_num_parents(hw: ClkHw): number {
  return coreOf(hw).inputs.length;
}

export function clk_hw_get_parent_by_index(hw: ClkHw, index: number): ClkHw | null {
  // The kernel narrows the index to a byte.
  return parentAt(coreOf(hw), checkUnsigned(index, 'index', 32) & 0xff)?.hw ?? null;
}

export function clk_hw_get_parent_index(hw: ClkHw): number {
  const core = coreOf(hw);
  if (core.parent) return inputIndexOf(core, core.parent);
  WARN(true, `${core.name} has no parent`);
  return -EINVAL;
}

function possibleParents(clk: Clk | null): Core[] {
  if (!clk) return [];
  const { core } = consumerOf(clk);
  return [...new Set(core.inputs.flatMap((_, index) => parentAt(core, index) ?? []))];
}

/**
 * A proposal, in no kernel. The possible parent after `prev`, or the first for null; null after the last. Inputs that
 * lead to no clock are passed over, and each parent comes once. The handles are borrowed, as from `clk_get_parent`.
 */
export function clk_next_parent(clk: Clk | null, prev: Clk | null): Clk | null {
  const parents = possibleParents(clk);
  const position = prev ? parents.indexOf(consumerOf(prev).core) : -1;
  return prev && position < 0 ? null : (parents[position + 1]?.hw.clk ?? null);
}

/** A proposal, in no kernel. Each `clk_next_parent` in turn: `for (const parent of for_each_clk_parent(clk))`. */
export function* for_each_clk_parent(clk: Clk | null): Generator<Clk> {
  for (let parent = clk_next_parent(clk, null); parent; parent = clk_next_parent(clk, parent)) yield parent;
}
