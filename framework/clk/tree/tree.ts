/** The shape of the clock tree: who hangs below whom, and who is an orphan. */
import { oops } from '../../kernel/oops.ts';
import { orphanQueue } from '../parents/orphan-queue.ts';
import type { Core } from './core.ts';
import { MAX_CLOCK_DEPTH } from './limits.ts';
import { registry } from './registry.ts';

/** Visits `core` and then everything below it. */
export function walkDown(core: Core, visit: (core: Core) => void): void {
  visit(core);
  for (let child = core.children.newest; child; child = child.olderSibling) walkDown(child, visit);
}

/** Visits everything below `core`, and then `core`. */
export function walkUp(core: Core, visit: (core: Core) => void): void {
  for (let child = core.children.newest; child; child = child.olderSibling) walkUp(child, visit);
  visit(core);
}

function height(core: Core): number {
  let below = 0;
  for (let child = core.children.newest; child; child = child.olderSibling) below = Math.max(below, height(child));
  return below + 1;
}

function checkFits(core: Core, parent: Core): void {
  let depth = height(core);
  for (let above: Core | null = parent; above; above = above.parent) {
    if (above === core) oops(`stack overflow: a cycle of clock parents: ${describeCycle(core, parent)}`);
    depth++;
  }
  if (depth > MAX_CLOCK_DEPTH) {
    oops(`stack overflow: "${core.name}" makes the clock tree more than ${MAX_CLOCK_DEPTH} clocks deep`);
  }
}

function describeCycle(core: Core, parent: Core): string {
  const names = [core.name];
  for (let above: Core | null = parent; above && above !== core; above = above.parent) names.push(above.name);
  return [...names, core.name].join(' -> ');
}

function markOrphans(core: Core, orphan: boolean): void {
  if (core.orphan === orphan) return;
  walkDown(core, (member) => {
    member.orphan = orphan;
  });
}

/** Makes `core` the newest child of `parent`, or with none the newest orphan. It calls no driver. */
export function placeUnder(core: Core, parent: Core | null): void {
  // The kernel unlinks the clock from its old list without checking that it is on one.
  if (core.unregistered) oops(`NULL pointer dereference: unregistered clock "${core.name}" changes parent`);
  if (parent) {
    checkFits(core, parent);
    if (parent.plannedChild === core) parent.plannedChild = null;
    parent.children.add(core);
  } else {
    registry().parentless.add(core);
    orphanQueue().call(core);
  }
  core.parent = parent;
  markOrphans(core, parent?.orphan ?? true);
}

export function placeAsRoot(core: Core): void {
  registry().roots.add(core);
  core.parent = null;
  markOrphans(core, false);
}
