/** Running suites on the thread that loaded them, for a host other than `kunit run`. */
import { url as inspectorUrl } from 'node:inspector';
import { suiteFault } from '../define-suite.ts';
import type { RunEvent } from '../events.ts';
import { Executor, type ExecutorOptions } from '../executor/executor.ts';
import { PendingWork } from '../executor/pending-work.ts';
import type { Path, PlannedSuite } from '../executor/plan.ts';
import { catchStrays, STACK_FRAMES } from '../executor/strays.ts';
import type { KunitSuite } from '../suite.ts';

export interface Host extends Pick<ExecutorOptions, 'environment' | 'failOnLeftovers' | 'timeoutSeconds' | 'admit'> {
  event(event: RunEvent, path: Path): void;
  /** Text that belongs to no test. */
  remark(text: string): void;
  /** Waits a little for what the tests left running. */
  linger(pendingWork: PendingWork): Promise<void>;
}

/** All of a suite. `module` is its attribute of that name, unless it sets its own. */
export function planWhole(suite: KunitSuite, module?: string): PlannedSuite {
  const fault = suiteFault(suite);
  if (fault) throw new TypeError(fault);
  const attributes = { ...(module && { module }), ...suite.attr };
  return { suite, attributes, cases: suite.test_cases.map((testCase) => ({ testCase })) };
}

export async function runHere(plan: readonly PlannedSuite[], host: Host): Promise<void> {
  const error = (message: string): void => host.event({ type: 'error', message }, []);
  const { stackTraceLimit } = Error;
  const releaseStrays = catchStrays({ error });
  const pendingWork = new PendingWork();
  Error.stackTraceLimit = STACK_FRAMES;
  try {
    const listener = { begin() {}, log() {}, event: host.event };
    const timeoutSeconds = inspectorUrl() ? 0 : host.timeoutSeconds;
    await new Executor({ ...host, timeoutSeconds, pendingWork, listener }).run(plan);
    await host.linger(pendingWork);
  } finally {
    for (const dropped of pendingWork.stop()) (host.failOnLeftovers ? error : host.remark)(dropped);
    Error.stackTraceLimit = stackTraceLimit;
    releaseStrays();
  }
}
