/** The C files of a patch, read together, since a name may change in several. */

import { join } from 'node:path';
import { walkFolder } from '../../../../io/walk-folder.ts';
import { type Definition, definitionsOf } from '../../../tree/c-text/definitions.ts';
import { tokenize } from '../../../tree/c-text/tokens.ts';
import type { TreeView } from '../../../tree/tree-view.ts';
import { type EditedFile, editsOf } from './edits.ts';
import type { BySide, Side } from './proof.ts';
import { findRenames, type Renames } from './renames.ts';

export interface EditedCode {
  readonly files: readonly EditedFile[];
  /** Of what one file gives to others. */
  readonly renames: Renames;
}

const DRIVERS = 'drivers/clk/';

export const isHeader = (path: string): boolean => path.endsWith('.h');

const isPrivate = ({ kind, tokens }: Definition): boolean =>
  kind === 'macro' || kind === 'declaration' || tokens.slice(0, 2).some(({ text }) => text === 'static');

/** A header among the drivers serves only them, so its names may change once no driver uses the old ones. */
function stillUsed(names: readonly string[], view: TreeView): Set<string> {
  if (names.length === 0) return new Set();
  const pattern = new RegExp(`\\b(${names.join('|')})\\b`, 'g');
  const paths = walkFolder(join(view.tree, DRIVERS)).files.map((file) => file.slice(view.tree.length + 1));
  return new Set(paths.flatMap((path) => (view.changes.has(path) ? [] : (view.text(path).match(pattern) ?? []))));
}

export function readEditedCode(paths: readonly string[], views: BySide<TreeView>): EditedCode {
  const read = (path: string, side: Side): Definition[] => definitionsOf(tokenize(views[side].text(path)));
  const files = paths.map((path) => ({ path, before: read(path, 'before'), after: read(path, 'after') }));
  const inHeaders = new Set(
    files.flatMap(({ path, before }) =>
      isHeader(path) && path.startsWith(DRIVERS) ? before.map(({ name }) => name) : [],
    ),
  );
  const shared = [
    ...findRenames({ before: files.flatMap(({ before }) => before), after: files.flatMap(({ after }) => after) }),
  ].filter(([name]) => inHeaders.has(name));
  const used = stillUsed(
    shared.map(([name]) => name),
    views.after.changes.size > 0 ? views.after : views.before,
  );
  const renames = new Map(shared.filter(([name]) => !used.has(name)));
  return {
    renames,
    files: files.map((file) => {
      const own = [...(isHeader(file.path) ? [] : findRenames(file))].filter(([name]) =>
        file.before.some((one) => one.name === name && isPrivate(one)),
      );
      return editsOf(file.path, file, new Map([...own, ...renames]));
    }),
  };
}
