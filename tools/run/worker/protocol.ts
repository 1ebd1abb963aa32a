/** What the command's thread and the thread that runs the tests say to each other. All of it is plain data. */
import type { MessagePort } from 'node:worker_threads';
import type { RunEvent } from '../../../kunit/events.ts';
import type { Path } from '../../../kunit/executor/plan.ts';
import type { ListedSuite, Selection } from '../selection/select.ts';

export interface SuiteFile {
  readonly path: string;
  /** It was asked for by name, so exporting no suite is an error. */
  readonly named: boolean;
}

/** The user's TypeScript, as one module whose default export lists each file's exports. */
export interface CompiledSource {
  readonly kind: 'compiled';
  readonly files: readonly SuiteFile[];
  readonly code: string;
  readonly map: string;
  /** What stack traces call it. The map's paths are relative to this. */
  readonly scriptUrl: string;
  /** The files that use `import.meta` or the like. The code finds each one's under its `scopeName`. */
  readonly scopedFiles: readonly string[];
}

export type Source =
  /** The package's own suites that these symbols turn on, or that these files define. */
  | { readonly kind: 'built-in'; readonly symbols: readonly string[]; readonly files: readonly SuiteFile[] }
  | { readonly kind: 'scenario'; readonly path: string; readonly text: string }
  | CompiledSource;

/** Where the tests' thread listens for a debugger. */
export interface Inspection {
  readonly host: string;
  readonly port: number;
  /** Wait for one to attach, and stop before the tests. */
  readonly waits: boolean;
}

/** What a thread must set up before it loads any other code. */
export interface Instrumentation {
  /** Where to write what V8 saw it run. */
  readonly coverageFolder?: string;
  readonly inspect?: Inspection;
}

/** One start of the tests on a fresh thread: what a boot of the kernel is to kunit.py. */
export interface BootRequest {
  readonly sources: readonly Source[];
  /** How to choose among the sources' tests, or the choice itself if it was made already. */
  readonly tests: Selection | readonly ListedSuite[];
  readonly listOnly?: boolean;
  readonly kernelArgs: readonly string[];
  readonly explain?: boolean;
  readonly failOnLeftovers?: boolean;
  readonly inspect?: Inspection;
  readonly resumeAfter?: Path;
}

export const hasUserCode = ({ sources }: BootRequest): boolean => sources.some(({ kind }) => kind === 'compiled');

export interface WorkerOrder {
  readonly request: BootRequest;
  readonly port: MessagePort;
  /** How to reach the real kernel that answers in the model's place. Only that engine can read it. */
  readonly access?: unknown;
}

/** The tests' thread posts lists of these as JSON, which is quicker than having them cloned. */
export type WorkerMessage =
  /** The sources cannot be loaded, for a reason that is the user's to mend. */
  | { readonly type: 'refused'; readonly message: string }
  /** Loading is over. `listing` is there for a request that only lists. */
  | { readonly type: 'loaded'; readonly suiteCount: number; readonly listing?: readonly ListedSuite[] }
  | { readonly type: 'begin'; readonly path: Path; readonly name: string; readonly timeoutFactor?: number }
  | { readonly type: 'log'; readonly line: string }
  | { readonly type: 'event'; readonly event: RunEvent; readonly path: Path }
  /** Text for standard error, which belongs to no test. */
  | { readonly type: 'remark'; readonly text: string }
  /** The cleanup of a stuck test has run. */
  | { readonly type: 'abandoned' }
  | { readonly type: 'finished' };

/** The global, on the tests' thread, that holds each entry point's exports for the user's compiled suites. */
export const ENTRY_POINTS = '__kunit_ts_entry_points';

/** The global, on the tests' thread, that holds `require` and each file's `import.meta`. */
export const FILE_SCOPES = '__kunit_ts_files';
export const scopeName = (index: number): string => `file${index}`;

/** The global, on the tests' thread, that the command's thread calls when a test is stuck. */
export const ABANDON_HOOK = '__kunit_ts_abandon';
