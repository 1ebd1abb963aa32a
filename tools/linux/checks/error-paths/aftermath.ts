/** What came of a failed step or of an unbind, read from the events of tools/linux/agent/c/failures.c. */
import { type Death, type Row, readOutcome, readStack, type Stack, type Warning } from '../../agent/outcome.ts';

export const LEFTOVER_KINDS = ['clock', 'provider', 'mapping', 'count'] as const;

/** All that were taken in one place, and not given back. */
export interface Leftover {
  readonly kind: (typeof LEFTOVER_KINDS)[number];
  readonly count: number;
  /** Of the first of them. */
  readonly name: string;
  readonly stack: Stack;
}

/** One of KASAN's reports. */
export interface Misuse {
  /** Such as `use after free`. */
  readonly what: string;
  readonly stack: Stack;
  readonly allocated: Stack;
  readonly freed: Stack;
}

export interface Aftermath {
  readonly death?: Death;
  readonly misuses: readonly Misuse[];
  readonly warnings: readonly Warning[];
  readonly leftovers: readonly Leftover[];
}

export interface Trial extends Aftermath {
  /** Which step of the probe was made to fail, counting from 1. */
  readonly number: number;
  readonly step: string;
  readonly stack: Stack;
  /** A driver that starts with the timers is `early`: it cannot say that it has failed. Absent if it did not get that far. */
  readonly ending?: 'failed' | 'bound' | 'early';
  /** What came of using the clocks and providers that were left. */
  readonly later: Aftermath;
}

/** The kernel has no table of symbols, so a stack is bare return addresses, a line each. */
function stackUnder(heading: string, report: readonly string[]): Stack {
  const start = report.findLastIndex((line) => line.includes(heading));
  const lines = start < 0 ? [] : report.slice(start + 1);
  const end = lines.findIndex((line) => !/^\s*0x[\da-f]+\s*$/.test(line));
  return lines.slice(0, end < 0 ? undefined : end).map((line) => Number(line) - 1);
}

function misusesIn(rows: readonly Row[]): Misuse[] {
  const [misuses, log]: [Misuse[], string[]] = [[], []];
  for (const [kind, field = ''] of rows) {
    if (kind === 'log') log.push(field.replace(/^\[[\s\d.]+\]/, ''));
    if (kind !== 'misused') continue;
    const report = log.splice(0);
    const [, bug = 'misuse of memory'] = /BUG: KASAN: (\S+)/.exec(report.join('\n')) ?? [];
    misuses.push({
      what: bug.replace(/^slab-(?=use)/, '').replaceAll('-', ' '),
      stack: readStack(field),
      allocated: stackUnder('Allocated by task', report),
      freed: stackUnder('Freed by task', report),
    });
  }
  return misuses;
}

export function readAftermath(rows: readonly Row[]): Aftermath {
  const { death, warnings } = readOutcome(rows);
  const leftovers = rows
    .filter(([kind]) => kind === 'left')
    .map(([, kind, count, name = '', stack]) => ({
      kind: kind as Leftover['kind'],
      count: Number(count),
      name,
      stack: readStack(stack),
    }));
  return { death, warnings, leftovers, misuses: misusesIn(rows) };
}

const SILENT_END = ['died', 'crash', 'the kernel ended without a word'];

export function readTrials(events: readonly Row[]): Trial[] {
  const told: Row[][] = [];
  for (const [kind, ...row] of events) {
    if (kind === 'trial' && row[0] === 'fails') told.push([]);
    if (kind === 'trial') told.at(-1)?.push(row);
  }
  return told.map(([head, ...rows]) => {
    const [, number, step = '', stack] = head ?? [];
    const end = rows.findIndex(([kind]) => kind === 'ended');
    return {
      ...readAftermath(end < 0 ? [...rows, SILENT_END] : rows.slice(0, end)),
      ...{ number: Number(number), step, stack: readStack(stack), ending: rows[end]?.[1] as Trial['ending'] },
      later: readAftermath(end < 0 ? [] : rows.slice(end)),
    };
  });
}

export function stacksOf({ death, misuses, warnings, leftovers }: Aftermath): number[] {
  const stacks = [death, ...misuses, ...warnings, ...leftovers].map((one) => one?.stack ?? []);
  return [...stacks, ...misuses.flatMap(({ allocated, freed }) => [allocated, freed])].flat();
}
