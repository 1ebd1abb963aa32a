import type { ReportRequest } from '../results/reports/index.ts';
import type { CoverageRequest } from './coverage/request.ts';
import type { ListingKind } from './selection/listing.ts';
import type { Selection } from './selection/select.ts';
import type { Inspection } from './worker/protocol.ts';

export interface ConfigChoice {
  /** Each is a file, a folder or a built-in name. */
  readonly kunitconfigs: readonly string[];
  /** Settings such as `CONFIG_KUNIT_TEST=y`, which override the files. */
  readonly additions: readonly string[];
  readonly allTests: boolean;
  /** On a real kernel, it chooses among the suites in TypeScript and not among the tree's in C. */
  readonly isTypeScript?: boolean;
}

export const DEFAULT_CONFIG: ConfigChoice = { kunitconfigs: [], additions: [], allTests: false };

export const isDefaultConfig = ({ kunitconfigs, additions, allTests }: ConfigChoice): boolean =>
  kunitconfigs.length + additions.length === 0 && !allTests;

/** What an engine is asked to load, and how it is to run it. */
export interface TestsRequest {
  readonly config: ConfigChoice;
  /** Use the `.config` that was stored, in place of `config`. */
  readonly useStoredConfig: boolean;
  readonly isolation?: 'suite' | 'test';
  readonly explain?: boolean;
  readonly failOnLeftovers?: boolean;
  /** Where each law that a real driver breaks is written as a scenario. */
  readonly failuresFolder?: string;
  /** Try the error paths of real drivers, in place of the laws. */
  readonly failEach?: boolean;
  /** For suites in C. Any other test fails on a warning that it does not expect. */
  readonly failOnWarn?: boolean;
  readonly inspect?: Inspection;
  readonly coverage?: CoverageRequest;
}

/** `kunit run` and `kunit exec`. */
export interface RunRequest {
  /** Files, folders and globs, as they were typed. */
  readonly targets: readonly string[];
  /** Globs among the targets take the place of its own. */
  readonly selection: Selection;
  readonly tests: TestsRequest;
  /** List the tests, and run none. */
  readonly listing?: ListingKind;
  readonly reports: ReportRequest;
  readonly watch: boolean;
}
