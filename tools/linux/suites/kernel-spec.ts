/** The kernel that C suites run on: the one that kunit.py would build, with a folder of ours in it. */
import { basename } from 'node:path';
import { readC } from '../build/c-source.ts';
import type { Options } from '../build/kernel-config.ts';
import { appended } from '../build/mirror.ts';
import type { KernelSpec } from '../build/spec.ts';
import type { WordSize } from '../settings.ts';
import type { PatchedTree } from '../tree/patched-tree.ts';
import type { OutsideFile } from './c-files.ts';

export const SUITES_KERNEL = 'suites';

const FOLDER = 'kunit-ts';
const OUR_FILES = ['suites/c/choose', 'machine/c/stack', 'machine/c/overflow'];
/** What a stack needs to be exact. */
const FRAME_FLAGS = ['-fno-omit-frame-pointer', '-fno-optimize-sibling-calls'];
/** Line numbers alone: the rest of the debugging information would slow the build. */
const LINE_FLAGS = ['-g1', '-gno-column-info'];

/** ccache would follow the link to a folder of headers whose name make cannot take. */
const UNCACHED = 'override CC := env CCACHE_DISABLE=1 $(CC)\n';

/** The object that the `index`th file from outside the tree becomes. Its name is its suites' `module`. */
export const objectOf = ({ module }: OutsideFile, index: number): string => `${FOLDER}/${index}/${module}.o`;

export function suitesKernel(
  { tree, changes }: PatchedTree,
  bits: WordSize,
  options: Options,
  files: readonly OutsideFile[],
): KernelSpec {
  const ours = (path: string, text: string): [string, Buffer] => [`${FOLDER}/${path}`, Buffer.from(text)];
  const parts = [...OUR_FILES.map((path) => `${basename(path)}.o`), ...files.map((_, index) => `${index}/`)];
  const hasDebugInfo = [...options].some(
    ([name, value]) => name.startsWith('CONFIG_DEBUG_INFO_DWARF') && value === 'y',
  );
  return {
    name: SUITES_KERNEL,
    bits,
    base: 'olddefconfig',
    wanted: options,
    required: new Map([...options, ['CONFIG_KUNIT', 'y']]),
    compilerFlags: [...FRAME_FLAGS, ...(hasDebugInfo ? [] : LINE_FLAGS)],
    overlay: new Map([
      ...appended(changes, tree, 'Kbuild', `obj-y += ${FOLDER}/\n`),
      ours('Makefile', `obj-y += ${parts.join(' ')}\n`),
      ours('compat.h', readC('agent/c/compat.h')),
      ...OUR_FILES.map((path) => ours(`${basename(path)}.c`, readC(`${path}.c`))),
      ...files.flatMap(({ module, text, includeFolder }, index) => [
        ours(`${index}/Makefile`, `obj-y += ${module}.o\nccflags-y += -iquote ${includeFolder}\n${UNCACHED}`),
        ours(`${index}/${module}.c`, text),
      ]),
    ]),
  };
}
