import { setTimeout } from 'node:timers/promises';
import type { Outcome, RunEvent } from '../events.ts';
import type { PendingWork } from '../executor/pending-work.ts';
import type { Path, PlannedSuite } from '../executor/plan.ts';
import { LINGER_MS } from '../executor/strays.ts';
import { type Host, runHere } from './run-here.ts';

const POLL_MS = 10;

export type Settings = Pick<Host, 'environment' | 'failOnLeftovers' | 'timeoutSeconds' | 'remark'>;

/** Negative if `path` comes before `other`, and 0 if either lies within the other. */
function compare(path: Path, other: Path): number {
  return path.map((index, depth) => index - (other[depth] ?? index)).find((gap) => gap !== 0) ?? 0;
}

/** The host keeps the event loop busy, so it cannot tell us when the tests' work is over. */
async function linger(pendingWork: PendingWork): Promise<void> {
  for (let waited = 0; waited < LINGER_MS && !pendingWork.isIdle; waited += POLL_MS) await setTimeout(POLL_MS);
}

/** Runs a suite at another runner's pace: each case when it is asked for, and none that is never asked for. */
export class SteppedSuite {
  /** Every verdict so far, a group's after its children's. */
  readonly results: { readonly path: Path; readonly outcome: Outcome }[] = [];
  readonly errors: string[] = [];
  readonly #start: () => Promise<void>;
  #run: Promise<void> | undefined;
  #isOver = false;
  #wanted: Path = [];
  #goOn = (): void => {};
  #paused = (): void => {};

  constructor(planned: PlannedSuite, settings: Settings) {
    const admit = (path: Path): Promise<boolean> => this.#admit(path);
    const event = (next: RunEvent, path: Path): void => this.#record(next, path);
    this.#start = async () => {
      await runHere([planned], { ...settings, admit, event, linger });
      this.#isOver = true;
    };
  }

  /** Runs what is at `path`, passing over all before it. Its verdict is that of a group around it if it never began. */
  async run(path: Path): Promise<Outcome | undefined> {
    await this.#advanceTo(path);
    return this.results.find((result) => result.path.length <= path.length && compare(result.path, path) === 0)
      ?.outcome;
  }

  async finish(): Promise<void> {
    if (this.#run) await this.#advanceTo([Infinity]);
  }

  #advanceTo(path: Path): Promise<void> {
    this.#wanted = path;
    const paused = new Promise<void>((resolve) => {
      this.#paused = resolve;
    });
    this.#run ??= this.#start();
    this.#goOn();
    return Promise.race([paused, this.#run]);
  }

  async #admit(path: Path): Promise<boolean> {
    while (compare(path, this.#wanted) > 0) {
      await new Promise<void>((resolve) => {
        this.#goOn = resolve;
        this.#paused();
      });
    }
    return compare(path, this.#wanted) === 0;
  }

  #record(event: RunEvent, path: Path): void {
    if ('status' in event) this.results.push({ path, outcome: event });
    if (event.type !== 'error') return;
    this.errors.push(event.message);
    // Nobody will look at `errors` again, but every runner fails on an unhandled rejection.
    if (this.#isOver) void Promise.reject(new Error(event.message));
  }
}
