import type { RunningTest } from '../running-test.ts';
import type { KunitAttributes, KunitCase, KunitSuite, Speed } from '../suite.ts';

/** KUnit calls a case of a second slow, and complains from twice that. */
const COMPLAINT_MS = 2000;
const TIMEOUT_FACTORS: Readonly<Record<Speed, number>> = { normal: 1, slow: 3, very_slow: 12 };

/** How many times the run's timeout a case may take. */
export function timeoutFactor(suite: KunitSuite, testCase: KunitCase): number {
  return TIMEOUT_FACTORS[testCase.attr?.speed ?? suite.attr?.speed ?? 'normal'];
}

/** As in the kernel, only the case's own attribute excuses it. */
export function checkSpeed(test: RunningTest, { speed = 'normal' }: KunitAttributes, tookMs: number): void {
  if (tookMs < COMPLAINT_MS || speed !== 'normal') return;
  test.log(`# ${test.name}: Test should be marked slow (runtime: ${(tookMs / 1000).toFixed(9)}s)`);
}
