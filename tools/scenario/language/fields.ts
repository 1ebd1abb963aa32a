import type { ClockState } from '../../../framework/clk/index.ts';
import type { Register } from '../../../framework/kernel/registers.ts';
import type { HardwareView } from '../../../suites/board/calls.ts';
import { flagsWord, readFlagsWord } from './flags.ts';
import { COUNT, type Form, formOn, INT, keyOf, NAME, RATE, RATIO, REGISTER, TRUTH, U32, WORD } from './forms.ts';
import { Misread, quote } from './line.ts';
import type { Comparison, ExpectCheck, FieldCheck, Value } from './syntax.ts';
import { printTolerance, splitTolerance } from './tolerance.ts';

/** What is known of a clock, with names as a scenario spells them. */
export interface Facts {
  readonly state: Omit<ClockState, 'name'>;
  readonly register?: Register;
  readonly hardware?: HardwareView;
  readonly inputs?: string;
  /** The node that provides it, and its specifier there. */
  readonly origin?: { readonly provider: string; readonly index: string };
}

interface Field {
  readonly form: Form<Value>;
  /** Which of the facts that only a board has it uses. */
  readonly needs?: 'hardware' | 'inputs' | 'origin' | 'names';
  /** Undefined for a clock that has no such field, or whose driver cannot say. */
  of(facts: Facts): Value | undefined;
}

/** A word with more than one spelling, kept in the usual one. */
const respelt = (read: (word: string) => string): Form<string> => ({ read, print: String });

/** In the order of a recorded file. */
const RECORDED = {
  rate: { form: RATE, of: ({ state }) => state.rate },
  req_rate: { form: RATE, of: ({ state }) => state.req_rate },
  parent: { form: NAME, of: ({ state }) => state.parent ?? 'none' },
  orphan: { form: TRUTH, of: ({ state }) => (state.orphan ? 'true' : 'false') },
  prepare: { form: COUNT, of: ({ state }) => state.prepare_count },
  enable: { form: COUNT, of: ({ state }) => state.enable_count },
  protect: { form: COUNT, of: ({ state }) => state.protect_count },
  min: { form: RATE, of: ({ state }) => state.min_rate },
  max: { form: RATE, of: ({ state }) => state.max_rate },
  accuracy: { form: COUNT, of: ({ state }) => state.accuracy },
  phase: { form: INT, of: ({ state }) => state.phase },
  reg: { form: REGISTER, of: ({ register }) => register?.read() },
} satisfies Record<string, Field>;

const TABLE = {
  ...RECORDED,
  duty: { form: respelt((word) => RATIO.print(RATIO.read(word))), of: ({ state }) => RATIO.print(state.duty) },
  flags: { form: respelt((word) => flagsWord(readFlagsWord(word))), of: ({ state }) => flagsWord(state.flags) },
  exists: { form: TRUTH, needs: 'names', of: () => 'true' },
  inputs: { form: WORD, needs: 'inputs', of: ({ inputs }) => inputs },
  provider: { form: WORD, needs: 'origin', of: ({ origin }) => origin?.provider },
  index: {
    form: respelt((word) => (word === 'none' ? word : word.split(':').map(U32.read).join(':'))),
    needs: 'origin',
    of: ({ origin }) => origin?.index,
  },
  hw_rate: { form: RATE, needs: 'hardware', of: ({ hardware }) => hardware?.rate },
  hw_parent: { form: WORD, needs: 'hardware', of: ({ hardware }) => hardware && (hardware.parent ?? 'none') },
  hw_enabled: { form: TRUTH, needs: 'hardware', of: ({ hardware }) => hardware?.enabled?.toString() },
  consistent: { form: TRUTH, needs: 'hardware', of: ({ hardware }) => hardware?.consistent.toString() },
} satisfies Record<string, Field>;

export type FieldName = keyof typeof TABLE;

/** What `expect` can read. */
export const FIELDS: Readonly<Record<FieldName, Field>> = TABLE;

export const RECORDED_FIELDS = Object.keys(RECORDED) as readonly FieldName[];

const FIELD_NAME = keyOf('field', FIELDS);

export const asksFor = ({ fields }: ExpectCheck, what: Field['needs']): boolean =>
  fields.some(({ field }) => FIELDS[field].needs === what);

/** There are no facts of a clock that is missing, and only `exists` is asked of one. */
export const fieldValue = (field: FieldName, facts: Facts | undefined): Value | undefined =>
  facts ? FIELDS[field].of(facts) : 'false';

/** A check of these fields, whose values are yet to be found. */
export function expecting(clock: string, fields: readonly FieldName[]): ExpectCheck {
  return { kind: 'expect', clock, fields: fields.map((field) => ({ field, comparison: '=', value: 0 })) };
}

export function readFieldCheck(word: string, onBoard: boolean): FieldCheck {
  const [, name, sign, text] = /^([^=!<>]+)(!=|<=|>=|=|<|>)(.+)$/.exec(word) ?? [];
  if (!name || !sign || !text) throw new Misread(`expected FIELD=VALUE with no spaces, not ${quote(word)}`);
  const field = FIELD_NAME.read(name);
  const { form, needs } = FIELDS[field];
  if (needs && !onBoard) throw new Misread(`only a board's clocks have the field ${field}`);
  if (field === 'reg' && onBoard) throw new Misread("a board's registers have addresses: read one with peek ADDRESS");
  const [exact, ppm] = form === RATE ? splitTolerance(text) : [text];
  const value = formOn(form, onBoard).read(exact);
  if (typeof value !== 'number' && sign !== '=' && sign !== '!=')
    throw new Misread(`${field} is no number, so it takes only "=" and "!="`, sign);
  if (ppm !== undefined && sign !== '=') throw new Misread('a tolerance goes only with "="', sign);
  return { field, comparison: sign as Comparison, value, ...(ppm !== undefined && { ppm }) };
}

export function printFieldCheck({ field, comparison, value, ppm }: FieldCheck, plain?: boolean): string {
  const text = typeof value === 'string' ? value : FIELDS[field].form.print(value, plain);
  return `${field}${comparison}${text}${printTolerance(ppm)}`;
}
