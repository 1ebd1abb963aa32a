/** Changes to the live tree that no overlay stands behind. They make no devices. */
import { seam } from '../../kernel/seam.ts';
import { encodeCells } from '../values.ts';
import { DeviceNode } from './device-node.ts';
import { liveTree, treeState } from './live-tree.ts';

export const { addNode, setProperty, clearPopulated } = seam({
  /** It goes before its siblings. A null `parent` is the root. */
  addNode(parent: DeviceNode | null, name: string, phandle: number): DeviceNode {
    const properties = [{ name: 'phandle', value: encodeCells([phandle]) }];
    const node = new DeviceNode({ name, properties }, parent ?? liveTree().root);
    node.attach();
    liveTree().phandles.set(phandle, node);
    return node;
  },

  setProperty(node: DeviceNode, name: string, value: Uint8Array): void {
    node.properties.set(name, { name, value });
  },

  /** Lets a node that was started early get a device all the same. */
  clearPopulated(node: DeviceNode): void {
    treeState().populated.delete(node);
  },
});
