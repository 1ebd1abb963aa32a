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

  async function runUnit(unit: ListedSuite): Promise<RunEvent[]> {
    const events: RunEvent[] = [];
    const sources = request.sources.slice(unit.source, unit.source + 1);
    await runTests({ ...request, sources, tests: [{ ...unit, source: 0 }] }, unitLimits, (event) => events.push(event));
    return events.filter(({ type }) => type !== 'plan');
  }

  const waiting = units.values();
  const started: Promise<RunEvent[]>[] = [];
  function startNext(): void {
    const unit = waiting.next().value;
    if (!unit || limits.signal.aborted) return;
    const run = runUnit(unit);
    // A failure is thrown when its turn comes, below.
    run.catch(() => {});
    started.push(run);
  }

  // Only one thread at a time can listen on the debugger's port.
  const jobs = request.inspect ? 1 : isolation.jobs;
  emit({ type: 'plan', count: units.length });
  for (let job = 0; job < Math.min(jobs, units.length); job++) startNext();
  try {
    for (let index = 1; started.length > 0; index++) {
      isolation.announce(index, units.length);
      const events = await started.shift();
      startNext();
      for (const event of events ?? []) emit(event);
    }
  } finally {
    done.abort();
  }
}
