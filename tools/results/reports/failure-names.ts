import type { Outcome } from '../../../kunit/events.ts';
import { type ClosedGroup, isBad } from '../../../kunit/ktap/tally.ts';

const MAX_NAMES = 10;

interface Failures {
  readonly names: string[];
  count: number;
}

/** The first few failures by full name. As in kunit.py, a group in which everything failed stands for its tests. */
export class FailureNames {
  readonly #outer: Failures[] = [];
  #current: Failures = { names: [], count: 0 };

  open(): void {
    this.#outer.push(this.#current);
    this.#current = { names: [], count: 0 };
  }

  add({ name, status }: Outcome): void {
    if (isBad(status)) this.#note([name], 1);
  }

  close(end: Outcome, { children }: ClosedGroup): void {
    const { names, count } = this.#current;
    this.#current = this.#outer.pop() as Failures;
    if (count === 0 || children.passed + children.skipped === 0) this.add(end);
    else
      this.#note(
        names.map((name) => `${end.name}.${name}`),
        count,
      );
  }

  /** Empty when nothing failed. */
  describe(): string {
    const { names, count } = this.#current;
    return names.join(', ') + (count > names.length ? `, and ${count - names.length} more` : '');
  }

  #note(names: readonly string[], count: number): void {
    this.#current.names.push(...names.slice(0, MAX_NAMES - this.#current.names.length));
    this.#current.count += count;
  }
}
