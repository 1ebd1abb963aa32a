import type { Profiler } from 'node:inspector';
import type { CoverageMapData } from 'istanbul-lib-coverage';

/** What V8 counted in one file, by offsets into its source. A file that was never loaded has no functions. */
export type FileCounts = readonly Profiler.FunctionCoverage[];

/** What only a real kernel's measurement has. */
export interface Extent {
  /** By absolute path, the text of each measured file that a patch has changed. */
  readonly patched?: Readonly<Record<string, string>>;
  /** For each of `--coverage_include`, whether one of its files was measured. */
  readonly includes?: Readonly<Record<string, boolean>>;
  /** By driver and then by name, whether a clock was exercised. */
  readonly clocks?: Readonly<Record<string, Readonly<Record<string, boolean>>>>;
}

/** What an engine measured, by absolute path. `tool` says what counted, as in `Node 20.20.2` or `gcov 12.2.0`. */
export type Measurement = Extent &
  /** V8 names only the blocks that ran a different number of times, so its counts cannot be added up once converted. */
  (
    | { readonly kind: 'v8'; readonly tool: string; readonly map: Readonly<Record<string, FileCounts>> }
    | { readonly kind: 'istanbul'; readonly tool: string; readonly map: CoverageMapData }
  );

/** Whether two tools are of one major release, and so divide code into the same blocks. */
export function countAlike(one: string, other: string): boolean {
  return one.split('.')[0] === other.split('.')[0];
}
