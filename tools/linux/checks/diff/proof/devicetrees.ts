/** What a change to a devicetree's source makes of the boards that include it. */

import { dirname } from 'node:path';
import { InputError } from '../../../../../framework/input/input-error.ts';
import { joinPath, type Property, type TreeNode } from '../../../../../framework/of/tree.ts';
import { decodeStrings } from '../../../../../framework/of/values.ts';
import { type BoardFile, boardAt, compileBoard } from '../../../tree/board-file.ts';
import type { DevicetreeSources } from '../../../tree/devicetree-sources.ts';
import type { TreeView } from '../../../tree/tree-view.ts';
import { type BySide, notTried, proven, type Verdict } from './proof.ts';

export interface DevicetreeChange {
  /** Between them, these have each difference that was found in a clock provider or in what a consumer asks for. */
  readonly boards: readonly BoardFile[];
  /** For as long as none of them differs. */
  readonly verdict: Verdict;
}

/** After a board whose devicetree differs, this many more are read in search of other differences. */
const MORE_BOARDS_READ = 12;

interface Entry {
  readonly value: string;
  /** A board's clocks may depend on it. */
  readonly matters: boolean;
}

/** Every node and property by its path, with phandles as paths, since their numbers follow the order of the source. */
function entriesOf(root: TreeNode): Map<string, Entry> {
  const nodes: { node: TreeNode; path: string; isEnabled: boolean }[] = [{ node: root, path: '/', isEnabled: true }];
  const own = ({ properties }: TreeNode, name: string): Buffer | undefined => {
    const value = properties.find((one) => one.name === name)?.value;
    return value && Buffer.from(value);
  };
  for (const { node, path, isEnabled } of nodes)
    for (const child of node.children) {
      const status = own(child, 'status');
      const isOkay = !status || decodeStrings(status)[0]?.startsWith('ok') === true;
      nodes.push({ node: child, path: joinPath(path, child.name), isEnabled: isEnabled && isOkay });
    }
  const paths = new Map(nodes.map(({ node, path }) => [own(node, 'phandle')?.toString('hex'), path]));
  const textOf = ({ value, layout }: Property): string =>
    Buffer.from(value)
      .toString('hex')
      .replace(/.{8}/g, (cell, at: number) => (layout?.phandles.includes(at / 2) ? `<${paths.get(cell)}>` : cell));
  const entries = new Map<string, Entry>();
  for (const { node, path, isEnabled } of nodes) {
    const isProvider = own(node, '#clock-cells') !== undefined;
    entries.set(path, { value: '', matters: isEnabled && isProvider });
    for (const property of node.properties.filter(({ name }) => name !== 'phandle'))
      entries.set(`${path} ${property.name}`, {
        value: textOf(property),
        matters: isEnabled && (isProvider || /^(assigned-clock|clocks$|clock-names$)/.test(property.name)),
      });
  }
  return entries;
}

/** Undefined for a board that one side lacks, or that did not compile even without the change. */
async function differencesOn(path: string, views: BySide<TreeView>): Promise<Map<string, boolean> | undefined> {
  if (!views.before.read(path) || !views.after.read(path)) return undefined;
  const before = await compileBoard(path, views.before).catch((error) => {
    if (!(error instanceof InputError)) throw error;
  });
  if (!before) return undefined;
  const [old, now] = [entriesOf(before.root), entriesOf((await compileBoard(path, views.after)).root)];
  const changed = [...new Set([...now.keys(), ...old.keys()])].filter(
    (key) => old.get(key)?.value !== now.get(key)?.value,
  );
  return new Map(changed.map((key) => [key, [old, now].some((entries) => entries.get(key)?.matters)]));
}

/** An overlay may include the file, or refer to a label that it no longer has. */
function overlayUsing(file: string, sources: DevicetreeSources, views: BySide<TreeView>): string | undefined {
  const labelsOf = (view: TreeView): string[] => view.text(file).match(/\b\w+(?=:)/g) ?? [];
  const kept = new Set(labelsOf(views.after));
  const gone = labelsOf(views.before).filter((label) => !kept.has(label));
  const referring = gone
    .flatMap((label) => sources.holding(`&${label}`))
    .filter((path) => dirname(path) === dirname(file));
  return [...sources.including([file]), ...referring].find((path) => path.endsWith('.dtso'));
}

export async function changeOfDevicetree(
  file: string,
  sources: DevicetreeSources,
  views: BySide<TreeView>,
): Promise<DevicetreeChange> {
  const paths = sources.boardsWith([file]);
  const [boards, covered] = [[] as string[], new Set<string>()];
  let [first, unread, left]: [{ path: string; what: string }?, string?, number?] = [];
  for (const path of paths) {
    const differences = await differencesOn(path, views);
    if (!differences) unread ??= path;
    const [what] = differences?.keys() ?? [];
    if (what) first ??= { path, what };
    const fresh = [...(differences ?? [])].filter(([key, matters]) => matters && !covered.has(key));
    for (const [key] of fresh) covered.add(key);
    if (fresh.length > 0) boards.push(path);
    if (first) left = fresh.length > 0 || left === undefined ? MORE_BOARDS_READ : left - 1;
    if (left === 0) break;
  }
  if (first)
    return {
      boards: (boards.length > 0 ? boards : [first.path]).map(boardAt),
      verdict: notTried(
        'not-observed',
        `on ${boardAt(first.path).name} it changes ${first.what}, and nothing that is compared shows that`,
      ),
    };
  const overlay = overlayUsing(file, sources, views);
  const why = [
    paths.length === 0 && 'no board in the tree was found to use it',
    unread && `only one side has a ${unread} that compiles`,
    overlay && `${overlay} uses it, and overlays are not applied to any board`,
  ].find(Boolean);
  return { boards: [], verdict: why ? notTried('not-built', why) : proven('same-devicetree') };
}
