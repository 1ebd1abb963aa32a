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

/** Every clock that some node asks for, as the cells that follow the phandle, by provider. */
export function clocksAskedFor(root: DeviceNode): Map<DeviceNode, number[][]> {
  const nodes = root.subtree();
  const byPhandle = new Map(nodes.map((node) => [node.phandle, node]));
  const asked = new Map<DeviceNode, number[][]>();
  const lists = ['clocks', 'assigned-clocks', 'assigned-clock-parents'];
  for (const cells of nodes.flatMap((node) => lists.map((name) => node.cells(name) ?? []))) {
    while (cells.length > 0) {
      const phandle = cells.shift();
      const provider = phandle ? byPhandle.get(phandle) : undefined;
      if (provider)
        asked.set(provider, [...(asked.get(provider) ?? []), cells.splice(0, provider.u32('#clock-cells') ?? 0)]);
    }
  }
  return asked;
}
