import type { Profiler } from 'node:inspector';
import { resolve } from 'node:path';

/** What esbuild puts around a file that `require` or `import()` loads: a method named after its path. */
const WRAPPER = /(?<== __(?:esm|commonJS)\(\{\n {2})(?:async )?(".*")\(/g;
/** A getter for each export of a file that is used as a whole. */
const GETTERS = /^__export\(.*, \{\n[^}]*\}\);/gm;

/** The functions that the bundler added to a script. They map to the user's lines, and would count as theirs. */
export class BundlerCode {
  /** The file that each wrapper holds, by its offset. */
  readonly #wrappers = new Map<number, string>();
  readonly #getters: readonly { readonly start: number; readonly end: number }[];
  /** The wrapped files that no run has loaded so far. */
  readonly unloaded: Set<string>;

  constructor(code: string) {
    for (const { index, 1: path = '' } of code.matchAll(WRAPPER)) this.#wrappers.set(index, resolve(JSON.parse(path)));
    this.#getters = [...code.matchAll(GETTERS)].map(({ index, 0: text }) => ({
      start: index,
      end: index + text.length,
    }));
    this.unloaded = new Set(this.#wrappers.values());
  }

  /** One run's counts, without the bundler's share. */
  removeFrom(functions: readonly Profiler.FunctionCoverage[]): Profiler.FunctionCoverage[] {
    return functions.flatMap((counted) => {
      const [whole, ...blocks] = counted.ranges;
      if (!whole) return [];
      const { startOffset } = whole;
      if (this.#getters.some(({ start, end }) => start < startOffset && startOffset < end)) return [];
      const file = this.#wrappers.get(startOffset);
      if (file === undefined) return counted;
      if (whole.count > 0) this.unloaded.delete(file);
      // Its blocks are the file's top-level branches, and stay. A range from the script's start maps to no line.
      return { ...counted, functionName: '', ranges: [{ ...whole, startOffset: 0 }, ...blocks] };
    });
  }
}
