import { EBUSY, EINVAL, ENODEV } from '../../kernel/errno.ts';
import { printk } from '../../kernel/printk.ts';
import { addResident, kernelState, removeResident } from '../../kernel/state.ts';
import type { DeviceNode, Out } from '../live/device-node.ts';
import { of_find_node_by_path, of_find_node_by_phandle } from '../live/find.ts';
import { LiveTree, liveTree, treeState } from '../live/live-tree.ts';
import { type DevicetreeInput, toDevicetree } from '../to-devicetree.ts';
import type { Devicetree } from '../tree.ts';
import { Changeset } from './changeset.ts';
import { OverlayRefusal, resolveOverlay } from './resolve.ts';

interface AppliedOverlay {
  readonly changes: Changeset;
  /** The live path of each of its labels. */
  readonly labels: ReadonlyMap<string, string>;
}

const overlays = kernelState(() => ({ applied: new Map<number, AppliedOverlay>(), lastId: 0 }));

const MOST_REMEMBERED = 256;
const compiled = new Map<string, Devicetree>();

/** Suites apply the same text in case after case. Its tree can be kept, since applying works on a copy. */
export function readOverlay(overlay: DevicetreeInput): Devicetree {
  if (typeof overlay !== 'string') return toDevicetree(overlay, 'overlay');
  const tree = compiled.get(overlay) ?? toDevicetree(overlay, 'overlay');
  if (compiled.size < MOST_REMEMBERED) compiled.set(overlay, tree);
  return tree;
}

function symbolsOf(root: DeviceNode): [label: string, path: string][] {
  const symbols = root.child('__symbols__');
  return [...(symbols?.properties.keys() ?? [])].map((label) => [label, symbols?.strings(label)?.[0] ?? '']);
}

function liveLabels(): Map<string, string> {
  const fromOverlays = [...overlays().applied.values()].flatMap(({ labels }) => [...labels]);
  return new Map([...symbolsOf(liveTree().root), ...fromOverlays]);
}

function targetOf(fragment: DeviceNode): DeviceNode {
  const phandle = fragment.u32('target');
  const path = fragment.strings('target-path')?.[0];
  const target =
    phandle === undefined ? path !== undefined && of_find_node_by_path(path) : of_find_node_by_phandle(phandle);
  if (target) return target;
  const named = phandle === undefined ? path : `phandle ${phandle}`;
  throw new OverlayRefusal(-EINVAL, named ? `the live tree has no node at ${named}` : `${fragment} has no target`);
}

/** Merges each fragment into its target, and returns the overlay's labels and its first node's path. */
function mergeFragments(overlay: DeviceNode, changes: Changeset): { labels: Map<string, string>; about: string } {
  const fragments = overlay.children.flatMap((fragment) => {
    const content = fragment.child('__overlay__');
    return content && fragment.full_name !== '__local_fixups__' ? [{ content, target: targetOf(fragment) }] : [];
  });
  const [first] = fragments;
  if (!first)
    throw new OverlayRefusal(-EINVAL, 'it has no fragment: an overlay has "/plugin/;" and then "&{/} { … };"');
  for (const { content, target } of fragments) changes.merge(content, target);

  const targets = new Map(fragments.map(({ content, target }) => [content.path, target.path]));
  const labels = new Map<string, string>();
  for (const [label, path] of symbolsOf(overlay)) {
    const [, content = '', below] = /^(\/[^/]+\/__overlay__)(.*)/s.exec(path) ?? [];
    if (targets.has(content)) labels.set(label, `${targets.get(content)}${below}`);
  }
  return { labels, about: (first.target.child(first.content.children[0]?.full_name ?? '') ?? first.target).path };
}

/**
 * Applies an overlay, given as `.dtso` text or as a blob, and sets `id` for `of_overlay_remove`. One that does not fit
 * the live tree changes nothing, and the kernel's log says why. Text or a blob that cannot be read throws.
 */
export function of_overlay_fdt_apply(overlay: DevicetreeInput, id: Out<number>): number {
  const { root } = readOverlay(overlay);
  const changes = new Changeset(liveTree());
  try {
    const { labels, about } = mergeFragments(resolveOverlay(root, liveTree(), liveLabels()), changes);
    id.value = ++overlays().lastId;
    overlays().applied.set(id.value, { changes, labels });
    addResident(changes, () => `overlay of ${about}`);
  } catch (error) {
    if (!(error instanceof OverlayRefusal)) throw error;
    changes.undo();
    printk(`OF: overlay: ${error.message}`);
    return error.errno;
  }
  changes.announceApplied();
  return 0;
}

/** Reverts an overlay and clears `id`. -EBUSY while a later overlay has changed any of the same nodes. */
export function of_overlay_remove(id: Out<number>): number {
  if (id.value === 0) return 0;
  const { applied } = overlays();
  const changes = applied.get(id.value)?.changes;
  if (!changes) return -ENODEV;
  const later = [...applied].find(([other, overlay]) => other > id.value && overlay.changes.overlaps(changes));
  if (later) {
    printk(`OF: overlay: overlay ${id.value} is not topmost: remove overlay ${later[0]} first`);
    return -EBUSY;
  }
  applied.delete(id.value);
  removeResident(changes);
  id.value = 0;
  changes.revert();
  return 0;
}

/** Makes a whole board the live tree, as a boot loader would. It starts nothing and makes no devices. */
export function loadBaseTree(board: DevicetreeInput): void {
  const state = treeState();
  if (overlays().applied.size > 0 || state.populated.size > 0) {
    throw new Error('loadBaseTree must come before any overlay is applied and any node is given a device');
  }
  state.tree = new LiveTree(toDevicetree(board, 'board').root);
}
