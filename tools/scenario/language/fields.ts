import type { ClockState } from '../../../framework/clk/index.ts';
import type { Register } from '../../../framework/kernel/registers.ts';
import { COUNT, type Form, INT, keyOf, NAME, RATE, REGISTER, TRUTH } from './forms.ts';
import { Misread, quote } from './line.ts';
import type { Comparison, FieldCheck, Value } from './syntax.ts';

interface Field {
  readonly form: Form<Value>;
  /** Undefined for a clock that has no such field. */
  of(state: ClockState, register: Register | undefined): Value | undefined;
}

/** What `expect` can read, in the order of a recorded file. */
export const FIELDS = {
  rate: { form: RATE, of: (state) => state.rate },
  req_rate: { form: RATE, of: (state) => state.req_rate },
  parent: { form: NAME, of: (state) => state.parent ?? 'none' },
  orphan: { form: TRUTH, of: (state) => (state.orphan ? 'true' : 'false') },
  prepare: { form: COUNT, of: (state) => state.prepare_count },
  enable: { form: COUNT, of: (state) => state.enable_count },
  protect: { form: COUNT, of: (state) => state.protect_count },
  min: { form: RATE, of: (state) => state.min_rate },
  max: { form: RATE, of: (state) => state.max_rate },
  accuracy: { form: COUNT, of: (state) => state.accuracy },
  phase: { form: INT, of: (state) => state.phase },
  reg: { form: REGISTER, of: (_, register) => register?.read() },
} satisfies Record<string, Field>;

export type FieldName = keyof typeof FIELDS;

export const FIELD_NAMES = Object.keys(FIELDS) as readonly FieldName[];

/** A reader of `FIELD=VALUE`. Numbers take any comparison, and other values only `wordSigns`. */
export function fieldCheckReader<Name extends string>(
  fields: Readonly<Record<Name, Pick<Field, 'form'>>>,
  wordSigns: readonly string[],
): (word: string) => Omit<FieldCheck, 'field'> & { readonly field: Name } {
  const names = keyOf('field', fields);
  return (word) => {
    const [, name, sign, text] = /^([^=!<>]+)(!=|<=|>=|=|<|>)(.+)$/.exec(word) ?? [];
    if (!name || !sign || !text) throw new Misread(`expected FIELD=VALUE with no spaces, not ${quote(word)}`);
    const field = names.read(name);
    const value = fields[field].form.read(text);
    if (!wordSigns.includes(sign) && typeof value !== 'number')
      throw new Misread(`${field} is no number, so it takes only ${wordSigns.map(quote).join(' and ')}`, sign);
    return { field, comparison: sign as Comparison, value };
  };
}

export const readFieldCheck = fieldCheckReader(FIELDS, ['=']);

export function printFieldCheck({ field, comparison, value }: FieldCheck, plain?: boolean): string {
  const form: Form<Value> = FIELDS[field].form;
  return `${field}${comparison}${form.print(value, plain)}`;
}
