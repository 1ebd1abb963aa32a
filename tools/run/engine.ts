/** What the model and a real kernel have in common. Selection, reports, the coverage gate and watching need no more. */
import type { EngineInfo, RunEvent } from '../../kunit/events.ts';
import type { Measurement } from './coverage/measurement.ts';
import type { ConfigChoice, TestsRequest } from './request.ts';
import type { ListedSuite, Selection } from './selection/select.ts';
import type { FileRules, Found } from './suite-files.ts';

/** What every engine is made with. */
export interface EngineSettings {
  readonly buildDir: string;
  /** How many compilers, threads or kernels may run at once. */
  readonly jobs: number;
  /** For each test; 0 for no limit. */
  readonly timeoutSeconds: number;
  /** One word each. */
  readonly kernelArgs: readonly string[];
}

/** Told of each file and folder as it is read, so that `--watch` knows them even if reading ends in an error. */
export interface InputListener {
  file(path: string): void;
  folder(path: string): void;
}

export interface Loading {
  /** The files that were named, and those in the folders that were. */
  readonly found: Found;
  /** The names of tests that were asked for. Choosing by them is left to `list` and `run`. */
  readonly globs?: readonly string[];
  /** Present under `--watch`. It may be told of more at any time until `close`. */
  readonly inputs: InputListener | undefined;
  readonly signal: AbortSignal;
}

export interface Reporting {
  emit(event: RunEvent): void;
  /** A time-stamped line for people. */
  note(text: string): void;
  /** A message for standard error, which is shown after all the results so far. */
  remark(text: string): void;
  /** Prints the results so far. Work that may block the thread calls it first, since no timer will. */
  flush?(): void;
  /** Present under `--raw_output=all`, for what a real kernel prints outside its tests. */
  echo?(line: string): void;
  /** Also aborts when there is nowhere left to report to. */
  readonly signal: AbortSignal;
}

/** The tests of one run. Trouble that the user can mend is an `InputError`; an abort just ends the work. */
export interface LoadedTests {
  /** Lines that say where the engine looked besides the named folders, for a run that finds no test. */
  readonly scope?: readonly string[];
  /** `quietly` is for a listing beside a run, which says all that loading has to say. */
  list(selection: Selection, manner?: 'quietly'): Promise<readonly ListedSuite[]>;
  /** Emits a plan, and then the results. */
  run(selection: Selection, reporting: Reporting): Promise<void>;
  /** After `run`, if the request asked for coverage: what was counted. */
  coverage?(): Promise<Measurement>;
  close?(): void | Promise<void>;
}

export interface Engine {
  readonly fileRules: FileRules;
  describe(): EngineInfo;
  /** What a user who named these paths might think had been tested, and was not. It is said last. */
  caveat?(paths: readonly string[]): string | undefined;
  /** Checks a configuration and stores it for `exec`. Returns the path of the `.config`. */
  configure(choice: ConfigChoice, signal: AbortSignal): Promise<string>;
  load(request: TestsRequest, loading: Loading): Promise<LoadedTests>;
  /** Called while `--watch` waits, to get ready for the next run. */
  warmUp?(): void;
}
