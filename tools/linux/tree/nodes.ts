/** Questions about a board's devicetree. */
import { of_address_to_resource } from '../../../framework/of/live/address.ts';
import type { DeviceNode } from '../../../framework/of/live/device-node.ts';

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

/** Its own, or else those of the nearest system controller that it is part of. */
export function registersOf(node: DeviceNode | null): AddressRange[] {
  if (!node) return [];
  const own = ownRegisters(node);
  return own.length > 0 ? own : registersOf(node.parent);
}

export type Architecture = 'arm64' | 'arm' | 'riscv';

const ARM_32 =
  /^(arm,(cortex-(a(5|7|8|9|12|15|17)|[mr]\d+)|arm\d\w*(-s)?)|qcom,(krait|scorpion)|marvell,(sheeva|pj4|feroceon).*)$/;

/** Going by its first processor, since a blob has no path to tell by. */
export function architectureOf(root: DeviceNode): Architecture {
  const compatibles = (root.child('cpus')?.children ?? []).flatMap(compatiblesOf);
  if (compatibles.includes('riscv')) return 'riscv';
  return compatibles.some((compatible) => ARM_32.test(compatible)) ? 'arm' : 'arm64';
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
