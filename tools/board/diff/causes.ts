import { type Board, type BoardClock, type Count, ownHolds, walk } from '../board.ts';
import { type Change, changesOf, countNamed, FIELDS, type Pair } from './changes.ts';

export interface ChangedClock {
  readonly pair: Pair;
  readonly changes: Change[];
}

/** What changed at one clock of its own accord, and what changed elsewhere because of it. */
export interface Cause extends ChangedClock {
  readonly effects: ChangedClock[];
}

interface Entry extends Pair {
  readonly depth: number;
  readonly changes: readonly Change[];
}

/** One field of one clock. */
type Link = readonly [entry: Entry | undefined, field: string];

function pairUp(good: Board, bad: Board): Map<string, Entry> {
  const before = new Map(walk(good.tops).map((visit) => [visit.clock.name, visit]));
  const after = new Map(walk(bad.tops).map((visit) => [visit.clock.name, visit]));
  const entries = [...new Map([...after, ...before]).keys()].map((name): [string, Entry] => {
    const pair = { name, good: before.get(name)?.clock, bad: after.get(name)?.clock };
    const depth = Math.min(before.get(name)?.depth ?? Infinity, after.get(name)?.depth ?? Infinity);
    return [name, { ...pair, depth, changes: changesOf(pair) }];
  });
  return new Map(entries);
}

/** Whether a clock stands to its parent as it did, give or take the rounding of each rate. */
export function keepsRatio({ good, bad }: Pair): boolean {
  const [rate = 0, parentRate = 0, newRate = 0, newParentRate = 0] = [good, good?.parent, bad, bad?.parent].map(
    (clock) => clock?.rate,
  );
  return Math.abs(rate * newParentRate - newRate * parentRate) <= parentRate + newParentRate;
}

function has(entry: Entry | undefined, field: string): boolean {
  return entry?.changes.some((change) => change.field === field) ?? false;
}

/** Traces each change to where it began. Rates flow down the tree, and counts flow up. */
class Tracer {
  readonly #entries: ReadonlyMap<string, Entry>;
  readonly #origins = new Map<Entry, Map<string, Entry>>();

  constructor(entries: ReadonlyMap<string, Entry>) {
    this.#entries = entries;
  }

  originOf(entry: Entry, field: string): Entry {
    const known = this.#origins.get(entry) ?? new Map<string, Entry>();
    this.#origins.set(entry, known);
    if (!known.has(field)) {
      const [source, sourceField] = this.#sourceOf(entry, field) ?? [];
      known.set(field, source && sourceField && has(source, sourceField) ? this.originOf(source, sourceField) : entry);
    }
    return known.get(field) ?? entry;
  }

  #entryOf(clock: BoardClock | undefined): Entry | undefined {
    return clock && this.#entries.get(clock.name);
  }

  /** The change that would account for this one, had it happened. */
  #sourceOf(entry: Entry, field: string): Link | undefined {
    const { good, bad } = entry;
    const parent = this.#entryOf(bad?.parent ?? good?.parent);
    if (!good || !bad) return Boolean(parent?.good) === Boolean(good) ? [parent, 'clock'] : undefined;
    // A clock loses its parent when that goes, and an orphan gains one when that comes.
    if (field === 'parent') return good.parent && bad.parent ? undefined : [parent, 'clock'];
    const count = countNamed(field);
    if (count) return this.#sourceOfCount(good, bad, count);
    if (field === FIELDS.hardwareEnabled) {
      return Boolean(good.enableCount) === Boolean(bad.enableCount) ? undefined : [entry, FIELDS.enableCount];
    }
    const inherited = (['rate', 'accuracy', 'dutyCycle'] as const).find((key) => FIELDS[key] === field);
    if (!inherited) return undefined;
    if (has(entry, 'parent')) return [entry, 'parent'];
    const follows = inherited === 'rate' ? keepsRatio(entry) : bad[inherited] === bad.parent?.[inherited];
    return follows ? [parent, field] : undefined;
  }

  /** If the clock's own holds are as they were, a child has come into use or gone out of it. */
  #sourceOfCount(good: BoardClock, bad: BoardClock, count: Count): Link | undefined {
    if (ownHolds(good, count) !== ownHolds(bad, count)) return undefined;
    const [more, fewer] = (bad[count] ?? 0) > (good[count] ?? 0) ? [bad, good] : [good, bad];
    const holders = (clock: BoardClock): BoardClock[] => clock.children.filter((child) => (child[count] ?? 0) > 0);
    const steady = new Set(holders(fewer).map(({ name }) => name));
    const child = this.#entryOf(holders(more).find(({ name }) => !steady.has(name)));
    return [child, ['clock', 'parent'].find((field) => has(child, field)) ?? FIELDS[count]];
  }
}

/** The causes of all that differs, those nearest the root first. */
export function findCauses(good: Board, bad: Board): Cause[] {
  const entries = pairUp(good, bad);
  const tracer = new Tracer(entries);
  const causes = new Map<Entry, Cause>();
  for (const entry of entries.values()) {
    for (const change of entry.changes) {
      const origin = tracer.originOf(entry, change.field);
      const cause = causes.get(origin) ?? { pair: origin, changes: [], effects: [] };
      causes.set(origin, cause);
      if (origin !== entry && cause.effects.at(-1)?.pair !== entry) cause.effects.push({ pair: entry, changes: [] });
      (origin === entry ? cause : cause.effects.at(-1))?.changes.push(change);
    }
  }
  return [...causes].sort(([a], [b]) => a.depth - b.depth).map(([, cause]) => cause);
}
