import type { Environment } from './environment.ts';
import type { Outcome, SourceLocation } from './events.ts';
import type { KunitSuite } from './suite.ts';
import type { Kunit } from './test.ts';

const MAX_LOG_LINES = 10_000;

/** Unwinds a case after a failed assertion or a skip. The verdict is recorded first, so catching this changes nothing. */
export class TestAbort extends Error {
  override readonly name = 'TestAbort';
}

export interface FailureText {
  readonly lines: readonly string[];
  readonly location?: SourceLocation;
}

export interface Cleanup {
  release(): unknown;
}

export interface ExpectedWarning {
  matches(text: string): boolean;
  missed(): FailureText;
}

export interface TestHost {
  readonly environment: Environment;
  /** What to describe: `everything` includes how a known fault failed; `nothing` is for a failure that is the point. */
  readonly detail: 'nothing' | 'failures' | 'everything';
  /** With this, timers and promises are traced back to the test that started them. It slows every `await`. */
  readonly pendingWork: { leftBy(test: RunningTest): Promise<string[]> } | undefined;
  /** Each line as it is logged, since a test that hangs never hands over its log. */
  onLog(line: string): void;
  /** A failure that came after the verdict, from a timer or a promise that nobody awaited. */
  onLateFailure(test: RunningTest, lines: readonly string[]): void;
}

export interface TestIdentity {
  readonly name: string;
  /** The names of the suite and case around it and its own, joined by dots. */
  readonly fullName: string;
  /** Absent for a suite, whose hooks run outside any test. */
  readonly isCase?: boolean;
  /** Present for a suite, whose hooks are handed it in place of a test. */
  readonly suite?: KunitSuite;
  readonly parent?: Kunit;
  readonly param?: { readonly value: unknown; readonly index: number };
}

/** The harness's side of a `Kunit`: what has been logged, deferred and decided so far. */
export class RunningTest implements Kunit {
  readonly name: string;
  readonly parent: Kunit | null;
  readonly param_value: unknown;
  readonly param_index: number;
  priv: unknown;

  readonly identity: TestIdentity;
  readonly host: TestHost;
  /** Released from the end. */
  readonly cleanups: Cleanup[] = [];
  readonly expectedWarnings: ExpectedWarning[] = [];
  readonly notices: string[] = [];
  suppression: { counter: number } | undefined;
  /** While set, failures of the code under test are counted and not reported. */
  knownFault: string | undefined;

  readonly #log: string[] = [];
  #failed = false;
  #faultShowed = false;
  #skipReason: string | undefined;
  #location: SourceLocation | undefined;
  #ended = false;

  constructor(identity: TestIdentity, host: TestHost) {
    this.name = identity.name;
    this.parent = identity.parent ?? null;
    this.param_value = identity.param?.value;
    this.param_index = identity.param?.index ?? 0;
    this.identity = identity;
    this.host = host;
  }

  /** Whether it has failed, known fault or not. */
  get wentWrong(): boolean {
    return this.#failed || this.#faultShowed;
  }

  get isSkipped(): boolean {
    return this.#skipReason !== undefined;
  }

  get ended(): boolean {
    return this.#ended;
  }

  log(text: string): void {
    for (const line of text.split('\n')) {
      if (this.#ended || this.#log.length > MAX_LOG_LINES) return;
      const kept = this.#log.length < MAX_LOG_LINES ? line : `# ${this.name}: log cut at ${MAX_LOG_LINES} lines`;
      this.#log.push(kept);
      this.host.onLog(kept);
    }
  }

  /** Unlike the log, a notice is shown even if the test passes. */
  notice(text: string): void {
    if (this.notices.length < MAX_LOG_LINES) this.notices.push(`# ${this.name}: ${text}`);
  }

  /** The code under test did wrong. The text is asked for only if it will be shown, as it costs a source map. */
  fail(text: () => FailureText): void {
    if (this.knownFault === undefined || this.#ended) {
      this.failOutright(text);
    } else {
      this.#faultShowed = true;
      if (this.host.detail === 'everything') this.log(text().lines.join('\n'));
    }
  }

  /** The test itself went wrong, which no known fault excuses. */
  failOutright(text: () => FailureText): void {
    if (this.#ended) {
      this.host.onLateFailure(this, text().lines);
    } else if (this.host.detail === 'nothing') {
      this.#failed = true;
    } else if (!this.#failed || this.#log.length <= MAX_LOG_LINES) {
      const { lines, location } = text();
      this.#failed = true;
      this.#location ??= location;
      for (const line of lines) this.log(line);
    }
  }

  markSkipped(reason: string): void {
    this.#skipReason = reason;
  }

  end(): Omit<Outcome, 'name'> {
    for (const expected of this.expectedWarnings.splice(0)) {
      if (this.#skipReason === undefined) this.fail(() => expected.missed());
    }
    if (this.knownFault !== undefined && !this.#faultShowed && !this.#failed && this.#skipReason === undefined) {
      const { mendedIn } = this.host.environment;
      const line = `# ${this.name}: marked as a known fault (${this.knownFault}), but it passes: remove the mark`;
      if (mendedIn) this.notice(`this tree, ${mendedIn}, has mended a known fault: ${this.knownFault}`);
      else this.failOutright(() => ({ lines: [line] }));
    }
    this.#ended = true;
    if (this.#failed) return { status: 'failed', log: this.#log, location: this.#location };
    if (this.#faultShowed) {
      // The console shows no log for a skip, but it shows notices.
      const told = this.host.detail === 'everything' ? this.#log.splice(0) : [];
      return {
        status: 'skipped',
        reason: this.knownFault,
        log: this.#log,
        notices: [...told, `# ${this.name}: known fault: ${this.knownFault}`],
      };
    }
    const reason = this.#skipReason;
    return reason === undefined ? { status: 'passed', log: this.#log } : { status: 'skipped', reason, log: this.#log };
  }
}

export function running(test: Kunit): RunningTest {
  if (test instanceof RunningTest) return test;
  throw new TypeError('the first argument must be the running test');
}
