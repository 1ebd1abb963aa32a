import pLimit from 'p-limit';
import type { RunEvent } from '../../../kunit/events.ts';
import type { ListedSuite } from '../selection/select.ts';
import type { Limits } from './attempt.ts';
import type { BootRequest } from './protocol.ts';
import { type Emit, listTests, runTests } from './supervisor.ts';

export interface Isolation {
  readonly unit: 'suite' | 'test';
  /** How many units may run at once. They are reported in order all the same. */
  readonly jobs: number;
  announce(index: number, count: number): void;
}

/** Runs each suite or test on a thread of its own, where not even a module's variables are shared. */
export async function runIsolated(
  request: BootRequest,
  limits: Limits,
  isolation: Isolation,
  emit: Emit,
): Promise<void> {
  const suites = await listTests(request, limits);
  const units =
    isolation.unit === 'suite'
      ? suites
      : suites.flatMap((suite) =>
          suite.cases.length > 0 ? suite.cases.map((one) => ({ ...suite, cases: [one] })) : suite,
        );
  const done = new AbortController();
  const unitLimits = { ...limits, signal: AbortSignal.any([limits.signal, done.signal]) };
  let started = 0;

  async function runUnit(unit: ListedSuite): Promise<RunEvent[]> {
    if (unitLimits.signal.aborted) return [];
    started++;
    const events: RunEvent[] = [];
    const sources = request.sources.slice(unit.source, unit.source + 1);
    await runTests({ ...request, sources, tests: [{ ...unit, source: 0 }] }, unitLimits, (event) => events.push(event));
    return events.filter(({ type }) => type !== 'plan');
  }

  emit({ type: 'plan', count: units.length });
  // Only one thread at a time can listen on the debugger's port.
  const limit = pLimit(request.inspect ? 1 : isolation.jobs);
  const runs = units.map((unit) => limit(runUnit, unit));
  // A failure is thrown when its turn comes, below.
  void Promise.allSettled(runs);
  try {
    for (const [index, run] of runs.entries()) {
      if (limits.signal.aborted && index >= started) break;
      isolation.announce(index + 1, units.length);
      for (const event of await run) emit(event);
    }
  } finally {
    done.abort();
  }
}
