declare module '@bcoe/v8-coverage' {
  import type { Profiler } from 'node:inspector';

  /** Adds up the counts of several runs of one script. It may change what it is given. */
  export function mergeScriptCovs(runs: readonly Profiler.ScriptCoverage[]): Profiler.ScriptCoverage | undefined;
}
