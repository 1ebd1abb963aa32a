/** Applies patches to a view of the tree, forwards or backwards. */
import { posix } from 'node:path';
import { type ApplyPatchOptions, applyPatch, reversePatch, type StructuredPatch } from 'diff';
import { InputError } from '../../../../framework/input/input-error.ts';
import { tell } from '../../../io/streams.ts';
import { type TreeChanges, TreeView } from '../tree-view.ts';
import type { Message } from './mail.ts';
import { readDiff } from './read-diff.ts';

export interface PatchFile {
  readonly file: string;
  readonly messages: readonly Message[];
}

/** Takes off as many leading folders, such as `a/`, as it takes to reach one of the tree's. Undefined for /dev/null. */
function pathInTree(name: string | undefined, view: TreeView, file: string): string | undefined {
  if (name === undefined || name === '/dev/null') return undefined;
  const parts = posix.normalize(name).split('/').filter(Boolean);
  const paths = parts.map((_, skip) => parts.slice(skip).join('/')).filter((path) => !path.startsWith('../'));
  const isFolderOfTree = (path: string): boolean => view.read(`${path.split('/')[0]}/Makefile`) !== undefined;
  // A new folder's Makefile or Kconfig must not be taken for the one at the top.
  const path =
    paths.find((one) => one.includes('/') && view.read(one)) ??
    paths.find((one) => isFolderOfTree(one) || one.startsWith('include/')) ??
    paths.find((one) => view.read(one));
  if (path === undefined && name.split('/').includes('..'))
    throw new InputError(`it changes ${name}, which lies outside the tree`, { file });
  return path ?? parts.slice(parts.length > 1 ? 1 : 0).join('/');
}

const squeezed = (line: string): string => line.replace(/\s+/g, ' ').trim();

/** For a patch that was copied from a terminal or a web page. */
const IGNORING_SPACES: ApplyPatchOptions = {
  compareLine: (_number, line, _operation, wanted) => line !== undefined && squeezed(line) === squeezed(wanted),
};

function refusal(text: string, patch: StructuredPatch, path: string, isReverting: boolean): string {
  const fails = (_: unknown, at: number): boolean =>
    applyPatch(text, { ...patch, hunks: patch.hunks.slice(0, at + 1) }, IGNORING_SPACES) === false;
  const index = Math.max(patch.hunks.findIndex(fails), 0);
  const [has, flag] = isReverting ? ['does not have', '--patch'] : ['already has', '--revert'];
  const hint = applyPatch(text, reversePatch(patch)) === false ? '' : `; the tree ${has} this change, so try ${flag}`;
  return `hunk ${index + 1} for ${path}, at line ${patch.hunks[index]?.oldStart}, does not apply${hint}`;
}

/** `files` in order, or with `isReverting` backwards from the last. */
export function applyPatches(tree: string, files: readonly PatchFile[], isReverting: boolean): TreeChanges {
  const changes = new Map<string, Buffer | null>();
  const view = new TreeView(tree, changes);
  const all = files.flatMap(({ file, messages }) =>
    messages.flatMap((message) => readDiff(message.diff, file).map((patch) => ({ file, patch }))),
  );
  for (const { file, patch: written } of isReverting ? all.toReversed() : all) {
    const patch = isReverting ? reversePatch(written) : written;
    const [old, now] = [patch.oldFileName, patch.newFileName].map((name) => pathInTree(name, view, file));
    // In `diff -u x.c.orig x.c`, only one of the names is the tree's.
    const isMoved = patch.isRename || patch.isCopy;
    const from = patch.isCreate ? undefined : old && !isMoved && now && view.read(now) ? now : old;
    const to = patch.isDelete ? undefined : now && (isMoved ? now : (from ?? now));
    const addsOnly = patch.hunks.every(({ oldLines }) => oldLines === 0);
    if (from && !view.read(from) && !addsOnly)
      throw new InputError(`it changes ${from}, which the tree lacks`, { file });
    if (!from && to && view.read(to)) throw new InputError(`it adds ${to}, which the tree already has`, { file });
    const text = from ? view.text(from) : '';
    const exact = applyPatch(text, patch);
    const patched = exact === false ? applyPatch(text, patch, IGNORING_SPACES) : exact;
    if (patched === false) throw new InputError(refusal(text, patch, from ?? to ?? '', isReverting), { file });
    if (exact === false) tell(`${file}: it applies to ${from} only if spaces and tabs are ignored, as they were here`);
    if (from && from !== to && !patch.isCopy) changes.set(from, null);
    if (to) changes.set(to, Buffer.from(patched));
  }
  return changes;
}
