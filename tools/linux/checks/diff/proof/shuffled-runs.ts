import { type Definition, rowsOf } from '../../../tree/c-text/definitions.ts';
import { keyOf, type Token } from '../../../tree/c-text/tokens.ts';
import type { BySide } from './proof.ts';

/** Of a table, or a statement of a function. */
export type Row = readonly Token[];

/** The shortest runs of rows that the sides have in different orders. Undefined if their rows are not the same. */
export function shuffledRuns(pair: BySide<Definition>): BySide<Row[]>[] | undefined {
  const [old, now] = [rowsOf(pair.before), rowsOf(pair.after)];
  if (old.length !== now.length) return undefined;
  const runs: BySide<Row[]>[] = [];
  const owed = new Map<string, number>();
  const note = (row: Row | undefined, change: number): void => {
    const key = keyOf(row ?? []);
    if (!owed.set(key, (owed.get(key) ?? 0) + change).get(key)) owed.delete(key);
  };
  let start = 0;
  for (const at of old.keys()) {
    note(old[at], 1);
    note(now[at], -1);
    if (owed.size > 0) continue;
    // The first statement after a bare `if` is not the equal of those that follow it.
    const isGoverned = pair.after.kind === 'function' && !';{}'.includes(old[start - 1]?.at(-1)?.text ?? '');
    if (at > start && isGoverned) return undefined;
    if (at > start) runs.push({ before: old.slice(start, at + 1), after: now.slice(start, at + 1) });
    start = at + 1;
  }
  return owed.size === 0 && runs.length > 0 ? runs : undefined;
}
