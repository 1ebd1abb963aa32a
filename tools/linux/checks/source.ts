/** What the Linux engine asks of each kind of target that it runs. */
import type { InputListener, Reporting } from '../../run/engine.ts';
import type { TestsRequest } from '../../run/request.ts';
import type { ListedSuite, Selection } from '../../run/selection/select.ts';
import type { GcovMeter } from '../machine/coverage/meter.ts';
import type { KernelSettings } from '../settings.ts';
import type { PatchedTree } from '../tree/patched-tree.ts';

export interface SourceContext {
  readonly settings: KernelSettings;
  readonly request: TestsRequest;
  /** Under `--watch`, for what a source reads besides its own files: the tree's C, say. */
  readonly inputs: InputListener | undefined;
  /** The checked folders, and the patch that a kernel is to be built with. */
  readonly patched: PatchedTree;
  /** Present if coverage is wanted. Every source adds its kernels to it. */
  readonly meter: GcovMeter | undefined;
  /** Whether the command named any file or folder, of whatever kind. */
  readonly hasTargets: boolean;
  /** The names of tests that were asked for. */
  readonly globs: readonly string[] | undefined;
  /** Those that the configuration turns on. The source that reads it adds them, and is opened before theirs. */
  readonly configuredScenarios: string[];
  /** Whether a file was asked for by name, and not found in a folder. */
  isNamed(path: string): boolean;
  readonly signal: AbortSignal;
}

/** `index` is the source's own way to find the suite again. */
export type SourceSuite = Omit<ListedSuite, 'source'>;

export interface KernelSource {
  /** Every suite and case. It is called once, before `run`, and may build and boot to find out. */
  list(): Promise<readonly SourceSuite[]>;
  /** Adds the filters that its configuration asks for. */
  narrow?(selection: Selection): Selection;
  /** Emits one top-level group or result for each of `suites`, which hold one or more chosen cases, and no plan. */
  run(suites: readonly SourceSuite[], reporting: Reporting): Promise<void>;
  close?(): void | Promise<void>;
}

export interface SourceKind {
  /** The names of the files that it may take. */
  readonly names: Pick<RegExp, 'test'>;
  /** Whether it takes a file of such a name; by default it does. `named` is false in a search of a folder. */
  takes?(path: string, named: boolean): boolean;
  /** Called on every run, even with no files, since a configuration may ask for suites. Undefined if it has none. */
  open(files: readonly string[], context: SourceContext): Promise<KernelSource | undefined>;
}
