/** What the compiler makes of a changed file on each side of one board. */

import { readFileSync } from 'node:fs';
import pLimit from 'p-limit';
import { baseKernel } from '../../../board/kernel/base-kernel.ts';
import type { BoardKernel } from '../../../board/kernel/board-kernel.ts';
import { hasFailed } from '../../../board/kernel/driver-objects.ts';
import type { BoardSite } from '../../../board/site.ts';
import { withBuiltKernel } from '../../../build/build.ts';
import { type Compiled, Compiler } from '../../../build/compile.ts';
import { readSymbols } from '../../../build/elf.ts';
import { fingerprintOf, forFingerprint, linesPreprocessed } from '../../../build/fingerprint.ts';
import type { WordSize } from '../../../settings.ts';
import { isHeader } from './edited-code.ts';
import type { EditedFile } from './edits.ts';
import { type BySide, SIDES, type Side } from './proof.ts';
import type { Renames } from './renames.ts';

export interface CompiledSide {
  /** Those that no `#if` left out, but for directives. */
  readonly lines: ReadonlySet<number>;
  /** The functions and variables that are in the objects, by their new names where those are known. */
  readonly symbols: ReadonlySet<string>;
  /** The constants and macros of its headers that have another text in other kernels. */
  readonly configured: ReadonlySet<string>;
}

export interface CompiledFile {
  /** Absent where the board does not build it. */
  readonly sides: Partial<BySide<CompiledSide>>;
  /** The width of `long` with which the code is not known to be the same. Absent if it is with both. */
  readonly differsWith?: WordSize;
}

export const objectsWith = (path: string, { objects }: BoardKernel): Compiled[] =>
  objects.filter(({ inputs }) => path in inputs);

/** New data that nothing mentions. */
function unusedIn({ edits, definitions }: EditedFile, { objects }: BoardKernel): Set<string> {
  const added = edits.filter(
    ({ side, definition, counterpart }) => side === 'after' && definition.kind === 'data' && !counterpart,
  );
  const isNew = (name: string): boolean => !definitions.before.some((one) => one.name === name);
  const names = [...new Set(added.map(({ definition }) => definition.name))];
  return new Set(names.filter((name) => isNew(name) && !objects.some(({ needs }) => needs.includes(name))));
}

function configuredIn(path: string, kernel: BoardKernel): Set<string> {
  const [defined, configured] = [new Set<string>(), new Set<string>()];
  const headers = new Set(objectsWith(path, kernel).flatMap(({ inputs }) => Object.keys(inputs)));
  for (const header of [...headers].filter((one) => one !== path))
    for (const [, name = '', text = ''] of kernel.view.text(header).matchAll(/^#\s*define\s+([A-Z]\w*)(.*)/gm))
      (defined.has(name) || /CONFIG_/.test(text) ? configured : defined).add(name);
  return configured;
}

export function compileFile(
  file: EditedFile,
  renames: Renames,
  kernels: BySide<BoardKernel>,
  site: BoardSite,
): Promise<CompiledFile> {
  const { path } = file;
  const naming = { before: { renames }, after: { unused: unusedIn(file, kernels.after) } };
  return withBuiltKernel(baseKernel(site), site, async (base) => {
    const compilers = {
      before: new Compiler(base, site, kernels.before.view),
      after: new Compiler(base, site, kernels.after.view),
    };
    const limit = pLimit(site.jobs);

    /** Undefined if some of it does not compile in this way. */
    async function compile(side: Side, bits: WordSize): Promise<string[] | undefined> {
      const results = await limit.map(objectsWith(path, kernels[side]), ({ unit }) =>
        compilers[side].compile(forFingerprint(unit, bits)),
      );
      return results.some(hasFailed) ? undefined : results.flatMap((one) => (hasFailed(one) ? [] : [one.object]));
    }

    const compileBoth = (bits: WordSize) => Promise.all(SIDES.map((side) => compile(side, bits)));
    function areSame(objects: readonly (string[] | undefined)[]): boolean {
      const [old, now] = SIDES.map((side, at) =>
        objects[at]?.map((object) => fingerprintOf(readFileSync(object), naming[side])).join(),
      );
      return old !== undefined && old === now;
    }

    function read(objects: readonly string[], configured: ReadonlySet<string>): CompiledSide | undefined {
      if (objects.length === 0) return undefined;
      const texts = objects
        .slice(0, isHeader(path) ? 1 : undefined)
        .map((one) => readFileSync(one.replace(/o$/, 'i'), 'latin1'));
      // The compiler's copies of a function have names such as `f.part.0`.
      const symbols = objects.flatMap((one) => readSymbols(readFileSync(one))).filter(({ isDefined }) => isDefined);
      return {
        configured,
        lines: new Set(texts.flatMap((text) => [...linesPreprocessed(text, path)])),
        symbols: new Set(
          symbols.map(({ name }) => name.replace(/\..*/, '')).map((name) => file.renames.get(name) ?? name),
        ),
      };
    }

    const objects = await compileBoth(site.bits);
    const isSame = areSame(objects);
    const configured = new Set(isSame ? SIDES.flatMap((side) => [...configuredIn(path, kernels[side])]) : []);
    const sides = { before: read(objects[0] ?? [], configured), after: read(objects[1] ?? [], configured) };
    if (!isSame) return { sides, differsWith: site.bits };
    const other = site.bits === 64 ? 32 : 64;
    return areSame(await compileBoth(other)) ? { sides } : { sides, differsWith: other };
  });
}
