import { basename } from 'node:path';
import { InputError } from '../../../../framework/input/input-error.ts';
import { isKernelTree } from '../../../run/surroundings.ts';
import type { PatchRequest } from '../../settings.ts';
import { NO_CHANGES, type TreeChanges, TreeView } from '../tree-view.ts';
import { changesToRevision } from './revision.ts';

export interface SeriesPatch {
  /** As in its subject, or else its place among the patches. */
  readonly number: number;
  readonly total: number;
  /** Without its `[PATCH 1/2]`. For a plain diff, the file's name. */
  readonly subject: string;
  /** The commit message below the subject. */
  readonly message: string;
  readonly file: string;
  /** From the tree as it is to the tree after this patch and those before it. */
  readonly changes: TreeChanges;
}

export interface Patch {
  /** From the tree as it is to where the series starts, if that is elsewhere. */
  readonly base?: TreeChanges;
  /** From the tree as it is to the other side. */
  readonly changes: TreeChanges;
  /** The first patch's subject. */
  readonly title: string;
  /** In the order in which they were applied, or reverted. A revision has none. */
  readonly series: readonly SeriesPatch[];
}

async function readSeries(tree: string, paths: readonly string[], isReverting: boolean): Promise<Patch> {
  // The libraries behind these are loaded only by a run that has a patch.
  const { readSources } = await import('./sources.ts');
  const { patchesIn } = await import('./series.ts');
  const { applyMail } = await import('./apply.ts');
  const sources = (await Promise.all(paths.map(readSources))).flat();
  const given = sources.flatMap(({ mails }) => mails);
  const patches = sources.flatMap((source) => patchesIn(source, given).map((mail) => ({ mail, quilt: source.quilt })));
  if (patches.length === 0) throw new InputError('it holds only a cover letter', { file: sources[0]?.file ?? '' });
  const series: SeriesPatch[] = [];
  let changes = NO_CHANGES;
  for (const [index, { mail, quilt }] of isReverting ? [...patches.entries()].reverse() : patches.entries()) {
    const { number = index + 1, total = patches.length, title, message, place } = mail;
    changes = applyMail(new TreeView(tree, changes), mail, isReverting !== Boolean(quilt?.isReversed), quilt?.strip);
    series.push({ number, total, subject: title || basename(place.file), message, file: place.file, changes });
  }
  return { changes, title: series.at(isReverting ? -1 : 0)?.subject ?? '', series };
}

export async function readPatch(tree: string, request: PatchRequest | undefined): Promise<Patch> {
  if (!request || request.kind === 'changes') return { changes: request?.changes ?? NO_CHANGES, title: '', series: [] };
  if (request.kind !== 'against') return readSeries(tree, request.files, request.kind === 'revert');
  if (isKernelTree(request.revision))
    throw new InputError('only diff takes another tree; to use that one, give it to --kernel', {
      file: request.revision,
    });
  return {
    changes: changesToRevision(tree, request.revision),
    title: `the changes since ${request.revision}`,
    series: [],
  };
}
