import type { RunEvent } from '../../../kunit/events.ts';
import { Diagnostics, isKernelWarning } from './diagnostics.ts';
import { checkNesting, MAX_MISSING_TESTS, PastLimit } from './limits.ts';
import { newVerdict, type Verdict } from './verdict.ts';

export type Emit = (event: RunEvent) => void;

/** What belongs to a log as a whole, however many parsers work on its levels: its limits and its unclaimed output. */
export class LogState {
  readonly #emit: Emit;
  readonly #failOnWarn: boolean;
  #pending: Diagnostics | undefined;
  #depth = 0;
  #missing = 0;
  #results = 0;
  #errors = 0;

  constructor(emit: Emit, failOnWarn: boolean) {
    this.#emit = emit;
    this.#failOnWarn = failOnWarn;
  }

  get pending(): Diagnostics | undefined {
    return this.#pending;
  }

  get hasResults(): boolean {
    return this.#results > 0;
  }

  get hasErrors(): boolean {
    return this.#errors > 0;
  }

  emit(event: RunEvent): void {
    if (event.type === 'result') this.#results++;
    else if (event.type === 'group-start') checkNesting(++this.#depth);
    else if (event.type === 'group-end') this.#depth--;
    else if (event.type === 'error') this.#errors++;
    this.#emit(event);
  }

  addOutput(line: string): void {
    this.#pending ??= new Diagnostics();
    this.#pending.add(line);
    if (this.#failOnWarn && isKernelWarning(line)) this.#pending.warned = true;
  }

  /** Hands over the unclaimed output, behind any that was claimed `earlier`. */
  takeOutput(earlier?: Diagnostics): Diagnostics | undefined {
    const pending = this.#pending;
    this.#pending = undefined;
    if (earlier && pending) earlier.absorb(pending);
    return earlier ?? pending;
  }

  /** Gives a verdict the output that came before it. */
  withOutput(verdict: Verdict, earlier?: Diagnostics): Verdict {
    this.takeOutput(earlier)?.applyTo(verdict);
    return verdict;
  }

  /** A crashed result for each test that a plan promised after the first `seen`. */
  *missingTests(seen: number, planned: number): Generator<Verdict> {
    this.#missing += Math.max(0, planned - seen);
    if (this.#missing > MAX_MISSING_TESTS) {
      throw new PastLimit(`its plans promise more than the limit of ${MAX_MISSING_TESTS} tests that it does not hold`);
    }
    for (let number = seen + 1; number <= planned; number++) {
      yield this.withOutput(newVerdict(`(missing test ${number} of ${planned})`, 'crashed'));
    }
  }
}
