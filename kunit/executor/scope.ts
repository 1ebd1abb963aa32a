import { AsyncLocalStorage } from 'node:async_hooks';
import { activeTests } from '../current.ts';
import type { Outcome } from '../events.ts';
import { RunningTest, type TestHost, type TestIdentity } from '../running-test.ts';
import { receiveThrown } from '../traced-text.ts';
import { receiveWarning } from '../warnings.ts';

/** Follows timers and promises back to the test that started them, which may have ended by the time they fail. */
export const owners = new AsyncLocalStorage<RunningTest>();

function isThenable(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === 'function';
}

/** Rejects when the event loop has nothing left that could settle the promise. */
function unlessStalled(promise: PromiseLike<unknown>): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const stalled = (): void => {
      const error = new Error('it awaits a promise that nothing can settle');
      setImmediate(reject, Object.assign(error, { stack: '' }));
    };
    process.once('beforeExit', stalled);
    Promise.resolve(promise)
      .then(resolve, reject)
      .finally(() => process.off('beforeExit', stalled));
  });
}

/** A suite, a parameter set or a case, from its first hook to its verdict. */
export class Scope {
  readonly test: RunningTest;
  /** Runs before the deferred actions. */
  exit: (() => unknown) | undefined;
  readonly #leave: () => readonly string[];
  readonly #started = performance.now();

  constructor(identity: TestIdentity, host: TestHost) {
    const test = new RunningTest(identity, host);
    this.test = test;
    activeTests.push(test);
    this.#leave = host.environment.enter({
      message: (text) => test.log(text),
      notice: (text) => test.notice(text),
      warning: (text, trace) => receiveWarning(test, text, trace),
    });
  }

  /** Runs the user's code. Undefined if it did not reach its end; why is on record by then. */
  async attempt(code: () => unknown): Promise<{ readonly value: unknown } | undefined> {
    try {
      const value = this.test.host.followsAsync ? owners.run(this.test, code) : code();
      return { value: isThenable(value) ? await unlessStalled(value) : value };
    } catch (thrown) {
      receiveThrown(this.test, thrown);
      return undefined;
    }
  }

  /** Runs an `init`, and says whether what depends on it may run. */
  async initialize(init: () => unknown): Promise<boolean> {
    const result = await this.attempt(init);
    if (typeof result?.value !== 'number' || result.value === 0) return result !== undefined;
    const { name, isCase } = this.test.identity;
    // KUnit's own two wordings, which people search their logs for.
    const line = isCase
      ? `# ${name}: failed to initialize: ${result.value}`
      : `# ${name}:     # failed to initialize (${result.value})`;
    this.test.failOutright(() => ({ lines: [line] }));
    return false;
  }

  async close(failOnLeftovers: boolean): Promise<Omit<Outcome, 'name'>> {
    for (const step of this.#teardown()) await this.attempt(step);
    // Node reports a rejection that nobody handles only once the current task is over.
    if (this.test.host.followsAsync) await new Promise(setImmediate);
    const notices = this.#leave().map((leftover) => `# ${this.test.name}: left behind: ${leftover}`);
    if (failOnLeftovers && notices.length > 0) this.test.failOutright(() => ({ lines: notices.splice(0) }));
    activeTests.pop();
    const durationMs = performance.now() - this.#started;
    const outcome = this.test.end();
    return { ...outcome, durationMs, notices: [...(outcome.notices ?? []), ...this.test.notices, ...notices] };
  }

  /** Tears down without waiting for anything, as the thread is about to be stopped. */
  abandon(): void {
    for (const step of this.#teardown()) void this.attempt(step);
  }

  /** Each step is taken off before it runs, so one that hangs is not run again, and one may defer more. */
  *#teardown(): Generator<() => unknown> {
    const { exit } = this;
    this.exit = undefined;
    if (exit) yield exit;
    for (;;) {
      const cleanup = this.test.cleanups.pop();
      if (!cleanup) return;
      yield () => cleanup.release();
    }
  }
}
