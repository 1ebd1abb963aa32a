import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { InputError } from '../../../../framework/input/input-error.ts';
import { pathKind } from '../../../io/path-kind.ts';
import { readText } from '../../../io/read-file.ts';
import type { PatchRequest } from '../../settings.ts';
import { NO_CHANGES, type TreeChanges, TreeView } from '../tree-view.ts';
import { messagesIn } from './mail.ts';
import { changesToRevision } from './revision.ts';

export interface Patch {
  /** From the tree as it is to the other side. */
  readonly changes: TreeChanges;
  /** The first mail's subject, or else the file's name. */
  readonly title: string;
}

/** A folder stands for the series in it. */
function filesOf(path: string): string[] {
  if (pathKind(path) !== 'folder') return [path];
  const series = readdirSync(path).filter(
    (name) => /\.(patch|diff|mbo?x|eml)$/.test(name) && !name.startsWith('0000-'),
  );
  if (series.length === 0) throw new InputError('it holds no .patch or .diff file', { file: path });
  return series.sort().map((name) => join(path, name));
}

export async function readPatch(tree: string, request: PatchRequest | undefined): Promise<Patch> {
  if (!request) return { changes: NO_CHANGES, title: '' };
  const plain = new TreeView(tree);
  const differing = (changes: TreeChanges): TreeChanges =>
    new Map(
      [...changes].filter(([path, content]) => (content ? !plain.read(path)?.equals(content) : plain.read(path))),
    );
  if (request.kind === 'against')
    return {
      changes: differing(changesToRevision(tree, request.revision)),
      title: `the changes since ${request.revision}`,
    };
  const files = request.files.flatMap(filesOf).map((file) => {
    const messages = messagesIn(readText(file));
    if (messages.length === 0) throw new InputError('it holds no unified diff', { file });
    return { file, messages };
  });
  const { applyPatches } = await import('./apply.ts');
  const title = files[0]?.messages[0]?.subject ?? basename(files[0]?.file ?? '');
  return { changes: differing(applyPatches(tree, files, request.kind === 'revert')), title };
}
