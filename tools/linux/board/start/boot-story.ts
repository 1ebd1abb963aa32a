/** Sorts what happened during a boot by the node whose driver did it. */
import { type Outcome, type Row, readOutcome, readStack, rowsOf, type Stack } from '../../agent/outcome.ts';

/** One start of a driver on a node. A driver that defers has several. */
export interface Probe extends Outcome {
  readonly node: string;
  /** The address of the driver's function. Absent if the kernel gave up before calling it. */
  readonly entry?: number;
  /** What that returned. A driver that starts with the timers returns nothing. */
  readonly errno?: number;
  readonly isBound: boolean;
}

export interface Registration {
  /** Empty for a clock that was registered outside any probe. */
  readonly node: string;
  readonly stack: Stack;
  /** The register that was read last before it. */
  readonly lastRead?: number;
}

export interface BootStory {
  /** In the order that they began. What happened outside all of them is one more, with an empty `node`. */
  readonly probes: readonly Probe[];
  /** Each clock that is there at the end, in the agent's order. */
  readonly clocks: readonly (Registration & { readonly name: string })[];
  /** The nodes that give clocks at the end. */
  readonly providers: ReadonlySet<string>;
}

export function readBootStory(boot: Outcome): BootStory {
  const outside = { node: '', rows: [] as Row[] };
  const [all, open] = [[outside], [outside]];
  const registrations = new Map<string, Registration>();
  for (const row of boot.rows) {
    const [kind, first = '', second] = row;
    if (kind === 'probe') {
      const probe = { node: first, rows: [] };
      all.push(probe);
      open.push(probe);
    }
    const current = open.at(-1) ?? outside;
    current.rows.push(row);
    if (kind === 'registers')
      registrations.set(first, { node: current.node, stack: readStack(second), lastRead: Number(row[3]) });
    if (kind === 'probed' && open.length > 1) open.pop();
  }
  const probes = all.map(({ node, rows }) => {
    const [entered, returned, probed] = ['entered', 'returned', 'probed'].map((kind) => rowsOf({ rows }, kind)[0]?.[0]);
    const errno = returned === undefined ? undefined : Number(returned);
    return { ...readOutcome(rows), node, entry: readStack(entered)[0], errno, isBound: probed === '1' };
  });
  return {
    probes,
    clocks: rowsOf(boot, 'listed').map(([core = '', name = '']) => ({
      name,
      node: '',
      stack: [],
      ...registrations.get(core),
    })),
    providers: new Set(rowsOf(boot, 'provider').map(([path = '']) => path)),
  };
}
