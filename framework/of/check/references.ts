/**
 * Checks each node's `clocks`, `resets` and `dmas`, and the lists that must match them. What the kernel would fail on
 * is an error. What it accepts, though its author hardly meant it, is a warning.
 */

import { counted } from '../../input/counted.ts';
import { ENOENT } from '../../kernel/errno.ts';
import type { DeviceNode } from '../live/device-node.ts';
import { followNexus } from '../live/phandle.ts';
import { CELL_BYTES } from '../values.ts';
import { findCycles } from './cycles.ts';
import { type Diagnostic, diagnostic, disabledBy, isOverlayContent } from './diagnostic.ts';
import { isController, isPhy } from './feedback.ts';
import { misreadNumbers } from './fixed-clocks.ts';
import { readSpecifiers, type SpecifierList } from './specifiers.ts';

const STEMS = ['clock', 'reset', 'dma'];

/** The lists that have at most one entry for each of `assigned-clocks`, with the bytes in an entry. */
const ASSIGNED_VALUES = { 'assigned-clock-rates': 4, 'assigned-clock-rates-u64': 8, 'assigned-clock-sscs': 12 };

const errorIf = (fails: boolean): Diagnostic['severity'] => (fails ? 'error' : 'warning');

class NodeCheck {
  constructor(
    readonly node: DeviceNode,
    readonly diagnostics: Diagnostic[],
  ) {}

  /** Returns the nodes that provide the entries. */
  consumerList(stem: string): DeviceNode[] {
    const [listName, namesName, cellsName] = [`${stem}s`, `${stem}-names`, `#${stem}-cells`];
    const cellsSize = this.#size(cellsName) ?? CELL_BYTES;
    if (cellsSize !== CELL_BYTES)
      this.#report(cellsName, `${cellsName} must be one cell`, errorIf(cellsSize < CELL_BYTES));
    const names = this.node.strings(namesName);
    const list = this.#read(listName, cellsName, (count) => count === names?.length);
    const providers = this.#providers(listName, stem, list, names);
    if (names && list.complete && names.length !== list.entries.length) {
      // An entry with no name can be had by its index, and a name with no entry cannot be had at all.
      this.#reportLength(
        namesName,
        counted(names.length, 'name'),
        listName,
        list.entries.length,
        errorIf(names.length > list.entries.length),
      );
    }
    return providers;
  }

  /** A list may stop short of `assigned-clocks`. It is worth a word only if no other reaches the end. */
  assignedClocks(): void {
    const clocks = this.#read('assigned-clocks', '#clock-cells', () => false);
    const wanted = clocks.entries.length;
    const parents = this.#read(
      'assigned-clock-parents',
      '#clock-cells',
      (count) => count <= wanted || !clocks.complete,
    );
    this.#providers('assigned-clocks', 'clock', clocks);
    this.#providers('assigned-clock-parents', 'clock', parents);
    const lengths = this.#assignedValueLengths().set('assigned-clock-parents', parents.entries.length);
    if (!clocks.complete || !parents.complete) return;
    const longest = Math.max(...lengths.values());
    // What an overlay leaves out may be in its board.
    const fallsShort = longest < wanted && !isOverlayContent(this.node);
    if (fallsShort && longest === 0) {
      this.#report('assigned-clocks', 'assigned-clocks has no parents or rates to assign', 'warning');
      return;
    }
    // The kernel passes over a rate that has no clock. For a parent that has none, the probe fails.
    const hasSpareParent = parents.entries.slice(wanted).some(({ np }) => np);
    for (const [name, length] of lengths) {
      const isOdd = length > wanted || (fallsShort && length === longest);
      if (!isOdd) continue;
      this.#reportLength(
        name,
        counted(length, 'entry'),
        'assigned-clocks',
        wanted,
        errorIf(name === 'assigned-clock-parents' && hasSpareParent),
      );
    }
  }

  outputNames(): void {
    const [indices, names] = [this.node.cells('clock-indices'), this.node.strings('clock-output-names')];
    if (indices && names && indices.length !== names.length) {
      this.#reportLength(
        'clock-output-names',
        counted(names.length, 'name'),
        'clock-indices',
        indices.length,
        'warning',
      );
    }
  }

  /** The list as its author wrote it, or as the kernel reads it where that `fits` or does no harm. */
  #read(listName: string, cellsName: string, fits: (count: number) => boolean): SpecifierList {
    const withZeros = readSpecifiers(this.node, listName, cellsName, { zerosAreEntries: true });
    if (withZeros.complete && fits(withZeros.entries.length)) return withZeros;
    const written = readSpecifiers(this.node, listName, cellsName);
    if (!written.fault) return written;
    const flat = readSpecifiers(this.node, listName, cellsName, { zerosAreEntries: true, entriesSpanGroups: true });
    // An empty entry moves those after it, and at the end it moves none.
    const entries = flat.entries.slice(0, flat.entries.findLastIndex(({ np }) => np) + 1);
    if (!flat.complete || entries.slice(written.entries.length).some(({ np }) => !np)) return written;
    this.#report(listName, `${listName}[${written.entries.length}] ${written.fault}`, 'warning');
    return { entries, complete: true };
  }

  /** A list that ends inside an entry, which the kernel ignores, is reported here, and its length is NaN. */
  #assignedValueLengths(): Map<string, number> {
    const lengths = new Map<string, number>();
    for (const [name, entryBytes] of Object.entries(ASSIGNED_VALUES)) {
      const size = this.#size(name) ?? 0;
      const isWhole = size % entryBytes === 0;
      if (!isWhole)
        this.#report(name, `${name} has ${counted(size, 'byte')}, and each entry takes ${entryBytes}`, 'warning');
      lengths.set(name, isWhole ? size / entryBytes : Number.NaN);
    }
    return lengths;
  }

  #providers(
    listName: string,
    stem: string,
    { entries, fault }: SpecifierList,
    names?: readonly string[],
  ): DeviceNode[] {
    const report = (index: number, problem: string, severity?: Diagnostic['severity']): void =>
      this.#report(
        listName,
        `${listName}[${index}]${names?.[index] ? ` ("${names[index]}")` : ''} ${problem}`,
        severity,
      );
    // A controller lists every block that can feed a clock back to it, and works while some are off.
    const mayListIdleBlocks = listName === 'clocks' && isController(this.node, stem);
    const providers: DeviceNode[] = [];
    const disabled = new Set<DeviceNode>();
    for (const [index, entry] of entries.entries()) {
      const spec = { ...entry };
      const result = followNexus(spec, stem);
      const { np } = spec;
      const culprit = disabledBy(np);
      if (result !== 0) {
        const problem =
          result === -ENOENT ? 'matches no row, with an enabled provider, of' : 'meets a broken or circular';
        report(index, `${problem} ${stem}-map in ${np}`);
      } else if (np && !culprit) {
        providers.push(np);
      } else if (np && culprit && !disabledBy(this.node) && !disabled.has(np)) {
        disabled.add(np);
        const cause = `${culprit === np ? 'it' : culprit} has status "${culprit.strings('status')?.[0] ?? ''}"`;
        // With no DMA channel, drivers copy the data themselves.
        const isFeedback = mayListIdleBlocks && (isPhy(np) || isController(np, stem));
        report(index, `refers to ${np}, which is disabled: ${cause}`, errorIf(!isFeedback && stem !== 'dma'));
      }
    }
    if (fault) report(entries.length, fault);
    return providers;
  }

  #size(name: string): number | undefined {
    return this.node.properties.get(name)?.value.length;
  }

  #reportLength(name: string, has: string, listName: string, length: number, severity: Diagnostic['severity']): void {
    if (this.node.properties.has(listName)) {
      this.#report(name, `${name} has ${has}, but ${listName} has ${counted(length, 'entry')}`, severity);
    } else if (!isOverlayContent(this.node)) {
      this.#report(name, `${name} has ${has}, but there is no ${listName} property`, severity);
    }
  }

  #report(property: string, message: string, severity?: Diagnostic['severity']): void {
    this.diagnostics.push(diagnostic(this.node, property, message, severity));
  }
}

export function checkReferences(nodes: readonly DeviceNode[]): Diagnostic[] {
  const diagnostics: Diagnostic[] = [];
  const checks = nodes.map((node) => new NodeCheck(node, diagnostics));
  const cycles = STEMS.flatMap((stem) => {
    const suppliers = new Map(checks.map((check) => [check.node, check.consumerList(stem)]));
    return findCycles(suppliers, stem);
  });
  for (const check of checks) {
    check.assignedClocks();
    check.outputNames();
  }
  // The kernel reads nothing of a node that is not in use.
  return [...diagnostics, ...cycles, ...nodes.flatMap(misreadNumbers)].map((found) =>
    disabledBy(found.node) ? { ...found, severity: 'warning' } : found,
  );
}
