/** `crashed` is a test that gave no verdict: it hung, took the run down, or is missing from a log. */
export type Status = 'passed' | 'failed' | 'skipped' | 'crashed';

export interface SourceLocation {
  readonly file: string;
  readonly line: number;
}

/** KUnit's attributes, such as `{ speed: 'slow' }` on a case or `{ module: 'clk_test' }` on a suite. */
export type Attributes = Readonly<Record<string, string>>;

export interface Outcome {
  readonly name: string;
  readonly status: Status;
  /** Why it was skipped. */
  readonly reason?: string;
  /**
   * What it printed, a line each, with no console prefix and without the indentation that all the lines share:
   * `# my_case: EXPECTATION FAILED at my.ts:10`, `Expected a == b, but`, `    a == 1 (0x1)`.
   * So, as in kunit.py, one unindented line in a kernel's log leaves KUnit's four spaces on the others.
   * The text is the user's, as it came: each report escapes it.
   */
  readonly log: readonly string[];
  /** Lines to show even when it passed, such as a clock that it left behind. */
  readonly notices?: readonly string[];
  /** Where it first failed. */
  readonly location?: SourceLocation;
  readonly durationMs?: number;
  readonly attributes?: Attributes;
}

/** What ran the tests: the model of a release of Linux, or a kernel built from a source tree. */
export type EngineInfo =
  | { readonly kind: 'model'; readonly release: string }
  | { readonly kind: 'linux'; readonly release: string; readonly tree: string; readonly arch: string };

/** What ran the tests that follow. It has no `engine` where a log that does not say follows one that does. */
export interface EngineEvent {
  readonly type: 'engine';
  readonly engine?: EngineInfo;
}

/** The tests that follow are one part of a larger run. */
export interface ShardEvent {
  readonly type: 'shard';
  /** Counts from 1. */
  readonly index: number;
  readonly count: number;
  /** A digest of the whole run's tests, which all its shards share. */
  readonly run: string;
}

/** How many results are to come at the top level. A live run has one before its results; a log has none. */
export interface PlanEvent {
  readonly type: 'plan';
  readonly count: number;
}

/** A suite or a parameterised case begins. Groups nest. */
export interface GroupStartEvent {
  readonly type: 'group-start';
  readonly name: string;
  /** How many direct children are to come. A live run always knows. */
  readonly planned?: number;
  readonly attributes?: Attributes;
}

/** The innermost open group ends. Its name stands, should the start have had none. */
export interface GroupEndEvent extends Outcome {
  readonly type: 'group-end';
}

/** A result with no children. At the top level it is a suite that never reached its cases. */
export interface ResultEvent extends Outcome {
  readonly type: 'result';
}

/** Trouble that belongs to no one test, such as a malformed log. It makes the run fail. */
export interface ErrorEvent {
  readonly type: 'error';
  readonly message: string;
}

/** What a live run and a parsed log both yield, and every report reads. Plain data: it crosses threads. */
export type RunEvent =
  EngineEvent | ShardEvent | PlanEvent | GroupStartEvent | GroupEndEvent | ResultEvent | ErrorEvent;
