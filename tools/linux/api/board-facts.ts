import type { ProbeRecord } from '../../../suites/board/calls.ts';

/** What is known of a board from its boot, which is over before any test starts. */
export interface BoardFacts {
  readonly name: string;
  /** By the path of each node that a driver has started on, or that has a stand-in. */
  readonly probes: Readonly<Record<string, ProbeRecord>>;
  /** By the name of each clock that stands in for a failed driver's, how that failed. */
  readonly failures: ReadonlyMap<string, string | undefined>;
  /** By the path of each file that is built for it. */
  readonly aliases: ReadonlyMap<string, readonly string[]>;
}
