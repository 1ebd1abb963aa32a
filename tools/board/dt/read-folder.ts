/** A tree as a running kernel shows it in /proc/device-tree: a folder for each node, and a file for each property. */
import { type Dirent, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../../framework/input/input-error.ts';
import { Budget, LIMITS } from '../../../framework/of/limits.ts';
import type { Devicetree, TreeNode } from '../../../framework/of/tree.ts';
import { readBytes } from '../../io/read-file.ts';
import { fileError } from '../../io/system-error.ts';

const ROOT_PROPERTIES = ['compatible', '#address-cells', 'model'];

/** The kernel adds `name` to every node, and lets only root read passwords. Hidden files come from copying. */
const isPassedOver = (entry: Dirent): boolean => entry.isFile() && /^(name$|security-|\.)/.test(entry.name);

function entriesOf(folder: string): Dirent[] {
  try {
    const entries = readdirSync(folder, { withFileTypes: true });
    return entries.filter((entry) => !isPassedOver(entry)).sort((a, b) => (a.name < b.name ? -1 : 1));
  } catch (error) {
    throw fileError(error, 'read', folder);
  }
}

function readNode(name: string, folder: string, depth: number, budget: Budget): TreeNode {
  const place = { file: folder };
  if (depth > LIMITS.nodeDepth) throw new InputError(`nodes nest deeper than the limit of ${LIMITS.nodeDepth}`, place);
  const entries = entriesOf(folder);
  budget.spend('nodes, properties and references', entries.length, place);
  const properties = entries
    .filter((entry) => entry.isFile())
    .map((entry) => {
      const file = join(folder, entry.name);
      const value = readBytes(file);
      budget.spend('bytes of source', value.length, place);
      return { name: entry.name, value, place: { file } };
    });
  const children = entries
    .filter((entry) => entry.isDirectory())
    .map((entry) => readNode(entry.name, join(folder, entry.name), depth + 1, budget));
  return { name, properties, children, place };
}

export function readTreeFolder(folder: string): Devicetree {
  if (!entriesOf(folder).some((entry) => entry.isFile() && ROOT_PROPERTIES.includes(entry.name))) {
    throw new InputError('it is a folder, and no copy of /proc/device-tree; name the files in it', { file: folder });
  }
  return { root: readNode('', folder, 0, new Budget()), reservations: [], bootCpu: 0 };
}
