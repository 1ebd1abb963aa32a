import { stateAfterInitcall } from '../../kernel/state.ts';
import type { TreeNode } from '../tree.ts';
import { DeviceNode } from './device-node.ts';

/** A tree of nodes, and the index that finds one by its phandle. */
export class LiveTree {
  readonly root: DeviceNode;
  readonly phandles = new Map<number, DeviceNode>();

  constructor(root: TreeNode) {
    this.root = DeviceNode.unflatten(root);
    for (const node of this.root.subtree()) {
      if (node.phandle !== 0 && !this.phandles.has(node.phandle)) this.phandles.set(node.phandle, node);
    }
  }
}

/** How a node came into use or went out of it. */
export type NodeChange = 'attached' | 'enabled' | 'removed';
export type TreeListener = (change: NodeChange, node: DeviceNode) => void;

interface TreeState {
  tree: LiveTree;
  readonly listeners: Set<TreeListener>;
  /** Nodes that have a device, or that were started early and must not get one. */
  readonly populated: Set<DeviceNode>;
}

export const treeState = stateAfterInitcall<TreeState>(() => ({
  tree: new LiveTree({ name: '', properties: [], children: [] }),
  listeners: new Set(),
  populated: new Set(),
}));

/** The running kernel's tree. A kernel boots with an empty root. */
export function liveTree(): LiveTree {
  return treeState().tree;
}
