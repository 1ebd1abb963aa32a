/** The running kernel's clocks at one moment, and how they are related. */
import { type ClockSnapshot, clockTree } from '../../../framework/clk/index.ts';
import { currentKernel } from '../../../framework/kernel/state.ts';
import { Holds } from '../play/holds.ts';

/** By name, each before its children. */
export type Tree = ReadonlyMap<string, ClockSnapshot>;

function withHolds(clock: ClockSnapshot, holds: Holds, wordFor: (name: string) => string): ClockSnapshot {
  const name = wordFor(clock.name);
  return {
    ...clock,
    name,
    parent: clock.parent && wordFor(clock.parent),
    consumers: holds.consumersOf({ name, consumers: clock.consumers }),
    children: clock.children.map((child) => withHolds(child, holds, wordFor)),
  };
}

/** The arguments make a real kernel's tree tell what the model's does, in a scenario's words. */
export function snapshot(holds?: Holds, wordFor: (name: string) => string = String): Tree {
  const tree = new Map<string, ClockSnapshot>();
  const tops = clockTree().reverse();
  const pending = currentKernel().real ? tops.map((top) => withHolds(top, holds ?? new Holds(), wordFor)) : tops;
  for (let clock = pending.pop(); clock; clock = pending.pop()) {
    tree.set(clock.name, clock);
    for (const child of clock.children) pending.push(child);
  }
  return tree;
}

/** `name` and the clocks above it, nearest first. */
export function pathToRoot(tree: Tree, name: string | undefined): ClockSnapshot[] {
  const line: ClockSnapshot[] = [];
  for (let clock = tree.get(name ?? ''); clock; clock = tree.get(clock.parent ?? '')) line.push(clock);
  return line;
}

/** The clocks whose rate a call on `target` changed, though they neither feed it nor hang below it. */
export function movedBystanders(before: Tree, after: Tree, target: string | undefined): ClockSnapshot[] {
  if (target === undefined || !before.has(target)) return [];
  const concerned = new Set([target]);
  for (const { name, parent } of before.values()) if (parent !== null && concerned.has(parent)) concerned.add(name);
  for (const { name } of [...pathToRoot(before, target), ...pathToRoot(after, target)]) concerned.add(name);
  return [...after.values()].filter(
    ({ name, rate }) => !concerned.has(name) && rate !== (before.get(name)?.rate ?? rate),
  );
}
