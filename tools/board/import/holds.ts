import { type BoardClock, COUNTS, type Count } from '../board.ts';

export type Counts = Record<Count, number>;

/** The counts that a clock will have, and the calls on it that bring them about: negative ones undo. */
export interface Holds {
  readonly counts: Counts;
  readonly own: Counts;
}

function countsFrom(value: (count: Count) => number): Counts {
  return Object.fromEntries(COUNTS.map((count) => [count, value(count)])) as Counts;
}

/** What the framework holds by itself, where a clock's flags are known. */
function heldByFlags({ origin }: BoardClock, { prepareCount }: Counts): Counts {
  const critical = Number(origin?.flags.includes('IS_CRITICAL') ?? false);
  const protectCount = origin?.flags.includes('SET_RATE_GATE') ? prepareCount : 0;
  return { enableCount: critical, prepareCount: critical, protectCount };
}

/**
 * `clocks` come parents first. A dump that was edited, or taken while clocks changed, may show a count below what the
 * children hold. An unbalanced call reaches that, except where the framework would refuse it: there the count is raised.
 */
export function planHolds(clocks: readonly BoardClock[]): Map<BoardClock, Holds> {
  const plan = new Map<BoardClock, Holds>();
  for (const clock of clocks.toReversed()) {
    const fromChildren = countsFrom((count) => clock.children.filter((child) => plan.get(child)?.counts[count]).length);
    const counts = countsFrom((count) => Math.max(clock[count] ?? 0, 0));
    if (counts.enableCount > 0) counts.prepareCount ||= 1;
    counts.protectCount = Math.max(counts.protectCount, fromChildren.protectCount);
    const byFlags = heldByFlags(clock, counts);
    plan.set(clock, { counts, own: countsFrom((count) => counts[count] - fromChildren[count] - byFlags[count]) });
  }
  return plan;
}
