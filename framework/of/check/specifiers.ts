import { counted } from '../../input/counted.ts';
import type { DeviceNode } from '../live/device-node.ts';
import { of_find_node_by_phandle } from '../live/find.ts';
import type { OfPhandleArgs } from '../live/phandle.ts';
import { CELL_BYTES, UNRESOLVED_PHANDLE } from '../values.ts';

/** A list such as `clocks`, cut into its entries. */
export interface SpecifierList {
  /** An entry has no node if it is `<0>`, or if it points out of an overlay. */
  readonly entries: readonly OfPhandleArgs[];
  /** False if the entries after these cannot be told apart. */
  readonly complete: boolean;
  /** What is wrong with the first entry that could not be read. */
  readonly fault?: string;
}

/** For each `&reference` in the source, by its cell: how many cells were written after it. */
function writtenArguments(
  node: DeviceNode,
  name: string,
  length: number,
): Map<number, { inGroup: number; toNext: number }> {
  const { phandles = [], groups = [] } = node.properties.get(name)?.layout ?? {};
  const groupEnds = new Map(groups.map((offset, index) => [offset, groups[index + 1] ?? length * CELL_BYTES]));
  return new Map(
    phandles.map((offset, index) => {
      const next = phandles[index + 1] ?? length * CELL_BYTES;
      const groupEnd = groupEnds.get(offset) ?? Infinity;
      const cellsUpTo = (end: number): number => (end - offset) / CELL_BYTES - 1;
      return [offset / CELL_BYTES, { inGroup: groupEnd <= next ? cellsUpTo(groupEnd) : -1, toNext: cellsUpTo(next) }];
    }),
  );
}

interface Reading {
  /** What a provider without the `#…-cells` property takes. By default that is a fault. */
  readonly defaultCells?: number;
  /** Takes the zero in `<&osc 0>` as an empty entry, as the kernel does, and not as a cell too many. */
  readonly zerosAreEntries?: boolean;
  /** Takes `<&gcc>, <5>` as one entry, as the kernel does. */
  readonly entriesSpanGroups?: boolean;
}

/**
 * Reads a list as the kernel does, by each provider's `#…-cells`. The source shows where its author meant entries to
 * start, and so gives away a wrong count that would otherwise surface later in the list, or never.
 */
export function readSpecifiers(
  node: DeviceNode,
  name: string,
  cellsName: string,
  reading: Reading = {},
): SpecifierList {
  const cells = node.cells(name) ?? [];
  const entries: OfPhandleArgs[] = [];
  const stop = (fault?: string): SpecifierList => ({ entries, complete: false, fault });
  if ((node.properties.get(name)?.value.length ?? 0) % CELL_BYTES) return stop('is not made of 32-bit cells');
  const references = writtenArguments(node, name, cells.length);
  for (let at = 0; at < cells.length; ) {
    const phandle = cells[at] ?? 0;
    const written = references.get(at);
    const np = of_find_node_by_phandle(phandle);
    let count = phandle === 0 ? 0 : (np?.u32(cellsName) ?? reading.defaultCells);
    if (phandle === UNRESOLVED_PHANDLE) {
      if (!written) return stop();
      count = written.inGroup < 0 ? written.toNext : written.inGroup;
    } else if (phandle !== 0 && !np) {
      return stop(`starts with 0x${phandle.toString(16)}, which is no node's phandle`);
    }
    if (count === undefined) return stop(`refers to ${np}, which is no provider: it has no ${cellsName}`);

    const room = written?.toNext ?? cells.length - at - 1;
    const grouped = written && written.inGroup >= 0 ? written.inGroup : undefined;
    const strayCell = written !== undefined && room > count && cells[at + count + 1] !== 0;
    const strayZero = grouped !== undefined && grouped > count && !reading.zerosAreEntries;
    // `<&gcc>, <0>` is one entry to the kernel, but not to its author.
    const tooFew = room < count || (grouped !== undefined && grouped < count && !reading.entriesSpanGroups);
    if (tooFew || strayCell || strayZero) {
      const given = grouped === undefined || grouped === count ? room : grouped;
      return stop(`gives ${counted(given, 'cell')} to ${np}, which has ${cellsName} = <${count}>`);
    }
    entries.push({ np, args: cells.slice(at + 1, at + 1 + count) });
    at += 1 + count;
  }
  return { entries, complete: true };
}
