/** Makes an overlay's phandles fit the live tree: its own move above the tree's, and outside labels get their values. */
import { didYouMean } from '../../input/did-you-mean.ts';
import { EINVAL, ENOENT } from '../../kernel/errno.ts';
import { DeviceNode } from '../live/device-node.ts';
import { descend } from '../live/find.ts';
import type { LiveTree } from '../live/live-tree.ts';
import type { TreeNode } from '../tree.ts';
import { asBuffer, CELL_BYTES, decodeCells } from '../values.ts';

/** Why an overlay cannot be applied. */
export class OverlayRefusal extends Error {
  constructor(
    readonly errno: number,
    reason: string,
  ) {
    super(reason);
  }
}

export const PHANDLE_NAMES: readonly string[] = ['phandle', 'linux,phandle'];

function patchCell(
  node: DeviceNode | null | undefined,
  name: string,
  offset: number,
  change: (cell: number) => number,
): void {
  const value = node?.properties.get(name)?.value;
  if (!value || !Number.isInteger(offset) || offset < 0 || offset + CELL_BYTES > value.length) {
    throw new OverlayRefusal(-EINVAL, `a fixup points at no cell of the overlay (${name}, byte ${offset})`);
  }
  const bytes = asBuffer(value);
  bytes.writeUInt32BE(change(bytes.readUInt32BE(offset)) >>> 0, offset);
}

function shiftLocalReferences(fixups: DeviceNode, node: DeviceNode | undefined, shift: (cell: number) => number): void {
  for (const { name, value } of fixups.properties.values()) {
    for (const offset of decodeCells(value)) patchCell(node, name, offset, shift);
  }
  for (const child of fixups.children) shiftLocalReferences(child, node?.child(child.full_name), shift);
}

function withOwnValues(node: TreeNode): TreeNode {
  return {
    name: node.name,
    place: node.place,
    properties: node.properties.map(({ name, value, place, layout }) => ({
      name,
      value: Buffer.from(value),
      place,
      layout,
    })),
    children: node.children.map(withOwnValues),
  };
}

/** A resolved copy of the overlay. `labels` has the path in the live tree of each label. */
export function resolveOverlay(root: TreeNode, live: LiveTree, labels: ReadonlyMap<string, string>): DeviceNode {
  const overlay = DeviceNode.unflatten(withOwnValues(root));
  let highest = 0;
  for (const phandle of live.phandles.keys()) highest = Math.max(highest, phandle);
  const shift = (phandle: number): number => phandle + highest + 1;
  for (const node of overlay.subtree()) {
    for (const name of PHANDLE_NAMES) if (node.u32(name)) patchCell(node, name, 0, shift);
  }
  const local = overlay.child('__local_fixups__');
  if (local) shiftLocalReferences(local, overlay, shift);

  const fixups = overlay.child('__fixups__');
  for (const label of fixups?.properties.keys() ?? []) {
    const path = labels.get(label);
    const phandle = path === undefined ? undefined : descend(live.root, path)?.phandle;
    if (!phandle) {
      const reason = `the live tree has no label "${label}"${didYouMean(label, labels.keys())}`;
      throw new OverlayRefusal(path === undefined ? -EINVAL : -ENOENT, reason);
    }
    for (const use of fixups?.strings(label) ?? []) {
      const [nodePath = '', name = '', offset] = use.split(':');
      patchCell(descend(overlay, nodePath), name, Number(offset), () => phandle);
    }
  }
  return overlay;
}
