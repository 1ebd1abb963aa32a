/** Bounds on recursion, within Node's default stack. A real kernel's stack runs out long before either. */
import { oops } from '../../kernel/oops.ts';
import type { Core } from './core.ts';

/** The most clocks from a root to a leaf, both included. */
export const MAX_CLOCK_DEPTH = 1000;

/** The most clocks through which one rate request is handed up. Each puts a driver's frames on the stack too. */
export const MAX_REQUEST_DEPTH = 256;

/** Stops a walk that follows possible or planned parents, which can form a cycle although the tree has none. */
export function checkNesting(core: Core, depth: number, limit: number): void {
  if (depth <= limit) return;
  oops(
    `stack overflow at "${core.name}": a rate passes through more than ${limit} clocks, or round a cycle of parents`,
  );
}
