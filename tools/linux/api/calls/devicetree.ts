/** Finding and reading nodes, and overlays. */
import { writeBlob } from '../../../../framework/of/blob/write-blob.ts';
import type { Resource } from '../../../../framework/of/live/address.ts';
import type { DeviceNode, Out } from '../../../../framework/of/live/device-node.ts';
import type { OfDeviceId } from '../../../../framework/of/live/match.ts';
import { readOverlay } from '../../../../framework/of/overlay/apply.ts';
import { type DevicetreeInput, toDevicetree } from '../../../../framework/of/to-devicetree.ts';
import type { Property, TreeNode } from '../../../../framework/of/tree.ts';
import { asBuffer } from '../../../../framework/of/values.ts';
import type { Session, Word } from '../session.ts';
import { type Answer, alike, derived, NULL, native, natives } from '../types/functions.ts';
import { FOUND_SPECIFIER, MATCH_FIELDS, MATCHES, NODE, readProperty, SPENT_NODE } from '../types/nodes.ts';
import { ADDRESS, BOOL, INT, int, TEXT, U64, UINT, VOID } from '../types/scalars.ts';
import { cell, lent, Struct } from '../types/struct.ts';
import { given, type Type } from '../types/type.ts';

const INDEX = int('index');
const [U32_CELL, U64_CELL] = [cell('u32', UINT), cell('u64', U64)];
const BYTES = given<Uint8Array>((session, bytes) => session.memory.store(bytes));

/** `out` is written only by a call that succeeds. */
function reading<T>(name: string, result: Struct<{ value: T }>, ...between: Type[]): Answer {
  const read = native(name, INT, NODE, TEXT, ...between, ADDRESS);
  return (session, ...args: unknown[]) => {
    const address = result.create(session, {});
    const error = read(session, ...args.slice(0, 2 + between.length), address);
    if (!error) Object.assign(args[2 + between.length] as Out<T>, result.read(session, address));
    return error;
  };
}

function readingList<T>(name: string, entry: Struct<{ value: T }>): Answer {
  const read = native(name, INT, NODE, TEXT, ADDRESS, UINT);
  return (session, np: unknown, property: unknown, out: T[], size: number = out.length) => {
    const list = entry.createList(session, [], size);
    const error = read(session, np, property, list, size);
    if (!error) for (const [at, { value }] of entry.readList(session, list, size).entries()) out[at] = value;
    return error;
  };
}

const findProperty = native('of_find_property', ADDRESS, NODE, TEXT, NULL);

function of_find_property(session: Session, np: unknown, wanted: unknown): Property | null {
  const address = findProperty(session, np, wanted);
  if (!address) return null;
  const { name, value } = readProperty(session, address);
  return { name, value };
}

/** What one of C's `for_each` loops would go through. */
function walk(next: (after: unknown) => unknown): unknown[] {
  const nodes: unknown[] = [];
  for (let node = next(null); node; node = next(node)) nodes.push(node);
  return nodes;
}

const nextChild = native('of_get_next_child', NODE, NODE, SPENT_NODE);
const nextAvailableChild = native('of_get_next_available_child', NODE, NODE, SPENT_NODE);
const of_find_matching_node = native('of_find_matching_node', NODE, SPENT_NODE, MATCHES);
const matchNode = native('of_match_node', ADDRESS, ADDRESS, NODE);

function of_match_node(session: Session, matches: readonly OfDeviceId[] | null | undefined, np: unknown): unknown {
  const list = MATCHES.toC(session, matches);
  const found = matchNode(session, list, np);
  return found ? matches?.[Number(found - list) / MATCH_FIELDS.size(session)] : null;
}

const OVERLAY_ID = lent(cell('int', INT));
const apply = native(
  'apply_overlay',
  INT,
  BYTES,
  derived(UINT, ([blob]) => (blob as Uint8Array).length),
  OVERLAY_ID,
);

const blobs = new WeakMap<object, Uint8Array>();

function of_overlay_fdt_apply(session: Session, overlay: DevicetreeInput, id: Out<number>): number {
  const tree = readOverlay(overlay);
  const blob = blobs.get(tree) ?? writeBlob(tree);
  blobs.set(tree, blob);
  session.holdsFixture = session.finishesWork = true;
  return apply(session, blob, id);
}

const addNode = native('add_node($0 ?: of_root, $1, $2)', NODE, NODE, TEXT, UINT);
const setProperty = native(
  'set_property',
  VOID,
  NODE,
  TEXT,
  BYTES,
  derived(UINT, ([, , value]) => (value as Uint8Array).length),
);
const findByPath = native('of_find_node_by_path', NODE, TEXT);
const scanAliases = native('rescan_aliases', VOID);

function graft(session: Session, { properties, children }: TreeNode, onto: DeviceNode): void {
  for (const { name, value } of properties) setProperty(session, onto, name, value);
  for (const child of children.toReversed()) {
    const phandle = child.properties.find(({ name }) => name === 'phandle' || name === 'linux,phandle')?.value;
    const known = onto.parent ? undefined : onto.child(child.name);
    graft(
      session,
      child,
      known ?? (addNode(session, onto, child.name, phandle ? asBuffer(phandle).readUInt32BE() : 0) as DeviceNode),
    );
  }
}

function loadBaseTree(session: Session, board: DevicetreeInput): void {
  if (session.connection.access.board || session.finishesWork)
    throw new Error('loadBaseTree must come before any overlay is applied and any node is given a device');
  session.holdsFixture = session.finishesWork = true;
  graft(session, toDevicetree(board, 'board').root, findByPath(session, '/') as DeviceNode);
  scanAliases(session);
}

const RANGE = new Struct<Resource>('struct resource', { start: U64, end: U64 });
const toResource = native('of_address_to_resource', INT, NODE, INDEX, ADDRESS);

function of_address_to_resource(session: Session, np: unknown, index: unknown, out: Resource): number {
  const address: Word = RANGE.create(session, {});
  const error = toResource(session, np, index, address);
  if (!error) Object.assign(out, RANGE.read(session, address));
  return error;
}

const NAME_CELL = cell('const char *', TEXT);

export const DEVICETREE_CALLS: Record<string, Answer> = {
  ...alike('of_find_node_by_name of_find_node_with_property', NODE, SPENT_NODE, TEXT),
  ...alike('of_get_child_by_name of_get_compatible_child', NODE, NODE, TEXT),
  ...alike('of_property_present of_property_read_bool of_node_name_eq', BOOL, NODE, TEXT),
  ...alike(
    'of_device_is_compatible of_property_count_strings of_property_count_u32_elems of_property_count_u64_elems',
    INT,
    NODE,
    TEXT,
  ),
  ...alike('of_n_addr_cells of_n_size_cells', INT, NODE),
  ...alike('of_parse_phandle_with_args of_parse_phandle_with_args_map', INT, NODE, TEXT, TEXT, INDEX, FOUND_SPECIFIER),
  ...natives({
    of_find_node_by_phandle: [NODE, UINT],
    of_find_compatible_node: [NODE, SPENT_NODE, TEXT, TEXT],
    of_get_parent: [NODE, NODE],
    of_device_is_available: [BOOL, NODE],
    of_parse_phandle: [NODE, NODE, TEXT, INDEX],
    of_parse_phandle_with_fixed_args: [INT, NODE, TEXT, int('cellCount'), INDEX, FOUND_SPECIFIER],
    of_count_phandle_with_args: [INT, NODE, TEXT, TEXT],
    of_property_count_elems_of_size: [INT, NODE, TEXT, int('size')],
    of_property_match_string: [INT, NODE, TEXT, TEXT],
    of_overlay_remove: [INT, OVERLAY_ID],
  }),
  of_property_read_u32: reading('of_property_read_u32', U32_CELL),
  of_property_read_u64: reading('of_property_read_u64', U64_CELL),
  of_property_read_string: reading('of_property_read_string', NAME_CELL),
  of_property_read_u32_index: reading('of_property_read_u32_index', U32_CELL, INDEX),
  of_property_read_u64_index: reading('of_property_read_u64_index', U64_CELL, INDEX),
  of_property_read_string_index: reading('of_property_read_string_index', NAME_CELL, INDEX),
  of_property_read_u32_array: readingList('of_property_read_u32_array', U32_CELL),
  of_property_read_u64_array: readingList('of_property_read_u64_array', U64_CELL),
  of_find_property,
  of_get_property: (session, np: unknown, name: unknown) => of_find_property(session, np, name)?.value ?? null,
  of_find_node_by_path: findByPath,
  of_find_matching_node,
  of_match_node,
  of_address_to_resource,
  for_each_child_of_node: (session, np: unknown) => walk((after) => nextChild(session, np, after)),
  for_each_available_child_of_node: (session, np: unknown) => walk((after) => nextAvailableChild(session, np, after)),
  for_each_matching_node: (session, ids: unknown) => walk((after) => of_find_matching_node(session, after, ids)),
  of_overlay_fdt_apply,
  loadBaseTree,
  addNode,
  setProperty,
  clearPopulated: native('clear_populated', VOID, NODE),
};
