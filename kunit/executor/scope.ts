import { clearTimeout, setImmediate, setTimeout } from 'node:timers';
import { activeTests } from '../current.ts';
import type { Outcome } from '../events.ts';
import { isThenable } from '../is-thenable.ts';
import { nowMs } from '../now.ts';
import { RunningTest, type TestHost, type TestIdentity } from '../running-test.ts';
import { receiveThrown } from '../traced-text.ts';
import { receiveWarning } from '../warnings.ts';
import { owners } from './pending-work.ts';

const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Rejects when the event loop has nothing left that could settle the promise, or when the time is up. */
function unlessStalled(promise: PromiseLike<unknown>, timeoutSeconds: number): Promise<unknown> {
  return new Promise((resolve, reject) => {
    const giveUp = (why: string): void => {
      release();
      setImmediate(reject, Object.assign(new Error(why), { stack: '' }));
    };
    const stalled = (): void => giveUp('it awaits a promise that nothing can settle');
    const limitMs = Math.min(timeoutSeconds * 1000, LONGEST_TIMER_MS);
    const timer = limitMs > 0 ? setTimeout(giveUp, limitMs, `timed out after ${timeoutSeconds} s`).unref() : undefined;
    const release = (): void => {
      clearTimeout(timer);
      process.off('beforeExit', stalled);
    };
    process.once('beforeExit', stalled);
    Promise.resolve(promise).then(resolve, reject).finally(release);
  });
}

/** Undefined if the code did not reach its end; why is on record by then. */
type Attempted = { readonly value: unknown } | undefined;

/** A suite, a parameter set or a case, from its first hook to its verdict. */
export class Scope {
  readonly test: RunningTest;
  /** Runs before the deferred actions. */
  exit: (() => unknown) | undefined;
  readonly #leave: () => readonly string[];
  readonly #started = nowMs();
  readonly #timeoutSeconds: number;

  /** `timeoutSeconds` limits each wait for the user's code; 0 is no limit. */
  constructor(identity: TestIdentity, host: TestHost, timeoutSeconds = 0) {
    this.#timeoutSeconds = timeoutSeconds;
    const test = new RunningTest(identity, host);
    this.test = test;
    activeTests.push(test);
    this.#leave = host.environment.enter({
      message: (text) => test.log(text),
      notice: (text) => test.notice(text),
      warning: (text, trace) => receiveWarning(test, text, trace),
    });
  }

  /** Runs the user's code. It gives a promise only if that code does. */
  attempt(code: () => unknown): Attempted | Promise<Attempted> {
    try {
      const value = this.test.host.pendingWork ? owners.run(this.test, code) : code();
      return isThenable(value) ? this.#await(value) : { value };
    } catch (thrown) {
      receiveThrown(this.test, thrown);
      return undefined;
    }
  }

  async #await(promise: PromiseLike<unknown>): Promise<Attempted> {
    try {
      return { value: await unlessStalled(promise, this.#timeoutSeconds) };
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
    for (let step = this.#takeStep(); step; step = this.#takeStep()) {
      const attempted = this.attempt(step);
      if (attempted instanceof Promise) await attempted;
    }
    const { name, host } = this.test;
    // Node reports a rejection that nobody handles only once the current task is over.
    if (host.pendingWork) await new Promise(setImmediate);
    const pending = host.pendingWork ? await host.pendingWork.leftBy(this.test) : [];
    const notices = this.#leave().map((leftover) => `# ${name}: left behind: ${leftover}`);
    if (failOnLeftovers && notices.length > 0) this.test.failOutright(() => ({ lines: notices.splice(0) }));
    for (const work of pending) notices.push(`# ${name}: left pending: ${work}`);
    activeTests.pop();
    const durationMs = nowMs() - this.#started;
    const outcome = this.test.end();
    return Object.assign(outcome, { durationMs, notices: (outcome.notices ?? []).concat(this.test.notices, notices) });
  }

  /** Tears down without waiting for anything, as the thread is about to be stopped. */
  abandon(): void {
    for (let step = this.#takeStep(); step; step = this.#takeStep()) void this.attempt(step);
  }

  /** Each step is taken off before it runs, so one that hangs is not run again, and one may defer more. */
  #takeStep(): (() => unknown) | undefined {
    const { exit } = this;
    this.exit = undefined;
    if (exit) return exit;
    const cleanup = this.test.cleanups.pop();
    return cleanup && (() => cleanup.release());
  }
}
