/** The running kernel's clocks at one moment, and how they are related. */
import { type ClockSnapshot, clockTree } from '../../../framework/clk/index.ts';

/** By name, each before its children. */
export type Tree = ReadonlyMap<string, ClockSnapshot>;

export function snapshot(): Tree {
  const tree = new Map<string, ClockSnapshot>();
  const pending = clockTree().reverse();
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
