import { pathKind } from '../../io/path-kind.ts';
import type { InputListener } from '../../run/engine.ts';
import type { KernelSettings } from '../settings.ts';
import type { Folders } from './folders.ts';
import { checkKernelSetup } from './folders.ts';
import { readPatch } from './patch/read-patch.ts';
import type { TreeChanges } from './tree-view.ts';

export interface PatchedTree extends Folders {
  /** What `--patch` and its like make of the tree, which is left as it is on disk. */
  readonly changes: TreeChanges;
}

export async function patchedTree(settings: KernelSettings, inputs?: InputListener): Promise<PatchedTree> {
  const { patch } = settings;
  const folders = checkKernelSetup(settings);
  // Before they are read, so that one that cannot be is watched too.
  for (const path of patch && 'files' in patch ? patch.files : [])
    inputs?.[pathKind(path) === 'folder' ? 'folder' : 'file'](path);
  const { changes, series } = await readPatch(folders.tree, patch);
  for (const { file } of series) inputs?.file(file);
  return { ...folders, changes };
}
