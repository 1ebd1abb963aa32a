import { InputError } from '../../../framework/input/input-error.ts';
import { withKernel } from '../../../framework/kernel/state.ts';
import { type DeviceNode, loadBaseTree, of_overlay_fdt_apply } from '../../../framework/of/index.ts';
import { liveTree } from '../../../framework/of/live/live-tree.ts';
import type { Devicetree } from '../../../framework/of/tree.ts';
import { type ReadOptions, readDevicetreeFile } from './read-devicetree.ts';

/** Gives `work` the root of a board with some overlay files applied, in a kernel that lasts as long as the call. */
export function withLiveTree<Result>(
  board: Devicetree,
  overlays: readonly string[],
  options: ReadOptions,
  work: (root: DeviceNode) => Result,
): Result {
  const log: string[] = [];
  return withKernel({ onMessage: ({ text }) => log.push(text) }, () => {
    loadBaseTree(board);
    for (const file of overlays) {
      if (of_overlay_fdt_apply(readDevicetreeFile(file, options), { value: 0 }) !== 0) {
        throw new InputError(`cannot apply it: ${log.at(-1)?.replace('OF: overlay: ', '')}`, { file });
      }
    }
    return work(liveTree().root);
  });
}
