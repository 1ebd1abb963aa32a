import type { Counts } from '../../../machine/coverage/gcov.ts';
import type { Token } from '../../../tree/c-text/tokens.ts';
import { linesOf } from './edits.ts';

export type Reach = 'ran' | 'not-run' | 'not-called' | 'no-code';

/** Whether a statement has run. In doubt it has not. */
export function reachOf(tokens: readonly Token[], counts: Counts | undefined): Reach {
  const [first, last] = linesOf(tokens);
  const around = [...(counts?.functions.values() ?? [])].filter((one) => one.first <= last && first <= one.last);
  if (!counts || around.length === 0) return 'no-code';
  if (around.every(({ count }) => count === 0)) return 'not-called';
  const own = tokens.flatMap(({ line }) => counts.lines.get(line) ?? []);
  if (own.length > 0) return own.includes(0) ? 'not-run' : 'ran';
  // gcov has no count for a declaration or a bare `return`, so the nearest line above must have run in every way.
  for (let line = first; around.some((one) => one.first <= line); line--)
    if (counts.lines.has(line))
      return [counts.lines.get(line), ...(counts.branches.get(line) ?? [])].includes(0) ? 'not-run' : 'ran';
  return 'ran';
}
