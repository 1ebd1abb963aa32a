/** A first draft from a binding's example: its node, with fixed clocks and stand-ins for all that it refers to. */

import type { DeviceNode } from '../../../../framework/of/live/device-node.ts';
import type { Property } from '../../../../framework/of/tree.ts';
import { CELL_BYTES, decodeCells, decodeStrings } from '../../../../framework/of/values.ts';
import { type AddressRange, compatiblesOf } from '../../tree/nodes.ts';
import {
  type Draft,
  type DraftNode,
  draftNode,
  GENEROUS_SIZE,
  plainValue,
  quoted,
  referenceTo,
  regEntry,
  rootFor,
} from './draft.ts';
import {
  addAsPartOfChip,
  addBlocks,
  busNode,
  busOf,
  partOfSyscon,
  wantsChipParent,
  wantsSysconParent,
} from './from-driver.ts';
import { type Chip, inputFrom, isDoneWithout, supplierFor } from './suppliers.ts';

const GENERIC = ['syscon', 'simple-mfd'];

const isBus = (node: DeviceNode): boolean => /^(i2c|spi)(\d*|-.*)$/.test(node.name);

/** The node, and above it those that it is part of, the outermost first. */
function chainTo(node: DeviceNode): DeviceNode[] {
  const { parent } = node;
  const isDevice = parent?.parent && !isBus(parent) && compatiblesOf(parent).some((one) => one !== 'simple-bus');
  return parent && isDevice ? [...chainTo(parent), node] : [node];
}

/** An older example may have two cells for each number, and not say so. */
function cellsAbove(node: DeviceNode): [address: number, size: number] {
  const [, second, third] = node.cells('reg') ?? [];
  const isWide =
    node.properties.get('reg')?.layout?.groups[1] !== 2 * CELL_BYTES && third === 0 && second !== undefined;
  const [address = isWide ? 2 : 1, size = isWide ? 2 : 1] = ['#address-cells', '#size-cells'].map((name) =>
    node.parent?.u32(name),
  );
  return [address === 2 ? 2 : 1, size === 2 ? 2 : 1];
}

/** Each reaches as far as it can without running into the next. */
function widened(reg: readonly number[], addressCells: number, sizeCells: number): AddressRange[] {
  const join = (at: number, count: number): number =>
    reg.slice(at, at + count).reduce((sum, cell) => sum * 2 ** 32 + cell, 0);
  const stride = addressCells + sizeCells;
  const given = Array.from({ length: Math.ceil(reg.length / stride) }, (_, index) => ({
    start: join(index * stride, addressCells),
    size: join(index * stride + addressCells, sizeCells),
  }));
  return given.map(({ start, size }) => {
    const above = given.map((other) => other.start).filter((other) => other > start);
    const limit = Math.min(start + GENEROUS_SIZE, 2 ** (32 * addressCells), ...above);
    return { start, end: Math.max(start + size, limit) };
  });
}

class Copier {
  readonly #draft: Draft;
  readonly #chip: Chip;
  readonly #copies: ReadonlyMap<DeviceNode, DraftNode>;
  readonly #nodes: readonly DeviceNode[];
  /** By `path:property:offset`, the labels that the example leaves undefined. */
  readonly #labels: ReadonlyMap<string, string>;

  constructor(draft: Draft, chip: Chip, root: DeviceNode, copies: ReadonlyMap<DeviceNode, DraftNode>) {
    [this.#draft, this.#chip, this.#copies, this.#nodes] = [draft, chip, copies, root.subtree()];
    const fixups = [...(root.child('__fixups__')?.properties.values() ?? [])];
    this.#labels = new Map(
      fixups.flatMap(({ name, value }) => decodeStrings(value).map((use) => [use, name] as const)),
    );
  }

  copyProperties(): void {
    for (const [node, copy] of this.#copies)
      for (const property of node.properties.values()) {
        const { name, layout } = property;
        if (name === 'phandle' || name === 'status' || isDoneWithout(name)) continue;
        const references = layout?.phandles.map((_, index) => this.#entry(node, property, index)) ?? [];
        copy.properties.set(name, references.length > 0 ? references : plainValue(property));
      }
  }

  #entry(node: DeviceNode, { name, value, layout }: Property, index: number): string {
    const [at, next] = layout?.phandles.slice(index) ?? [];
    const [phandle, ...specifier] = decodeCells(value.subarray(at, next));
    const supplier = this.#nodes.find((one) => one.phandle === phandle);
    const kept = supplier && this.#copies.get(supplier);
    if (kept) return referenceTo(this.#draft, kept, ...specifier);
    if (name !== 'clocks') return supplierFor(this.#draft, name, specifier);
    const label = this.#labels.get(`${node.path}:${name}:${at}`) ?? supplier?.name ?? 'input';
    const macro = layout?.macros?.get((at ?? 0) + CELL_BYTES)?.toLowerCase();
    const role = node.strings('clock-names')?.[index] ?? macro ?? [label, ...specifier].join('_');
    const own = specifier.length === 0 ? (supplier?.strings('clock-output-names')?.[0] ?? label) : role;
    // A label such as `clk` says less of the rate than the name that the driver has for it.
    return inputFrom(this.#draft, this.#chip, own.length > 4 ? own : role, supplier?.u32('clock-frequency'));
  }
}

export function draftFromExample(node: DeviceNode, chip: Chip): Draft {
  const chain = chainTo(node);
  const [top = node] = chain;
  const bus = top.parent && isBus(top.parent) ? top.parent.name.slice(0, 3) : top === node ? busOf(chip) : undefined;
  const [addressCells, sizeCells] = bus ? [1, 1] : cellsAbove(top);
  const root = rootFor(chip.architecture, addressCells, sizeCells);
  const isPartOfChip = top === node && !bus && wantsChipParent(chip);
  const ranges = bus || isPartOfChip ? [] : widened(top.cells('reg') ?? [], addressCells, sizeCells);
  const names = [...(bus ? [bus] : []), ...chain.map(({ full_name }) => full_name)];
  const draft: Draft = { root, ranges: [...ranges], path: `/${names.join('/')}` };

  const above = bus ? busNode(bus) : root;
  if (bus) root.children.push(above);
  const copies = new Map<DeviceNode, DraftNode>();
  for (const one of new Set([...chain, ...node.subtree()])) {
    const copy = draftNode(one.full_name);
    ((one.parent && copies.get(one.parent)) || above).children.push(copy);
    copies.set(one, copy);
  }
  let exampleRoot = top;
  while (exampleRoot.parent) exampleRoot = exampleRoot.parent;
  new Copier(draft, chip, exampleRoot, copies).copyProperties();
  const reg = ranges.map((range) => regEntry(draft, range));
  if (reg.length > 0) copies.get(top)?.properties.set('reg', reg);
  const own = compatiblesOf(node);
  // The driver of a more specific one would take the node.
  const compatibles = [chip.compatible, ...own.filter((one) => GENERIC.includes(one))];
  copies.get(node)?.properties.set('compatible', compatibles.map(quoted));
  const copy = copies.get(node);
  if (copy && top === node && reg.length > 0) addBlocks(draft, copy, chip);
  if (isPartOfChip && copy) {
    root.children.splice(root.children.indexOf(copy), 1);
    return { ...draft, path: addAsPartOfChip(root, copy) };
  }
  return top === node && !bus && wantsSysconParent(chip) ? partOfSyscon(draft) : draft;
}
