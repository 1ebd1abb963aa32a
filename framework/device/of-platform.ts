/** Which nodes of the live tree get platform devices, and when. */
import type { PhysAddr } from '../kernel/iomem.ts';
import {
  type DeviceNode,
  for_each_matching_node,
  type MaybeNode,
  type OfDeviceId,
  of_address_to_resource,
  of_device_is_compatible,
  of_get_compatible_child,
  of_match_node,
} from '../of/index.ts';
import { liveTree, type NodeChange, treeState } from '../of/live/live-tree.ts';
import { Device } from './device.ts';
import { devm_add_action, devm_release_action } from './devres.ts';
import { createDevice, of_platform_device_create, of_platform_device_destroy, population } from './of-device.ts';

/** A name and platform data for the device of a node. */
export interface OfDevAuxdata {
  readonly compatible: string;
  readonly phys_addr?: PhysAddr;
  readonly name?: string | null;
  readonly platform_data?: unknown;
}

type Matches = readonly OfDeviceId[] | null;
type Lookup = readonly OfDevAuxdata[] | null;

const anyOf = (...compatibles: string[]): OfDeviceId[] => compatibles.map((compatible) => ({ compatible }));

const DEFAULT_BUSES = anyOf('simple-bus', 'simple-mfd', 'isa', 'arm,amba-bus');
/** A primecell belongs on the AMBA bus, which is not modelled. */
const PASSED_OVER = anyOf('operating-points-v2', 'arm,primecell');
const RESERVED_MEMORY = anyOf(
  'phram',
  'qcom,rmtfs-mem',
  'qcom,cmd-db',
  'qcom,smem',
  'ramoops',
  'nvmem-rmem',
  'google,open-dice',
);

function auxdataFor(np: DeviceNode, lookup: Lookup): OfDevAuxdata | undefined {
  const entries = lookup?.filter(({ compatible }) => of_device_is_compatible(np, compatible));
  if (!entries?.length) return undefined;
  const reg = { start: 0n, end: 0n };
  if (of_address_to_resource(np, 0, reg) !== 0) return entries[0];
  const atAddress = entries.find(({ phys_addr = 0 }) => BigInt(phys_addr) === reg.start);
  return atAddress ?? entries.find(({ phys_addr, name }) => !phys_addr && !name);
}

function populate(bus: DeviceNode, matches: Matches, lookup: Lookup, parent: Device | null): void {
  const { buses } = population();
  for (const np of bus.children) {
    if (!np.properties.has('compatible') || of_match_node(PASSED_OVER, np) || buses.has(np)) continue;
    const { name = null, platform_data = null } = auxdataFor(np, lookup) ?? {};
    const pdev = createDevice(np, name, parent, platform_data);
    if (pdev && of_match_node(matches, np)) populate(np, matches, lookup, pdev.dev);
  }
  buses.add(bus);
}

/**
 * Makes devices for the children of `root` that have a `compatible`, and so on down through those that match.
 * `lookup` may be left out, with the parent in its place.
 */
export function of_platform_populate(
  root: MaybeNode,
  matches: Matches,
  lookup: Lookup | Device,
  parent: Device | null = null,
): number {
  const bus = root ?? liveTree().root;
  if (lookup instanceof Device) populate(bus, matches, null, lookup);
  else populate(bus, matches, lookup, parent);
  return 0;
}

/** The devices that a boot makes first, for nodes that lie on no bus. */
function populateOutliers(): void {
  const { root } = liveTree();
  for (const np of for_each_matching_node(RESERVED_MEMORY)) of_platform_device_create(np, null, null);
  const firmware = root.child('firmware');
  if (firmware) populate(firmware, DEFAULT_BUSES, null, null);
  const display = of_get_compatible_child(root.child('chosen'), 'simple-framebuffer');
  if (display) of_platform_device_create(display, null, null);
}

/** With no `root` it makes all the devices that a boot would, those of `/firmware` among them. */
export function of_platform_default_populate(
  root: MaybeNode = null,
  lookup: Lookup | Device = null,
  parent: Device | null = null,
): number {
  if (!root) populateOutliers();
  return of_platform_populate(root, DEFAULT_BUSES, lookup, parent);
}

function topDevices(): Device[] {
  const devices = [...population().devices.values()].map(({ dev }) => dev);
  return devices.filter(({ parent, of_node }) => !parent || of_node?.parent === liveTree().root);
}

/** Removes the devices that were made for the children of `parent`, newest first. Null stands for the whole board. */
export function of_platform_depopulate(parent: Device | null): void {
  const { buses } = population();
  const np = parent ? parent.of_node : liveTree().root;
  if (!np || !buses.has(np)) return;
  for (const dev of (parent ? [...parent.children] : topDevices()).reverse()) of_platform_device_destroy(dev);
  if (parent) buses.delete(np);
  else buses.clear();
}

export function devm_of_platform_populate(dev: Device): number {
  return of_platform_populate(dev.of_node, null, null, dev) || devm_add_action(dev, of_platform_depopulate, dev);
}

export function devm_of_platform_depopulate(dev: Device): void {
  devm_release_action(dev, of_platform_depopulate, dev);
}

function followChange(change: NodeChange, np: DeviceNode): void {
  const { devices, buses } = population();
  if (change === 'removed') {
    const pdev = devices.get(np);
    if (pdev) of_platform_device_destroy(pdev.dev);
  } else if (np.parent && (!np.parent.parent || buses.has(np.parent))) {
    const pdev = of_platform_device_create(np, null, devices.get(np.parent)?.dev ?? null);
    if (!pdev || !of_match_node(DEFAULT_BUSES, np)) return;
    // The children of a new node are announced next, in the overlay's order.
    if (change === 'attached') buses.add(np);
    else populate(np, DEFAULT_BUSES, null, pdev.dev);
  }
}

/** The initcall that makes devices come and go with overlays on the running kernel. */
export function platformBusInit(): void {
  treeState().listeners.add(followChange);
}
