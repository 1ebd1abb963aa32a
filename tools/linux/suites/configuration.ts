/** Which options a kernel for C suites is asked to have, by kunit.py's rules. */
import { existsSync } from 'node:fs';
import { join, relative, resolve } from 'node:path';
import { InputError } from '../../../framework/input/input-error.ts';
import { pathKind } from '../../io/path-kind.ts';
import { readText } from '../../io/read-file.ts';
import { writeWhole } from '../../io/write-file.ts';
import { mergeSettings, parseSettings } from '../../run/config/settings.ts';
import type { InputListener } from '../../run/engine.ts';
import type { ConfigChoice } from '../../run/request.ts';
import { allOn, configText, type Options, readAdditions } from '../build/kernel-config.ts';
import type { KernelFolders } from '../build/spec.ts';
import type { PatchedTree } from '../tree/patched-tree.ts';

export interface Configuration {
  readonly options: Options;
  /** The `.kunitconfig` files that the user named. */
  readonly fragments: readonly string[];
}

const KUNITCONFIG = '.kunitconfig';
const CONFIGS = 'tools/testing/kunit/configs';
/** The model's names for the configurations that a tree has too. */
const SHORT_NAMES = new Map([
  ['clk', 'drivers/clk'],
  ['kunit', 'lib/kunit'],
]);

/** For C files that run alone. It is `drivers/clk`'s without the suites, so the two share nearly every object. */
export const FOR_FILES: Options = new Map([
  ...allOn(['KUNIT', 'OF', 'OF_OVERLAY', 'COMMON_CLK']),
  // Either would bring INDIRECT_IOMEM, with which plain memory cannot stand for a register.
  ['CONFIG_UML_PCI_OVER_VIRTIO', 'n'],
  ['CONFIG_KUNIT_UML_PCI', 'n'],
]);

/** kunit.py takes a relative path from the top of the tree, wherever it is run. */
function findFragment(name: string, tree: string): string {
  const places = [name, join(tree, name), join(tree, SHORT_NAMES.get(name) ?? name)];
  const found = places.flatMap((path) => [path, join(path, KUNITCONFIG)]).find((path) => pathKind(path) === 'file');
  if (name !== '' && found) return found;
  const folder = places.find((path) => name !== '' && pathKind(path) === 'folder');
  if (folder) throw new InputError(`this folder has no ${KUNITCONFIG}`, { file: folder });
  throw new InputError(`--kunitconfig: there is no file or folder "${name}", here or in ${tree}`);
}

export function readFragments(
  files: readonly string[],
  { tree, changes }: PatchedTree,
  inputs?: InputListener,
): Options {
  for (const file of files) inputs?.file(file);
  const textOf = (file: string): string => changes.get(relative(tree, file))?.toString() ?? readText(file);
  const merged = mergeSettings(files.map((file) => parseSettings(textOf(file), file)));
  return new Map([...merged.values()].map(({ name, value }) => [`CONFIG_${name}`, value]));
}

/** `options` on top of those that the tree wants in any user-mode kernel for tests. */
export function forUserMode(patched: PatchedTree, ...options: Options[]): Options {
  const usual = readFragments(
    [join(patched.tree, CONFIGS, 'arch_uml.config')].filter((file) => existsSync(file)),
    patched,
  );
  return new Map([allOn(['KUNIT']), usual, ...options].flatMap((some) => [...some]));
}

export function configurationFor(choice: ConfigChoice, patched: PatchedTree, inputs?: InputListener): Configuration {
  const { tree, buildDir } = patched;
  const fragments = choice.kunitconfigs.map((name) => findFragment(name, tree));
  const files = [...(choice.allTests ? [join(tree, CONFIGS, 'all_tests.config')] : []), ...fragments];
  const own = join(buildDir, KUNITCONFIG);
  if (files.length === 0) files.push(existsSync(own) ? own : join(tree, CONFIGS, 'default.config'));
  return {
    options: forUserMode(patched, readFragments(files, patched, inputs), readAdditions(choice.additions)),
    fragments,
  };
}

const storedIn = ({ folder }: KernelFolders): string => join(folder, 'last.kunitconfig');
const FRAGMENT_NOTE = '# From ';

/** For `kunit exec`. It is a `.kunitconfig` like any other. */
export function storeConfiguration(kernel: KernelFolders, { options, fragments }: Configuration): void {
  const notes = fragments.map((file) => `${FRAGMENT_NOTE}${encodeURI(resolve(file))}\n`);
  writeWhole(storedIn(kernel), notes.join('') + configText(options));
}

export function storedConfiguration(kernel: KernelFolders, patched: PatchedTree): Configuration {
  const file = storedIn(kernel);
  if (!existsSync(file)) {
    const cure = 'run kunit config or kunit build with the same --kernel and --arch';
    throw new InputError(`this tree has not been configured here: ${cure}`, { file: patched.buildDir });
  }
  const notes = readText(file)
    .split('\n')
    .filter((line) => line.startsWith(FRAGMENT_NOTE));
  return {
    options: readFragments([file], patched),
    fragments: notes.map((line) => decodeURI(line.slice(FRAGMENT_NOTE.length))),
  };
}
