/** Questions about a board's devicetree. */
import { of_address_to_resource } from '../../../framework/of/live/address.ts';
import type { DeviceNode } from '../../../framework/of/live/device-node.ts';
import { UNIT_SIZE } from '../../../suites/board/addresses.ts';
import { chipOf } from './chips.ts';

export interface AddressRange {
  readonly start: number;
  /** The first address after it. */
  readonly end: number;
}

export const compatiblesOf = (node: DeviceNode): string[] => node.strings('compatible') ?? [];

export function isEnabled(node: DeviceNode | null): boolean {
  if (!node) return true;
  return ['okay', 'ok'].includes(node.strings('status')?.[0] ?? 'okay') && isEnabled(node.parent);
}

export function ownRegisters(node: DeviceNode): AddressRange[] {
  const ranges: AddressRange[] = [];
  const found = { start: 0n, end: 0n };
  while (of_address_to_resource(node, ranges.length, found) === 0)
    ranges.push({ start: Number(found.start), end: Number(found.end) + 1 });
  return ranges;
}

/** Its own, or else those of the nearest system controller or chip that it is part of. */
export function registersOf(node: DeviceNode | null): AddressRange[] {
  if (!node) return [];
  const chip = chipOf(node);
  if (chip) return [{ start: chip.base, end: chip.base + UNIT_SIZE }];
  const own = ownRegisters(node);
  return own.length > 0 ? own : registersOf(node.parent);
}

/** A folder of the tree's arch/, such as `arm64`. */
export type Architecture = string;

const ARM_32 =
  /^(arm,(cortex-(a(5|7|8|9|12|15|17)|[mr]\d+)|arm\d\w*(-s)?)|qcom,(krait|scorpion)|marvell,(sheeva|pj4|feroceon).*)$/;

export const architectureInPath = (path: string): Architecture | undefined =>
  /(?:^|\/)arch\/(\w+)\/boot\/dts\//.exec(path)?.[1];

const processorsOf = (root: DeviceNode): readonly DeviceNode[] => root.child('cpus')?.children ?? [];

/** The property of the root in which a board with no processors may say what it is. */
export const ARCHITECTURE_PROPERTY = 'kunit-ts,architecture';

/** Going by the board's path, or by its processors if it lies outside a tree. */
export function architectureOf(root: DeviceNode, path = ''): Architecture {
  const named = root.strings(ARCHITECTURE_PROPERTY)?.[0] ?? architectureInPath(path);
  if (named) return named;
  const compatibles = processorsOf(root).flatMap(compatiblesOf);
  if (compatibles.includes('riscv')) return 'riscv';
  if (compatibles.some((compatible) => /mips/.test(compatible))) return 'mips';
  return compatibles.some((compatible) => ARM_32.test(compatible)) ? 'arm' : 'arm64';
}

/** The width of a `long` in the board's own kernel. */
export function bitsOf(root: DeviceNode, architecture: Architecture): 32 | 64 {
  const isRv32 = (cpu: DeviceNode): boolean =>
    ['riscv,isa', 'riscv,isa-base'].some((name) => cpu.strings(name)?.[0]?.startsWith('rv32'));
  if (architecture === 'riscv') return processorsOf(root).some(isRv32) ? 32 : 64;
  if (architecture === 'mips') return root.u32('#address-cells') === 2 ? 64 : 32;
  return ['arm64', 'loongarch'].includes(architecture) ? 64 : 32;
}

export interface Specifier {
  readonly provider: DeviceNode;
  /** What follows the phandle. */
  readonly cells: number[];
}

export const CLOCK_LISTS = ['clocks', 'assigned-clocks', 'assigned-clock-parents'] as const;

const phandlesByRoot = new WeakMap<DeviceNode, Map<number, DeviceNode>>();

function nodeWith(phandle: number, from: DeviceNode): DeviceNode | undefined {
  if (from.parent) return nodeWith(phandle, from.parent);
  if (!phandlesByRoot.has(from)) phandlesByRoot.set(from, new Map(from.subtree().map((one) => [one.phandle, one])));
  return phandlesByRoot.get(from)?.get(phandle);
}

/** The entries of a list such as `clocks`, up to one that cannot be read. An empty one is undefined. */
export function clocksIn(node: DeviceNode, list: string): (Specifier | undefined)[] {
  const [cells, entries]: [number[], (Specifier | undefined)[]] = [[...(node.cells(list) ?? [])], []];
  while (cells.length > 0) {
    const phandle = cells.shift();
    const provider = phandle ? nodeWith(phandle, node) : undefined;
    if (phandle && !provider) break;
    entries.push(provider && { provider, cells: cells.splice(0, provider.u32('#clock-cells') ?? 0) });
  }
  return entries;
}

export function assignedRates(node: DeviceNode): number[] {
  const halves = node.cells('assigned-clock-rates-u64');
  if (!halves) return node.cells('assigned-clock-rates') ?? [];
  return halves.flatMap((high, at) => (at % 2 === 0 ? high * 2 ** 32 + (halves[at + 1] ?? 0) : []));
}

/** Every clock that some node asks for, as the cells that follow the phandle, by provider. */
export function clocksAskedFor(root: DeviceNode): Map<DeviceNode, number[][]> {
  const asked = new Map<DeviceNode, number[][]>();
  for (const one of root.subtree().flatMap((node) => CLOCK_LISTS.flatMap((list) => clocksIn(node, list))))
    if (one) asked.set(one.provider, [...(asked.get(one.provider) ?? []), one.cells]);
  return asked;
}
