import { formatPlace } from '../../../framework/input/input-error.ts';
import { misreadNumbers } from '../../../framework/of/check/fixed-clocks.ts';
import type { DeviceNode } from '../../../framework/of/index.ts';
import { isOverlay } from '../../../framework/of/tree.ts';
import { joinCells } from '../../../framework/of/values.ts';
import { formatRate } from '../../io/format-rate.ts';
import { adopt, type Board, type BoardClock, clocksOf } from '../board.ts';
import { readDevicetreeFile } from '../dt/read-devicetree.ts';
import { withLiveTree } from '../dt/with-live-tree.ts';
import { AuthorsNames } from './devicetree-names.ts';
import { isInUse, type Reference, referencesIn } from './devicetree-references.ts';

const MOST_INPUTS_NAMED = 6;
/** Their properties are named after labels, and a label may well be `clocks`. */
const NAME_TABLES = ['__symbols__', '__local_fixups__', '__fixups__', 'aliases'];

/** A node that gives clocks. If it gives just one, `clock` is that; otherwise it stands for the whole provider. */
interface Provider {
  readonly clock: BoardClock;
  /** By their cells. */
  readonly outputs: Map<string, BoardClock>;
}

/** The kernel takes the 64-bit list if it is whole, and else the other. */
function assignedRates(node: DeviceNode): readonly number[] {
  const wide = node.cells('assigned-clock-rates-u64') ?? [];
  if (wide.length === 0 || wide.length % 2) return node.cells('assigned-clock-rates') ?? [];
  return Array.from({ length: wide.length / 2 }, (_, index) => Number(joinCells(wide.slice(2 * index, 2 * index + 2))));
}

function descendsFrom(clock: BoardClock, ancestor: BoardClock): boolean {
  if (ancestor.children.length === 0) return clock === ancestor;
  let above: BoardClock | undefined = clock;
  while (above && above !== ancestor) above = above.parent;
  return above === ancestor;
}

/** What a devicetree tells of its clocks with no driver's help. */
class DevicetreeClocks {
  readonly #file: string;
  readonly #root: DeviceNode;
  readonly #authorsNames: AuthorsNames;
  readonly #warnings: string[] = [];
  readonly #names = new Set<string>();
  readonly #providers = new Map<DeviceNode, Provider>();
  /** What feeds a clock, where the tree leaves no choice. */
  readonly #parents = new Map<BoardClock, BoardClock>();
  readonly #factors = new Map<BoardClock, (parentRate: number) => number>();

  constructor(file: string, root: DeviceNode) {
    this.#file = file;
    this.#root = root;
    this.#authorsNames = new AuthorsNames(root);
  }

  read(): Board {
    const nodes = this.#root.subtree().filter((node) => isInUse(node) && !NAME_TABLES.includes(node.full_name));
    for (const node of nodes)
      if (node.properties.has('#clock-cells') && !node.properties.has('clock-map')) this.#provider(node);
    for (const node of nodes) this.#readInputs(node);
    for (const node of nodes) this.#readAssignments(node);

    const providers = [...this.#providers.values()];
    const { compare } = new Intl.Collator('en', { numeric: true });
    for (const { clock, outputs } of providers) {
      for (const [, output] of [...outputs].sort(([a], [b]) => compare(a, b))) this.#attach(output, clock);
    }
    for (const { clock } of providers) this.#attach(clock);
    const tops = providers
      .flatMap(({ clock, outputs }) => [clock, ...outputs.values()])
      .filter(({ parent }) => !parent);
    for (const clock of clocksOf({ tops })) {
      if (clock.parent?.rate !== undefined) clock.rate ??= this.#factors.get(clock)?.(clock.parent.rate);
    }
    return { tops, warnings: this.#warnings };
  }

  #newClock(wanted: readonly string[], fallback: string): BoardClock {
    const name = wanted.find((candidate) => !this.#names.has(candidate)) ?? fallback;
    this.#names.add(name);
    return { name, consumers: [], children: [], notes: [] };
  }

  #provider(node: DeviceNode): Provider {
    const known = this.#providers.get(node);
    if (known) return known;
    const isSingle = node.u32('#clock-cells') === 0;
    const outputNames = node.strings('clock-output-names') ?? [];
    // The kernel calls a lone clock after its node, but a label tells far more than `clock-controller@ff760000`.
    const label = isSingle && node.name === node.full_name ? undefined : this.#authorsNames.label(node);
    const clock = this.#newClock([(isSingle && outputNames[0]) || label || node.full_name], node.path);
    const provider = { clock, outputs: new Map() };
    this.#providers.set(node, provider);
    this.#readRate(node, clock, isSingle);
    if (!isInUse(node)) clock.notes.push('disabled');
    const indices = node.cells('clock-indices');
    for (const [position, name] of node.u32('#clock-cells') === 1 ? outputNames.entries() : []) {
      this.#output({ provider: node, cells: [indices?.[position] ?? position] }, name);
    }
    return provider;
  }

  #readRate(node: DeviceNode, clock: BoardClock, isSingle: boolean): void {
    const compatible = node.strings('compatible') ?? [];
    const [mult, div] = [node.u32('clock-mult'), node.u32('clock-div')];
    for (const { place = { file: this.#file }, message } of misreadNumbers(node)) {
      this.#warnings.push(`${formatPlace(place)}: ${node.path}: ${message}`);
    }
    if (compatible.includes('fixed-clock')) {
      clock.rate = node.u32('clock-frequency');
      clock.accuracy = node.u32('clock-accuracy');
    } else if (compatible.includes('fixed-factor-clock') && mult !== undefined && div) {
      this.#factors.set(clock, (parentRate) => Number((BigInt(parentRate) * BigInt(mult)) / BigInt(div)));
      clock.notes.push(`× ${mult}/${div}`);
    } else {
      const driver = compatible[0] ?? node.full_name;
      clock.notes.push(isSingle ? `set by ${driver}` : `provider ${driver}: its inner tree is unknown`);
    }
  }

  #output(reference: Reference, outputName?: string): BoardClock {
    const { provider: node, cells } = reference;
    const { clock, outputs } = this.#provider(node);
    if (cells.length === 0) return clock;
    const key = cells.join(':');
    const known = outputs.get(key);
    if (known) return known;
    const names = [
      ...(outputName ? [outputName] : []),
      ...this.#authorsNames.ofOutput(reference, clock.name),
      `${clock.name}:${key}`,
    ];
    const output = { ...this.#newClock(names, `${node.path}:${key}`), aliases: names };
    outputs.set(key, output);
    return output;
  }

  #clocksIn(node: DeviceNode, list: string): (BoardClock | undefined)[] {
    return referencesIn(node, list, this.#file, this.#warnings).map(
      (reference) => reference && this.#output(reference),
    );
  }

  #readInputs(node: DeviceNode): void {
    const inputs = this.#clocksIn(node, 'clocks');
    const fed = this.#providers.get(node)?.clock;
    const distinct = [...new Set(inputs)].filter((input) => input !== undefined);
    if (fed && distinct[0] && distinct.length === 1) {
      this.#parents.set(fed, distinct[0]);
      return;
    }
    if (fed && distinct.length > 1) {
      const names = distinct.slice(0, MOST_INPUTS_NAMED).map(({ name }) => name);
      fed.parentless = 'unknown';
      fed.notes.push(`inputs: ${names.join(', ')}${distinct.length > names.length ? ', …' : ''}`);
    }
    const connections = node.strings('clock-names');
    for (const [index, input] of inputs.entries()) {
      input?.consumers?.push({ device: fed?.name ?? node.full_name, connection: connections?.[index] });
    }
  }

  #readAssignments(node: DeviceNode): void {
    const parents = this.#clocksIn(node, 'assigned-clock-parents');
    const rates = assignedRates(node);
    for (const [index, clock] of this.#clocksIn(node, 'assigned-clocks').entries()) {
      const [parent, rate] = [parents[index], rates[index]];
      if (clock && parent) this.#parents.set(clock, parent);
      const remarks = [parent && `assigned parent ${parent.name}`, rate && `assigned ${formatRate(rate)}`];
      for (const remark of remarks) if (remark && !clock?.notes.includes(remark)) clock?.notes.push(remark);
    }
  }

  /** Providers may feed one another in a circle, which is then left open. */
  #attach(clock: BoardClock, provider?: BoardClock): void {
    const candidates = [this.#parents.get(clock), provider].filter((candidate) => candidate !== undefined);
    const parent = candidates.find((candidate) => !descendsFrom(candidate, clock));
    if (parent) adopt(parent, clock);
    const [input] = candidates;
    if (input) clock.parentless = parent ? undefined : 'unknown';
    if (input && !parent) {
      const circle = `${clock.name} and its input ${input.name} feed each other`;
      this.#warnings.push(`${this.#file}: ${circle}, so ${clock.name} is drawn with no parent`);
    }
  }
}

export function boardFromDevicetree(file: string, includeDirs: readonly string[], overlays: readonly string[]): Board {
  const options = { includeDirs, symbols: true };
  const tree = readDevicetreeFile(file, options);
  const board = withLiveTree(tree, overlays, options, (root) => new DevicetreeClocks(file, root).read());
  if (!isOverlay(tree)) return board;
  const advice = `${file}: it is an overlay; to see it on its base devicetree, run: kunit tree BASE --overlay ${file}`;
  return { ...board, warnings: [advice, ...board.warnings] };
}
