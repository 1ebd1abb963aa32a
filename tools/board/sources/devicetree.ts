import { withKernel } from '../../../framework/kernel/state.ts';
import { type DeviceNode, loadBaseTree, of_find_node_by_path } from '../../../framework/of/index.ts';
import { formatRate } from '../../io/format-rate.ts';
import { adopt, type Board, type BoardClock, clocksOf } from '../board.ts';
import { readDevicetreeFile } from '../dt/read-devicetree.ts';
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

/** A property of one cell or two. */
function wideNumber(cells: readonly number[] | undefined): number | undefined {
  return cells?.length ? cells.slice(0, 2).reduce((high, low) => high * 2 ** 32 + low) : undefined;
}

function assignedRates(node: DeviceNode): (index: number) => number | undefined {
  const [wide, narrow] = [node.cells('assigned-clock-rates-u64'), node.cells('assigned-clock-rates')];
  return (index) => (wide ? wideNumber(wide.slice(2 * index, 2 * index + 2)) : narrow?.[index]);
}

/** Each labelled node's first label, by its path. A blob has them only if it was compiled for overlays. */
function labelsIn(root: DeviceNode): Map<string | undefined, string> {
  const symbols = root.child('__symbols__');
  return new Map(
    [...(symbols?.properties.keys() ?? [])].reverse().map((label) => [symbols?.strings(label)?.[0], label]),
  );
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
  readonly #labels: ReadonlyMap<string | undefined, string>;
  readonly #warnings: string[] = [];
  readonly #names = new Set<string>();
  readonly #providers = new Map<DeviceNode, Provider>();
  /** What feeds a clock, where the tree leaves no choice. */
  readonly #parents = new Map<BoardClock, BoardClock>();
  readonly #factors = new Map<BoardClock, (parentRate: number) => number>();

  constructor(file: string, root: DeviceNode) {
    this.#file = file;
    this.#root = root;
    this.#labels = labelsIn(root);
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

  #newClock(wanted: string, fallback: string): BoardClock {
    const name = this.#names.has(wanted) ? fallback : wanted;
    this.#names.add(name);
    return { name, consumers: [], children: [], notes: [] };
  }

  #provider(node: DeviceNode): Provider {
    const known = this.#providers.get(node);
    if (known) return known;
    const isSingle = node.u32('#clock-cells') === 0;
    const outputNames = node.strings('clock-output-names') ?? [];
    // The kernel calls a lone clock after its node, but a label tells far more than `clock-controller@ff760000`.
    const label = isSingle && node.name === node.full_name ? undefined : this.#labels.get(node.path);
    const clock = this.#newClock((isSingle && outputNames[0]) || label || node.full_name, node.path);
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
    if (compatible.includes('fixed-clock')) {
      clock.rate = wideNumber(node.cells('clock-frequency'));
      clock.accuracy = node.u32('clock-accuracy');
    } else if (compatible.includes('fixed-factor-clock') && mult !== undefined && div) {
      this.#factors.set(clock, (parentRate) => Number((BigInt(parentRate) * BigInt(mult)) / BigInt(div)));
      clock.notes.push(`× ${mult}/${div}`);
    } else {
      const driver = compatible[0] ?? node.full_name;
      clock.notes.push(isSingle ? `set by ${driver}` : `provider ${driver}: its inner tree is unknown`);
    }
  }

  #output({ provider: node, cells }: Reference, name?: string): BoardClock {
    const { clock, outputs } = this.#provider(node);
    if (cells.length === 0) return clock;
    const key = cells.join(':');
    const output = outputs.get(key) ?? this.#newClock(name || `${clock.name}:${key}`, `${node.path}:${key}`);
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
    const rateAt = assignedRates(node);
    for (const [index, clock] of this.#clocksIn(node, 'assigned-clocks').entries()) {
      const [parent, rate] = [parents[index], rateAt(index)];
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

export function boardFromDevicetree(file: string, includeDirs: readonly string[]): Board {
  const tree = readDevicetreeFile(file, { includeDirs, symbols: true });
  return withKernel({}, () => {
    loadBaseTree(tree);
    const root = of_find_node_by_path('/');
    return root ? new DevicetreeClocks(file, root).read() : { tops: [], warnings: [] };
  });
}
