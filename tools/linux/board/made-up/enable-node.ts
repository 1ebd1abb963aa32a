/** A board for a node that the tree describes and no board turns on. */

import { InputError } from '../../../../framework/input/input-error.ts';
import { DeviceNode } from '../../../../framework/of/live/device-node.ts';
import { compileText } from '../../tree/board-file.ts';
import type { DevicetreeSources } from '../../tree/devicetree-sources.ts';
import { ARCHITECTURE_PROPERTY, architectureOf, compatiblesOf, isEnabled } from '../../tree/nodes.ts';
import type { TreeView } from '../../tree/tree-view.ts';
import { quoted } from './draft.ts';

export interface Enabled {
  /** The board, or the .dtsi that no board includes. */
  readonly file: string;
  readonly source: string;
  /** Of the node. */
  readonly path: string;
}

const MOST_TRIES = 3;

/** The node, what it is part of, and whatever feeds any of those. */
function neededBy(node: DeviceNode, nodes: readonly DeviceNode[]): Set<DeviceNode> {
  const needed = new Set([node]);
  for (const one of needed) {
    if (one.parent) needed.add(one.parent);
    const [phandles, offsets] = [one.cells('clocks'), one.properties.get('clocks')?.layout?.phandles ?? []];
    for (const at of offsets) needed.add(nodes.find(({ phandle }) => phandle === phandles?.[at / 4]) ?? one);
  }
  return needed;
}

/** Undefined if no devicetree has the node, or if a board has it enabled as it is. */
export async function enableNode(
  compatible: string,
  sources: DevicetreeSources,
  view: TreeView,
): Promise<Enabled | undefined> {
  const holders = sources.holding(`"${compatible}"`);
  const boards = sources.boardsWith(holders);
  const files = boards.length > 0 ? boards : sources.including(holders).filter((path) => path.endsWith('.dtsi'));
  for (const file of files.slice(0, MOST_TRIES)) {
    const head = `/dts-v1/;\n#include <${file}>\n`;
    const devicetree = await compileText(head, 'made-up.dts', view).catch((error) => {
      if (!(error instanceof InputError)) throw error;
    });
    const nodes = devicetree ? DeviceNode.unflatten(devicetree.root).subtree() : [];
    const [root] = nodes;
    const own = nodes.filter((one) => compatiblesOf(one).includes(compatible));
    const [node] = own;
    if (!root || !node) continue;
    if (boards.length > 0 && own.some(isEnabled)) return undefined;
    const off = [...neededBy(node, nodes)].filter((one) => !/^ok/.test(one.strings('status')?.[0] ?? 'ok'));
    const lines = [
      `/ { ${ARCHITECTURE_PROPERTY} = ${quoted(architectureOf(root, file))}; };`,
      ...off.map(({ path }) => `&{${path}} { status = "okay"; };`),
    ];
    return { file, path: node.path, source: `${head}${lines.join('\n')}\n` };
  }
  return undefined;
}
