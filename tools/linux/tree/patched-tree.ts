import type { KernelSettings } from '../settings.ts';
import type { Folders } from './folders.ts';
import { checkKernelSetup } from './folders.ts';
import type { TreeChanges } from './tree-view.ts';

export interface PatchedTree extends Folders {
  /** What `--patch` and its like make of the tree, which is left as it is on disk. */
  readonly changes: TreeChanges;
}

export async function patchedTree(settings: KernelSettings): Promise<PatchedTree> {
  const folders = checkKernelSetup(settings);
  if (!settings.patch) return { ...folders, changes: new Map() };
  const { readPatch } = await import('./patch/read-patch.ts');
  return { ...folders, changes: (await readPatch(folders.tree, settings.patch)).changes };
}
