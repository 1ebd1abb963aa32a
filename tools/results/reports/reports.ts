import type { RunEvent } from '../../../kunit/events.ts';
import { Tally, total } from '../../../kunit/ktap/tally.ts';
import { EXIT } from '../../io/exit-code.ts';
import { inert } from '../../io/inert.ts';
import { tell } from '../../io/streams.ts';
import type { KnownFailures } from './known-failures.ts';
import { Origins } from './origins.ts';
import type { Output } from './output.ts';
import { hasFailed, NO_TESTS, type Report } from './report.ts';
import type { Terminal } from './terminal.ts';

export interface Outputs {
  readonly stdout: Output;
  readonly stderr: Output;
  /** The files that the user asked for. */
  readonly files: readonly Output[];
  /** A file whose failure is worth only a line. */
  readonly optional: Output | undefined;
  /** Leaves a failing report, which gives this reason, in each file. */
  withdraw(why: string): void;
}

export interface ReportSet {
  /** They do not hear that a shard or a log had no tests: `1..0` says so, and it is no fault of the whole. */
  readonly ktap: readonly Report[];
  readonly others: readonly Report[];
  /** It sees each event before any report does. */
  readonly known?: KnownFailures;
}

/** Hands one stream of events to every report, and gives the verdict on the run. */
export class Reports {
  /** Globs or filters leave some tests out. */
  isNarrowed = false;
  readonly #set: ReportSet;
  readonly #all: readonly Report[];
  readonly #terminal: Terminal;
  readonly #outputs: Outputs;
  readonly #tally = new Tally();
  readonly #origins = new Origins();
  readonly #openNames: string[] = [];
  #planned = 0;
  #errors = 0;
  #isClosed = false;

  constructor(set: ReportSet, terminal: Terminal, outputs: Outputs) {
    this.#set = set;
    this.#all = [...set.ktap, ...set.others];
    this.#terminal = terminal;
    this.#outputs = outputs;
  }

  accept(event: RunEvent): void {
    const { known } = this.#set;
    if (known) for (const sifted of known.sift(event)) this.#report(sifted);
    else this.#report(event);
  }

  /** A time-stamped line for people. It is printed at once, and may follow `finish`. */
  note(text: string): void {
    for (const line of text.split('\n')) this.#terminal.print(inert(line));
    this.flush();
  }

  /** A line of the log itself, for `--raw_output`. */
  echo(line: string): void {
    this.#outputs.stdout.write(`${inert(line)}\n`);
  }

  /** True once standard output has failed, and no report file makes going on worthwhile. */
  get isUnheard(): boolean {
    const { stdout, files } = this.#outputs;
    return [stdout, ...files].every((output) => output.failure);
  }

  /** True while there has been neither a test nor an error, and none is owed. */
  get isEmpty(): boolean {
    return this.#tally.depth + this.#planned + total(this.#tally.current.tests) + this.#errors === 0;
  }

  /** True if there were tests, and every one was skipped. */
  get isAllSkipped(): boolean {
    const { tests } = this.#tally.current;
    return tests.skipped > 0 && tests.skipped === total(tests) && this.#errors === 0;
  }

  /** Prints what is buffered, and throws if the run is unheard. */
  flush(): void {
    const { stdout, stderr } = this.#outputs;
    stdout.flush();
    stderr.flush();
    if (this.isUnheard) throw stdout.failure;
  }

  /**
   * Completes every report, however far the run got, and returns the exit code. Throws if one could not be written.
   * `whyEmpty` is shown if there were no tests.
   */
  finish(whyEmpty: readonly string[] = []): number {
    this.#accountForTheUnfinished();
    const { tests } = this.#tally.current;
    if (total(tests) + this.#errors === 0) {
      this.#errors++;
      const told = whyEmpty.length > 0 && !this.#origins.shard ? this.#all : this.#set.others;
      for (const report of told) report.accept({ type: 'error', message: [NO_TESTS, ...whyEmpty].join('\n') });
    }
    const isPartial = this.isNarrowed || this.#origins.shard !== undefined;
    const known = this.#set.known?.finish({ isPartial, hasErrors: this.#errors > 0 });
    for (const message of known?.errors ?? []) this.#report({ type: 'error', message });
    const totals = { ...tests, errors: this.#errors };
    for (const report of this.#all) report.finish(totals, this.#origins);
    if (known) this.#terminal.print(inert(known.note));
    this.#closeOutputs();
    return hasFailed(totals) ? EXIT.failed : EXIT.ok;
  }

  /** For a run that could not be carried out: nothing more is printed, and each file says why. After `finish` it does nothing. */
  abandon(why: string): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    const { stdout, stderr, files, optional, withdraw } = this.#outputs;
    for (const output of [...files, optional, stdout, stderr]) output?.discard();
    withdraw(why);
  }

  #report(event: RunEvent): void {
    this.#origins.accept(event);
    const counted = this.#count(event);
    for (const report of this.#all) report.accept(counted);
  }

  #count(event: RunEvent): RunEvent {
    switch (event.type) {
      case 'result':
        this.#tally.add(event);
        break;
      case 'group-start':
        this.#tally.open();
        this.#openNames.push(event.name);
        break;
      case 'group-end': {
        this.#openNames.pop();
        const { status } = this.#tally.close(event);
        return status === event.status ? event : { ...event, status };
      }
      case 'plan':
        this.#planned += event.count;
        break;
      case 'error':
        this.#errors++;
    }
    return event;
  }

  #accountForTheUnfinished(): void {
    for (const name of this.#openNames.toReversed()) {
      this.accept({ type: 'group-end', name, status: 'crashed', log: ['The run stopped before this had finished.'] });
    }
    const finished = total(this.#tally.current.children);
    if (finished < this.#planned) {
      this.accept({ type: 'error', message: `The run stopped after ${finished} of ${this.#planned} suites.` });
    }
  }

  #closeOutputs(): void {
    this.#isClosed = true;
    const { stdout, stderr, files, optional } = this.#outputs;
    for (const output of [...files, optional, stdout, stderr]) output?.close();
    const [first, ...rest] = [...files, stdout].flatMap((output) => output.failure ?? []);
    for (const failure of [optional?.failure, ...rest]) if (failure?.message) tell(failure.message);
    if (first) throw first;
  }
}
