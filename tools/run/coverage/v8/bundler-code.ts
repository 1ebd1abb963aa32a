/** What esbuild adds to a script, or hides in it. Left alone, it would be counted as the user's code. */
import type { Profiler } from 'node:inspector';
import { resolve } from 'node:path';

/** What it puts around a file that `require` or `import()` loads: a method named after its path. */
const WRAPPER = /(?<== __(?:esm|commonJS)\(\{\n {2})(?:async )?(".*")\(/g;
/** A getter for each export of a file that is used as a whole. */
const GETTERS = /^__export\(.*, \{\n[^}]*\}\);/gm;
/** How it pins the name of a class. */
const CLASS_NAME = /^( +)static \{\n +__name\d*\(this, (".*")\);$/gm;
const NAME_GETTER = 'get name(/* pinned */)';
/** How it pins the name of a function expression, which leaves V8 with no name for it. */
const OPENS_NAMING = /(?<=__name\d*\(\s*)/y;
const CLOSES_NAMING = /,\s*("(?:\\.|[^"\\])*")\s*\)/y;

/**
 * V8 counts a class's static blocks and fields as one function, so the bundler's block cannot be told from the user's.
 * A getter can. Every line stays where it was.
 */
export function withoutNamingBlocks(code: string): string {
  return code.replace(CLASS_NAME, `$1static ${NAME_GETTER} {\n$1  return $2;`);
}

function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

export class BundlerCode {
  /** The file that each wrapper holds, by its offset. */
  readonly wrappers = new Map<number, string>();
  readonly #code: string;
  readonly #getters: readonly (readonly [start: number, end: number])[];

  constructor(code: string) {
    this.#code = code;
    for (const { index, 1: path = '' } of code.matchAll(WRAPPER)) this.wrappers.set(index, resolve(JSON.parse(path)));
    this.#getters = [...code.matchAll(GETTERS)].map(({ index, 0: text }) => [index, index + text.length]);
  }

  addedFunctionAt(offset: number): boolean {
    return (
      this.#code.startsWith(NAME_GETTER, offset) || this.#getters.some(([start, end]) => start < offset && offset < end)
    );
  }

  /** The name that a function has in the source. c8 counts only functions that have one. */
  pinnedName({ startOffset, endOffset }: Profiler.CoverageRange): string | undefined {
    const name = matchAt(OPENS_NAMING, this.#code, startOffset) && matchAt(CLOSES_NAMING, this.#code, endOffset)?.[1];
    return name ? name.slice(1, -1) : undefined;
  }
}
