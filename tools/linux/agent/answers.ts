/** What each command gives back, if the kernel lives through it. */
import { readBasicType } from './basic-type.ts';
import type { Command } from './commands.ts';
import type { Fields } from './events.ts';

/** What the core has cached. */
export type ClockState = AnswerTo<'state'>;

/** What the driver reads from the registers. A field is undefined if the driver has no op for it. */
export type HardwareState = AnswerTo<'hardware'>;

/** A clock's own settings, as its driver reads them. -1 where it cannot say. */
export type Settings = ReturnType<typeof settingsFrom>;

export interface Input {
  /** The clock that it resolves to, if any does. */
  readonly clock?: string;
  /** How the driver names it: globally, or by the node's `clock-names`. */
  readonly name?: string;
  readonly firmwareName?: string;
}

const linesOf = (kind: string, lines: readonly Fields[]): Fields[] =>
  lines.filter(([first]) => first === kind).map((line) => line.slice(1));

const resultIn = (lines: readonly Fields[]): Fields => lines.findLast(([kind]) => kind === '=')?.slice(1) ?? [];

const wordIn = (lines: readonly Fields[]): string => resultIn(lines)[0] ?? '';

const numberIn = (lines: readonly Fields[]): number => Number(resultIn(lines)[0] ?? 0);

const registersIn = (lines: readonly Fields[]): Map<number, number> =>
  new Map(linesOf('register', lines).map(([address, value]) => [Number(address), Number(value)]));

function settingsFrom(fields: Fields) {
  const [input = -1, enabled = -1, prepared = -1, rate = 0] = fields.map(Number);
  return { input, enabled, prepared, rate };
}

const READERS = {
  state(lines) {
    const [parent, ...fields] = resultIn(lines);
    const next = (): number => Number(fields.shift());
    return {
      parent: parent || undefined,
      orphan: next() === 1,
      rate: next(),
      reqRate: next(),
      prepareCount: next(),
      enableCount: next(),
      protectCount: next(),
      minRate: next(),
      maxRate: next(),
      accuracy: next(),
      phase: next(),
      duty: { num: next(), den: next() },
      flags: next(),
    };
  },
  hardware(lines) {
    const [input, parent, enabled, prepared, rate, ownRate] = resultIn(lines);
    const truth = (field?: string): boolean | undefined => (field === '-1' ? undefined : field === '1');
    return {
      input: input === '-1' ? undefined : Number(input),
      parent: parent || undefined,
      enabled: truth(enabled),
      prepared: truth(prepared),
      /** Worked out from the root down, with nothing cached. */
      rate: Number(rate),
      /** Worked out from the parent's cached rate. */
      ownRate: Number(ownRate),
    };
  },
  inputs: (lines) =>
    linesOf('input', lines).map((fields): Input => {
      const [clock, name, firmwareName] = fields.map((field) => field || undefined);
      return { clock, name, firmwareName };
    }),
  ops(lines) {
    const [address = '0', names = ''] = resultIn(lines);
    return { opsAddress: Number.parseInt(address, 16), ops: new Set(names.split(' ')) };
  },
  type: readBasicType,
  seek_rate: (lines) => ({ rate: numberIn(lines), registers: registersIn(lines) }),
  /** By the last cell of the specifier. */
  provided: (lines) => linesOf('gives', lines).map(([cell, clock = '']) => ({ cell: Number(cell), clock })),
  moves: (lines) =>
    new Map(linesOf('moved', lines).map(([name, parent, rate]) => [name, { parent, rate: Number(rate) }])),
  disturbed: (lines) =>
    linesOf('changed', lines).map(([name, ...fields]) => ({
      name,
      before: settingsFrom(fields),
      after: settingsFrom(fields.slice(4)),
    })),
  registers: registersIn,
  resets: (lines) => linesOf('reset', lines).map(([node = '', cell]) => ({ node, cell: Number(cell) })),
  domains: (lines) => linesOf('domain', lines).map(([name = '']) => name),
  uses: (lines) => linesOf('used', lines).map(([id, op = '']) => ({ id: Number(id), op })),
  clk_has_parent: wordIn,
  arcs: (lines) => linesOf('arc', lines).map(([arc]) => Number(arc)),
  unbind_chosen: (lines) => wordIn(lines) as 'unbound' | 'early' | 'forbidden',
} satisfies { [Name in Command[0]]?: (lines: readonly Fields[]) => unknown };

/** Any other gives a number, which is 0 if its call returns nothing. */
export type AnswerTo<Name extends Command[0]> = Name extends keyof typeof READERS
  ? ReturnType<(typeof READERS)[Name]>
  : number;

export function readAnswer([name]: Command, lines: readonly Fields[]): unknown {
  return name in READERS ? READERS[name as keyof typeof READERS](lines) : numberIn(lines);
}

/** A gate that is on with nobody using it is no disagreement: the boot loader may have left it so. */
export function isConsistent(state: ClockState, hardware: HardwareState): boolean {
  const isOffInUse = hardware.enabled === false && state.enableCount > 0;
  return hardware.parent === state.parent && hardware.rate === state.rate && !isOffInUse;
}
