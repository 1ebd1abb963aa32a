/** What came of one command, read from the agent's events. */

/** An event's kind, and its fields. */
export type Row = readonly string[];

/** Addresses in the kernel, innermost first. */
export type Stack = readonly number[];

export interface Death {
  /** `absent` is a call to a function that this kernel lacks, such as the firmware's. */
  readonly kind: 'crash' | 'hang' | 'absent';
  readonly what: string;
  readonly stack: Stack;
  /** The register that was read last. */
  readonly lastRead: number;
}

/** The driver's op that the core had called. */
export interface Op {
  readonly name: string;
  readonly clock: string;
}

export interface Write {
  readonly address: number;
  readonly value: number;
  readonly during: Op | undefined;
}

export interface Warning {
  /** Empty for a bare `WARN_ON`. */
  readonly text: string;
  readonly stack: Stack;
  readonly during: Op | undefined;
}

export interface Outcome {
  /** The fields of the command's answer. None if it gives none. */
  readonly result: Row;
  readonly rows: readonly Row[];
  readonly writes: readonly Write[];
  readonly warnings: readonly Warning[];
  /** Divisions by zero, which go on as they would on the board. */
  readonly divisions: readonly Stack[];
  /** The registers for which a driver waited and was shown guesses. */
  readonly waits: readonly number[];
  readonly death?: Death & { readonly during: Op | undefined };
}

export const readStack = (field = ''): Stack => (field.match(/\w+/g) ?? []).map((word) => Number.parseInt(word, 16));

/** The fields of each event of one kind. */
export function rowsOf({ rows }: Pick<Outcome, 'rows'>, kind: string): Row[] {
  return rows.flatMap((row) => (row[0] === kind ? [row.slice(1)] : []));
}

export function readOutcome(rows: readonly Row[]): Outcome {
  const [writes, warnings, divisions, waits]: [Write[], Warning[], Stack[], number[]] = [[], [], [], []];
  const ops: Op[] = [];
  let result: Row = [];
  for (const row of rows) {
    const [kind, first = '', second = ''] = row;
    const during = ops.at(-1);
    if (kind === '=') result = row.slice(1);
    else if (kind === 'op' || kind === 'direct_op') ops.push({ name: first, clock: second });
    else if (kind === 'op_done') ops.pop();
    else if (kind === 'write') writes.push({ address: Number(first), value: Number(second), during });
    else if (kind === 'warn') warnings.push({ text: first.trim(), stack: readStack(second), during });
    else if (kind === 'divided') divisions.push(readStack(first));
    else if (kind === 'waited') waits.push(Number(first));
    else if (kind === 'died') {
      const death = {
        kind: first as Death['kind'],
        what: second,
        stack: readStack(row[3]),
        lastRead: Number(row[4] ?? 0),
      };
      return { result, rows, writes, warnings, divisions, waits, death: { ...death, during } };
    }
  }
  return { result, rows, writes, warnings, divisions, waits };
}

export function readOutcomes(rows: readonly Row[]): Outcome[] {
  const outcomes: Outcome[] = [];
  let start = 0;
  for (const [index, [kind]] of rows.entries()) {
    if (kind !== 'done' && kind !== 'died') continue;
    outcomes.push(readOutcome(rows.slice(start, index + 1)));
    if (kind === 'died') break;
    start = index + 1;
  }
  return outcomes;
}
