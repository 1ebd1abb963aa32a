import { DeviceNode } from '../../../../framework/of/live/device-node.ts';
import { CELL_BYTES } from '../../../../framework/of/values.ts';
import { type BoardFile, compileBoard } from '../../tree/board-file.ts';
import { ARCHITECTURE_PROPERTY, architectureOf, compatiblesOf } from '../../tree/nodes.ts';
import type { TreeView } from '../../tree/tree-view.ts';
import { type DraftNode, plainValue, printDraft, quoted } from './draft.ts';

const bearsOnClocks = (node: DeviceNode): boolean =>
  ['#clock-cells', 'assigned-clocks'].some((name) => node.properties.has(name)) ||
  compatiblesOf(node).includes('syscon');

/** A board's source with nothing to include, and only the nodes that bear on its clocks. */
export async function writtenOut({ path }: BoardFile, view: TreeView): Promise<string> {
  const top = DeviceNode.unflatten((await compileBoard(path, view)).root);
  const nodes = top.subtree();
  const byPhandle = new Map(nodes.map((node) => [node.phandle, node]));
  const providers = nodes.filter(({ properties }) => properties.has('#clock-cells'));
  const kept = new Set([...nodes.filter(bearsOnClocks), ...providers.flatMap((node) => node.subtree())]);
  for (const node of kept) {
    const referred = [...node.properties.values()].flatMap(({ name, layout }) =>
      (layout?.phandles ?? []).map((at) => byPhandle.get(node.cells(name)?.[at / CELL_BYTES] ?? -1)),
    );
    for (const other of [node.parent, ...referred]) if (other) kept.add(other);
  }
  const copy = (node: DeviceNode): DraftNode => ({
    name: node.full_name || '/',
    properties: new Map([...node.properties].map(([name, property]) => [name, plainValue(property)])),
    children: node.children.filter((child) => kept.has(child)).map(copy),
  });
  const root = copy(top);
  root.properties.set(ARCHITECTURE_PROPERTY, [quoted(architectureOf(top, path))]);
  return printDraft({ root });
}
