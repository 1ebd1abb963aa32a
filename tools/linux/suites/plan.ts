/** Works out from a request which kernel its C suites need. */
import { existsSync } from 'node:fs';
import { dirname, relative } from 'node:path';
import { InputError } from '../../../framework/input/input-error.ts';
import type { InputListener } from '../../run/engine.ts';
import type { TestsRequest } from '../../run/request.ts';
import { foldersOf } from '../build/build.ts';
import { readAdditions } from '../build/kernel-config.ts';
import type { WordSize } from '../settings.ts';
import type { PatchedTree } from '../tree/patched-tree.ts';
import { definesSuites, ownPath } from '../tree/suite-files.ts';
import { type OutsideFile, outsideFile, treeFile } from './c-files.ts';
import { type Configuration, configurationFor, FOR_FILES, forUserMode, storedConfiguration } from './configuration.ts';
import { SUITES_KERNEL } from './kernel-spec.ts';

export interface Plan extends Configuration {
  readonly files: readonly { readonly path: string; readonly module: string }[];
  readonly outside: readonly OutsideFile[];
  /** If files run alone, their modules: the configuration may bring other suites along. */
  readonly modules: readonly string[] | undefined;
  /** The folders of the tree that the suites are about, as far as can be told. */
  readonly subjects: readonly string[];
}

export interface Asking extends PatchedTree {
  readonly bits: WordSize;
  /** Whether the command named files or folders of any kind. */
  readonly hasTargets: boolean;
  readonly inputs: InputListener | undefined;
}

/** A folder of tests is about the one above it. */
function subjectsOf(files: readonly string[], tree: string): string[] {
  const folders = files.map((file) => relative(tree, dirname(ownPath(file))).replace(/\/tests?$/, ''));
  return [...new Set(folders.filter((folder) => folder !== '' && !folder.startsWith('.')))];
}

/** Undefined if the request has no C suites. Files run alone, unless a configuration is asked for beside them. */
export function planFor(
  files: readonly string[],
  { config, useStoredConfig }: TestsRequest,
  asking: Asking,
): Plan | undefined {
  const runsAlone = config.isTypeScript || (asking.hasTargets && config.kunitconfigs.length === 0 && !config.allTests);
  if (runsAlone && files.length === 0) return undefined;
  const idle = files.find((file) => !definesSuites(file));
  if (idle) throw new InputError('it registers no KUnit suite: it has no kunit_test_suite()', { file: idle });
  const found = files.map((file) => treeFile(file, asking) ?? outsideFile(file, asking));
  const inTree = found.filter((file) => 'options' in file);
  const outside = found.filter((file) => 'text' in file);
  const theirOptions = inTree.map(({ options }) => options);

  let chosen: Configuration;
  if (runsAlone) chosen = { options: outside.length > 0 ? FOR_FILES : new Map(), fragments: [] };
  else if (useStoredConfig) chosen = storedConfiguration(foldersOf({ ...asking, name: SUITES_KERNEL }, asking), asking);
  else chosen = configurationFor(config, asking, asking.inputs);
  const options = forUserMode(asking, chosen.options, ...theirOptions, readAdditions(config.additions));
  return {
    options,
    fragments: chosen.fragments,
    files: found,
    outside,
    modules: runsAlone ? found.map(({ module }) => module) : undefined,
    subjects: subjectsOf(
      [...chosen.fragments.filter((file) => existsSync(file)), ...inTree.map(({ path }) => path)],
      asking.tree,
    ),
  };
}
