/** C files that are named on the command line, and how each gets into the kernel. */

import { createHash } from 'node:crypto';
import { existsSync, lstatSync, mkdirSync, symlinkSync } from 'node:fs';
import { dirname, join, parse, relative } from 'node:path';
import { readText } from '../../io/read-file.ts';
import type { Options } from '../build/kernel-config.ts';
import type { Folders } from '../tree/folders.ts';
import { AWKWARD_FOR_MAKE } from '../tree/folders.ts';
import { Makefiles } from '../tree/makefiles.ts';
import type { PatchedTree } from '../tree/patched-tree.ts';
import { ownPath } from '../tree/suite-files.ts';
import { TreeView } from '../tree/tree-view.ts';
import { readFragments } from './configuration.ts';

/** A file that none of the tree's Makefiles builds. We build a copy of it. */
export interface OutsideFile {
  readonly path: string;
  readonly module: string;
  readonly text: string;
  /** Where its `#include "…"` looks. */
  readonly includeFolder: string;
}

/** A file that the tree builds itself, perhaps with others that it needs. */
export interface TreeFile {
  readonly path: string;
  readonly module: string;
  readonly options: Options;
}

const moduleOf = (path: string): string => parse(path).name.replace(/\W/g, '_');

/** Make cannot take every folder's name, but can take that of a link to it. */
function nameForMake(folder: string, buildDir: string): string {
  if (!AWKWARD_FOR_MAKE.test(folder)) return folder;
  const link = join(buildDir, 'kernel-links', createHash('sha256').update(folder).digest('hex').slice(0, 12));
  mkdirSync(dirname(link), { recursive: true });
  if (!lstatSync(link, { throwIfNoEntry: false })) symlinkSync(folder, link);
  return link;
}

export function outsideFile(given: string, { buildDir }: Folders): OutsideFile {
  const path = ownPath(given);
  // So that failures, stacks and coverage name the user's file and not our copy.
  const text = `#line 1 ${JSON.stringify(path)}\n${readText(given)}\n`;
  return { path, module: moduleOf(path), text, includeFolder: nameForMake(dirname(path), buildDir) };
}

function nearestFragment(folder: string, tree: string): string[] {
  const file = join(folder, '.kunitconfig');
  if (existsSync(file)) return [file];
  return folder === tree ? [] : nearestFragment(dirname(folder), tree);
}

/** Undefined unless the Makefile beside it builds it. */
export function treeFile(given: string, patched: PatchedTree): TreeFile | undefined {
  const { tree } = patched;
  const path = ownPath(given);
  if (!path.startsWith(`${tree}/`)) return undefined;
  const rule = new Makefiles(new TreeView(tree, patched.changes)).moduleOf(relative(tree, path));
  if (!rule) return undefined;
  const own = rule.options.map((name): [string, string] => [name, 'y']);
  const options = new Map([...readFragments(nearestFragment(dirname(path), tree), patched), ...own]);
  return { path, module: moduleOf(rule.module), options };
}
