import { EINVAL } from '../../kernel/errno.ts';
import { joinCells } from '../values.ts';
import type { DeviceNode, MaybeNode } from './device-node.ts';

/** A range of the CPU's addresses. `end` is the last one in it. */
export interface Resource {
  start: bigint;
  end: bigint;
}

function inherited(bus: DeviceNode | null, name: string): number | undefined {
  return bus ? (bus.u32(name) ?? inherited(bus.parent, name)) : undefined;
}

/** How many cells an address takes in the `reg` of `np`. */
export function of_n_addr_cells(np: DeviceNode): number {
  return inherited(np.parent ?? np, '#address-cells') ?? 1;
}

export function of_n_size_cells(np: DeviceNode): number {
  return inherited(np.parent ?? np, '#size-cells') ?? 1;
}

/** Takes an address in the `reg` of `np` up through the `ranges` of each bus. Undefined if the CPU cannot reach it. */
function translate(np: DeviceNode, address: bigint): bigint | undefined {
  const bus = np.parent;
  if (!bus || of_n_size_cells(np) === 0) return undefined;
  if (!bus.parent) return address;
  const ranges = bus.cells('ranges');
  if (!ranges) return undefined;
  if (ranges.length === 0) return translate(bus, address);
  const parentAt = of_n_addr_cells(np);
  const sizeAt = parentAt + of_n_addr_cells(bus);
  const width = sizeAt + of_n_size_cells(np);
  for (let at = 0; at + width <= ranges.length; at += width) {
    const field = (from: number, to: number): bigint => joinCells(ranges.slice(at + from, at + to));
    const offset = address - field(0, parentAt);
    if (offset >= 0n && offset < field(sizeAt, width)) return translate(bus, field(parentAt, sizeAt) + offset);
  }
  return undefined;
}

export function of_address_to_resource(np: MaybeNode, index: number, out: Resource): number {
  const reg = np?.cells('reg');
  if (!np || !reg || index < 0) return -EINVAL;
  const addressCells = of_n_addr_cells(np);
  const width = addressCells + of_n_size_cells(np);
  const entry = reg.slice(index * width, (index + 1) * width);
  const whole = addressCells > 0 && entry.length === width;
  const start = whole ? translate(np, joinCells(entry.slice(0, addressCells))) : undefined;
  if (start === undefined) return -EINVAL;
  Object.assign(out, { start, end: start + joinCells(entry.slice(addressCells)) - 1n });
  return 0;
}
