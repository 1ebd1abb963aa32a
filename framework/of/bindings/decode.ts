/** Reads a node's bytes as the lists of entries that a translated binding speaks of. */
import { isOverlayContent } from '../check/diagnostic.ts';
import { readSpecifiers } from '../check/specifiers.ts';
import type { DeviceNode } from '../live/device-node.ts';
import { of_parse_phandle } from '../live/phandle.ts';
import type { Property } from '../tree.ts';
import { asBuffer, CELL_BYTES, decodeCells, decodeStrings } from '../values.ts';
import { Shape, type Shapes } from './shape.ts';

export type Entries = (string | number[])[];
export interface Instance {
  [name: string]: Entries | Instance;
}

/** The lists whose entries are a phandle and then as many cells as that node asks for. */
const SPECIFIER_CELLS: Readonly<Record<string, string>> = {
  'access-controllers': '#access-controller-cells',
  'assigned-clock-parents': '#clock-cells',
  'assigned-clocks': '#clock-cells',
  clocks: '#clock-cells',
  'cooling-device': '#cooling-cells',
  dmas: '#dma-cells',
  hwlocks: '#hwlock-cells',
  interconnects: '#interconnect-cells',
  'interrupts-extended': '#interrupt-cells',
  'io-backends': '#io-backend-cells',
  'io-channels': '#io-channel-cells',
  iommus: '#iommu-cells',
  mboxes: '#mbox-cells',
  'msi-parent': '#msi-cells',
  'mux-controls': '#mux-control-cells',
  'mux-states': '#mux-state-cells',
  'nvmem-cells': '#nvmem-cell-cells',
  'performance-domains': '#performance-domain-cells',
  phys: '#phy-cells',
  'power-domains': '#power-domain-cells',
  pwms: '#pwm-cells',
  'qcom,smem-states': '#qcom,smem-state-cells',
  resets: '#reset-cells',
  'sound-dai': '#sound-dai-cells',
  'thermal-sensors': '#thermal-sensor-cells',
};

function chunks(numbers: readonly number[], width: number): number[][] {
  return Array.from({ length: Math.ceil(numbers.length / width) }, (_, row) =>
    numbers.slice(row * width, (row + 1) * width),
  );
}

/** The entries as the source grouped them with `<>`. */
function asWritten({ value, layout }: Property): number[][] | undefined {
  const groups = layout?.groups ?? [];
  return groups.length > 0
    ? groups.map((start, index) => decodeCells(value.subarray(start, groups[index + 1])))
    : undefined;
}

function interruptCells(node: DeviceNode): number | undefined {
  const seen = new Set<DeviceNode>();
  for (let at: DeviceNode | null = node; at && !seen.has(at); ) {
    seen.add(at);
    at = at.properties.has('interrupt-parent') ? of_parse_phandle(at, 'interrupt-parent', 0) : at.parent;
    if (at?.properties.has('#interrupt-cells')) return at.u32('#interrupt-cells');
  }
  return undefined;
}

function sum(...counts: (number | undefined)[]): number | undefined {
  return counts.includes(undefined) ? undefined : counts.reduce<number>((total, count) => total + (count ?? 0), 0);
}

/** The lists whose entries have a width that other nodes decide. */
const ROW_WIDTHS: Readonly<Record<string, (node: DeviceNode) => number | undefined>> = {
  reg: ({ parent }) => sum(parent?.u32('#address-cells'), parent?.u32('#size-cells')),
  interrupts: interruptCells,
  ranges: rangeWidth,
  'dma-ranges': rangeWidth,
  'gpio-ranges': () => 4,
  'gpio-reserved-ranges': () => 2,
  'interrupt-map': () => undefined,
  'iommu-map': () => 4,
  'msi-map': () => 4,
};

function rangeWidth(node: DeviceNode): number | undefined {
  return sum(node.u32('#address-cells'), node.parent?.u32('#address-cells'), node.u32('#size-cells'));
}

function specifierRows(node: DeviceNode, name: string, cellsName: string): number[][] | undefined {
  const defaultCells = name === 'msi-parent' || name === 'nvmem-cells' ? 0 : undefined;
  const { entries, complete } = readSpecifiers(node, name, cellsName, { defaultCells, zerosAreEntries: true });
  const rows = entries.map(({ np, args }) => [np?.phandle ?? 0, ...args]);
  if (!complete) return undefined;
  // An interconnect path has two ends, unless it stands alone to name a device's way to memory.
  const isPaired =
    name === 'interconnects' && rows.length % 2 === 0 && node.strings('interconnect-names')?.length !== rows.length;
  return isPaired ? rows.flatMap((row, index) => (index % 2 ? [] : [[...row, ...(rows[index + 1] ?? [])]])) : rows;
}

function readNumbers(value: Uint8Array, { bits, signed }: Shape): number[] {
  const bytes = asBuffer(value);
  const size = bits / 8;
  return Array.from({ length: bytes.length / size }, (_, index) => {
    const number = BigInt(`0x${bytes.toString('hex', index * size, (index + 1) * size)}`);
    return Number(signed ? BigInt.asIntN(bits, number) : number);
  });
}

/** Cuts a matrix as its source did if the binding allows that, or else into the fewest rows that it allows. */
function matrixRows(property: Property, numbers: number[], shape: Shape): number[][] {
  const allows = (width: number): boolean => shape.widths.some(({ min, max }) => width >= min && width <= max);
  const written = shape.bits === 32 && !shape.signed ? asWritten(property) : undefined;
  if (written && written.length <= (shape.mostEntries || Infinity) && written.every((row) => allows(row.length)))
    return written;
  for (let rows = 1; rows <= numbers.length; rows++) {
    if (numbers.length % rows === 0 && allows(numbers.length / rows)) return chunks(numbers, numbers.length / rows);
  }
  return written ?? [numbers];
}

function looksLikeStrings(value: Uint8Array): boolean {
  return (
    value.at(-1) === 0 &&
    value.every((byte, at) => (byte === 0 ? at > 0 && value[at - 1] !== 0 : byte >= 0x20 && byte < 0x7f))
  );
}

/** Undefined where it takes another node, which is missing or broken, to tell the entries apart. */
function decodeProperty(node: DeviceNode, property: Property, shape: Shape): Entries | undefined {
  const { name, value, layout } = property;
  // An empty `ranges` maps everything, and so fits any count of entries.
  if (value.length === 0) return ROW_WIDTHS[name] === rangeWidth ? undefined : [];
  const writtenAsCells = Boolean(layout?.groups.length);
  const wantsStrings = shape.kind === 'strings' || (shape.kind === undefined && name.endsWith('-names'));
  if (
    !writtenAsCells &&
    (wantsStrings
      ? value.at(-1) === 0
      : looksLikeStrings(value) && (layout || !shape.kind || value.length % CELL_BYTES))
  ) {
    return decodeStrings(value);
  }
  const cellsName =
    /(^|[-,])gpios?$/.test(name) && !shape.declared && !node.properties.has('gpio-hog')
      ? '#gpio-cells'
      : SPECIFIER_CELLS[name];
  if (typeof cellsName === 'string') return specifierRows(node, name, cellsName);
  if (Object.hasOwn(ROW_WIDTHS, name)) {
    const width = isOverlayContent(node) ? undefined : ROW_WIDTHS[name]?.(node);
    if (width) return chunks(decodeCells(value), width);
    // One long group is no evidence of one entry.
    return layout?.groups.length === 1 && value.length > 4 * CELL_BYTES ? undefined : asWritten(property);
  }
  const bits = /(^opp-hz|^link-frequencies|-u64)$/.test(name) ? 64 : shape.bits;
  const numbers = readNumbers(value, { ...shape, bits: value.length % (bits / 8) ? 8 : bits } as Shape);
  if (shape.widths.length > 0) return matrixRows(property, numbers, shape);
  if (shape.kind === 'phandles' && shape.isList && numbers.length > 1) {
    return layout?.phandles.map((start, index) => decodeCells(value.subarray(start, layout.phandles[index + 1])));
  }
  return chunks(numbers, 1);
}

/** A node and what lies beneath it, as one binding sees them. */
export class DecodedNode {
  readonly instance: Instance;
  /** The values whose entries could not be told apart. Nothing can be said of them. */
  readonly unreadable = new Set<Entries | Instance>();
  readonly #shapes: Shapes;

  constructor(node: DeviceNode, shapes: Shapes) {
    this.#shapes = shapes;
    // Only the node that a binding is for has its name checked, and that is no property of it.
    this.instance = Object.defineProperty(this.#decode(node), '$nodename', { value: [node.full_name || '/'] });
  }

  /** Values are read when they are first asked for, since a binding looks at little of the tree below its node. */
  #decode(node: DeviceNode): Instance {
    const instance: Instance = {};
    const define = (name: string, read: () => Entries | Instance): void => {
      let value: Entries | Instance | undefined;
      const get = (): Entries | Instance => {
        value ??= read();
        return value;
      };
      Object.defineProperty(instance, name, { enumerable: true, configurable: true, get });
    };
    for (const child of node.children) define(child.full_name, () => this.#decode(child));
    for (const property of node.properties.values()) {
      define(property.name, () => {
        const entries = decodeProperty(node, property, this.#shapes.find(property.name) ?? new Shape());
        const value = entries ?? [];
        if (!entries) this.unreadable.add(value);
        return value;
      });
    }
    return instance;
  }
}
