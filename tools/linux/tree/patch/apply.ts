/** Applies a patch to a view of the tree, forwards or backwards. */
import { posix } from 'node:path';
import { type ApplyPatchOptions, applyPatch, reversePatch, type StructuredPatch } from 'diff';
import { InputError, type Place } from '../../../../framework/input/input-error.ts';
import { type TreeChanges, TreeView } from '../tree-view.ts';
import { toBytes, toRaw, toText } from './bytes.ts';
import type { Mail } from './mail.ts';
import { notice } from './notice.ts';
import { readDiff } from './read-diff.ts';

/** Takes off as many leading folders, such as `a/`, as it takes to reach one of the tree's. Undefined for /dev/null. */
function pathInTree(name: string | undefined, view: TreeView, place: Place, strip?: number): string | undefined {
  if (name === undefined || name === '/dev/null') return undefined;
  if (strip !== undefined) {
    const path = posix.normalize(name.split(/\/+/).slice(strip).join('/'));
    if (!/^(\.?\.?\/|\.\.?$)/.test(path)) return path;
    throw new InputError(`with -p${strip}, ${name} is no path in the tree`, place);
  }
  const parts = posix.normalize(name).split('/').filter(Boolean);
  const paths = parts.map((_, skip) => parts.slice(skip).join('/')).filter((path) => !path.startsWith('../'));
  const isFolderOfTree = (path: string): boolean => view.read(`${path.split('/')[0]}/Makefile`) !== undefined;
  // A new folder's Makefile or Kconfig must not be taken for the one at the top.
  const path =
    paths.find((one) => one.includes('/') && view.read(one)) ??
    paths.find((one) => isFolderOfTree(one) || one.startsWith('include/')) ??
    paths.find((one) => view.read(one));
  if (path === undefined && name.split('/').includes('..'))
    throw new InputError(`it changes ${name}, which lies outside the tree`, place);
  return path ?? parts.slice(parts.length > 1 ? 1 : 0).join('/');
}

const squeezed = (line: string): string => toText(line).replace(/\s+/g, ' ').trim();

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

const withLines = (patch: StructuredPatch, change: (line: string) => string): StructuredPatch => ({
  ...patch,
  hunks: patch.hunks.map((hunk) => ({ ...hunk, lines: hunk.lines.map(change) })),
});

/** Byte for byte if it can be, as by git, and otherwise allowing for what a mail program or a terminal does. */
function patched(text: string, patch: StructuredPatch, path: string, { place, charset }: Mail): string | false {
  const exact = applyPatch(text, patch);
  if (exact !== false) return exact;
  const recoded = applyPatch(
    text,
    withLines(patch, (line) => toRaw(toText(line, charset))),
  );
  if (recoded !== false) {
    notice(place, `it applies to ${path} only if it is converted to UTF-8, as it was here`);
    return recoded;
  }
  const loose = applyPatch(
    text,
    withLines(patch, (line) => line.replace(/\r+$/, '')),
    IGNORING_SPACES,
  );
  if (loose !== false) notice(place, `it applies to ${path} only if spaces and tabs are ignored, as they were here`);
  return loose;
}

/** The changes of `before`, and then the mail's. `strip` is as for `patch -p`, and is worked out if it is absent. */
export function applyMail(before: TreeView, mail: Mail, isReverting: boolean, strip?: number): TreeChanges {
  const { place } = mail;
  const changes = new Map(before.changes);
  const [plain, view] = [new TreeView(before.tree), new TreeView(before.tree, changes)];
  function write(path: string, content: Buffer | null): void {
    if (content ? plain.read(path)?.equals(content) : !plain.read(path)) changes.delete(path);
    else changes.set(path, content);
  }
  const patches = readDiff(mail.diff, place);
  for (const patch of isReverting ? reversePatch(patches) : patches) {
    const [old, now] = [patch.oldFileName, patch.newFileName].map((name) => pathInTree(name, view, place, strip));
    // In `diff -u x.c.orig x.c`, only one of the names is the tree's.
    const isMoved = patch.isRename || patch.isCopy;
    const from = patch.isCreate ? undefined : old && !isMoved && now && view.read(now) ? now : old;
    const to = patch.isDelete ? undefined : now && (isMoved ? now : (from ?? now));
    const path = from ?? to ?? '';
    // Git copies a file as it was before the patch, which may change it too.
    const content = from ? ((patch.isCopy ? before.read(from) : undefined) ?? view.read(from)) : undefined;
    const addsOnly = !isMoved && patch.hunks.every(({ oldLines }) => oldLines === 0);
    if (from && !content && !addsOnly) throw new InputError(`it changes ${from}, which the tree lacks`, place);
    if (!from && to && view.read(to)) throw new InputError(`it adds ${to}, which the tree already has`, place);
    if (patch.isBinary && to) notice(place, `left out the new contents of ${to}: they are binary`);
    const text = content?.toString('latin1') ?? '';
    const result = patched(text, patch, path, mail);
    if (result === false) throw new InputError(refusal(text, patch, path, isReverting), place);
    if (from && from !== to && !patch.isCopy) write(from, null);
    if (to) write(to, toBytes(result));
  }
  return changes;
}
