/** A holder of a clock. The provider's own handle is not one. */
export interface Consumer {
  readonly device?: string;
  readonly connection?: string;
}

/** What a source says of one clock. Whatever it does not say is left out. */
export interface ClockFacts {
  /** In Hz. Negative where a driver gave an errno for its rate. */
  rate?: number;
  enableCount?: number;
  prepareCount?: number;
  protectCount?: number;
  accuracy?: number;
  phase?: number;
  /** In parts of 100,000. */
  dutyCycle?: number;
  hardwareEnabled?: boolean;
  consumers?: Consumer[];
  /** A vendor kernel's own columns, by their headings. */
  vendor?: Map<string, string>;
}

/** What only a real driver can tell of a clock. */
export interface ClockOrigin {
  /** One that nothing provides starts with a `?`. */
  readonly inputs: readonly string[];
  readonly flags: readonly string[];
  /** The devicetree node that gives it, and the cell or cells that ask for it there. */
  readonly provider?: string;
  readonly index?: number | readonly number[];
  /** From the top of the kernel tree. */
  readonly driver?: string;
  readonly isStandIn: boolean;
}

export interface BoardProvider {
  readonly node: string;
  readonly compatible?: string;
  readonly driver?: string;
  readonly clocks: number;
  /** Why its driver does not run, if it does not. */
  readonly standIn?: string;
}

export interface BoardClock extends ClockFacts {
  readonly name: string;
  /** Other names that find it, such as `clk:124` for a clock that a devicetree gives as a macro. */
  readonly aliases?: readonly string[];
  parent?: BoardClock;
  readonly children: BoardClock[];
  /**
   * Why it has no parent, unless it is simply a root. A dump does not mark its orphans, so there they are only likely.
   * `unknown` is a clock whose parent the source leaves out.
   */
  parentless?: 'orphan' | 'likely-orphan' | 'unknown';
  /** Where it stands in a dump. */
  readonly line?: number;
  /** Remarks to show beside it. */
  readonly notes: string[];
  focused?: boolean;
  readonly origin?: ClockOrigin;
}

/** A clock tree, from whichever source. */
export interface Board {
  /** The clocks that have no parent here. */
  readonly tops: readonly BoardClock[];
  /** Where the source could be read in more than one way, each starting with its place. */
  readonly warnings: readonly string[];
  /** Its consumers have the names that a scenario's author gave to handles, and not those of devices. */
  readonly namesHandles?: boolean;
  /** Present if a kernel's own drivers registered the clocks. `bits` is the width of its `long`. */
  readonly real?: { readonly bits: number; readonly providers: readonly BoardProvider[] };
}

export const COUNTS = ['enableCount', 'prepareCount', 'protectCount'] as const;
export type Count = (typeof COUNTS)[number];

export function adopt(parent: BoardClock, child: BoardClock): void {
  child.parent = parent;
  parent.children.push(child);
}

/** Every clock with its depth, each before its children. */
export function walk(tops: readonly BoardClock[]): { readonly clock: BoardClock; readonly depth: number }[] {
  const visited = [];
  const pending = tops.map((clock) => ({ clock, depth: 0 })).reverse();
  for (let next = pending.pop(); next; next = pending.pop()) {
    visited.push(next);
    for (const clock of next.clock.children.toReversed()) pending.push({ clock, depth: next.depth + 1 });
  }
  return visited;
}

export function clocksOf({ tops }: Pick<Board, 'tops'>): BoardClock[] {
  return walk(tops).map(({ clock }) => clock);
}

export function isOrphan({ parentless }: BoardClock): boolean {
  return parentless === 'orphan' || parentless === 'likely-orphan';
}

/** Each child in use holds its parent once. The rest of a count is held by consumers, or by the clock being critical. */
export function ownHolds(clock: BoardClock, count: Count): number {
  return (clock[count] ?? 0) - clock.children.filter((child) => (child[count] ?? 0) > 0).length;
}
