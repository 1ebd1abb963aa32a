import type { RunEvent } from '../../../kunit/events.ts';
import type { Counts } from '../../../kunit/ktap/tally.ts';
import type { Origins } from './origins.ts';

export interface Totals extends Counts {
  readonly errors: number;
}

/** One rendering of a run. Every group that it sees begin also ends, with a verdict no better than its tests'. */
export interface Report {
  accept(event: RunEvent): void;
  finish(totals: Totals, origins: Origins): void;
}

export const NO_TESTS = '0 tests run!';

export const hasFailed = ({ failed, crashed, errors }: Totals): boolean => failed + crashed + errors > 0;

/** `Ran 3 tests: passed: 2, failed: 1`, word for word as kunit.py has it, since scripts look for it. */
export function describeTotals(totals: Totals): string {
  const { passed, failed, crashed, skipped, errors } = totals;
  const parts = Object.entries({ passed, failed, crashed, skipped, errors }).filter(([, count]) => count > 0);
  return `Ran ${passed + failed + crashed + skipped} tests: ${parts.map((part) => part.join(': ')).join(', ')}`;
}
