import { didYouMean } from '../../../framework/input/did-you-mean.ts';
import { InputError } from '../../../framework/input/input-error.ts';
import type { Attributes } from '../../../kunit/events.ts';
import { SPEEDS } from '../../../kunit/suite.ts';

/** Each takes the order of the test's value against the filter's: negative, zero or positive. */
const OPERATORS = {
  '<=': (order: number) => order <= 0,
  '>=': (order: number) => order >= 0,
  '!=': (order: number) => order !== 0,
  '<': (order: number) => order < 0,
  '>': (order: number) => order > 0,
  '=': (order: number) => order === 0,
};

interface AttributeKind {
  readonly unset: string;
  /** Its values, lowest first. Free text has none, and no order. */
  readonly values?: readonly string[];
}

const ATTRIBUTES = new Map<string, AttributeKind>([
  ['speed', { unset: 'normal', values: SPEEDS }],
  ['module', { unset: '' }],
  // No test runs from discarded boot memory here, but kernel CI scripts filter on it.
  ['is_init', { unset: 'false', values: ['false', 'true'] }],
]);

export interface AttributeFilter {
  readonly attribute: string;
  readonly operator: keyof typeof OPERATORS;
  readonly value: string;
}

function parseFilter(text: string): AttributeFilter {
  const refuse = (cause: string): InputError => new InputError(`--filter "${text}": ${cause}`);
  const [, attribute = '', operator, value = ''] = /^(\w+)\s*(<=|>=|!=|<|>|=)\s*(?![<>=!])(.*)$/.exec(text) ?? [];
  if (!operator) throw refuse(`write an attribute, one of ${Object.keys(OPERATORS).join(' ')}, and a value`);
  const kind = ATTRIBUTES.get(attribute);
  if (!kind) throw refuse(`no attribute is named "${attribute}"${didYouMean(attribute, ATTRIBUTES.keys())}`);
  if (kind.values?.includes(value) === false) throw refuse(`${attribute} is one of ${kind.values.join(', ')}`);
  if (!kind.values && /[<>]/.test(operator)) throw refuse(`${attribute} has no order: use = or !=`);
  return { attribute, operator: operator as AttributeFilter['operator'], value };
}

/** `speed>slow, module=example`: a test must pass them all. */
export function parseFilters(text: string): AttributeFilter[] {
  return text
    .split(',')
    .map((part) => part.trim())
    .filter(Boolean)
    .map(parseFilter);
}

export function attributeOf(attributes: Attributes, attribute: string): string {
  return attributes[attribute] ?? ATTRIBUTES.get(attribute)?.unset ?? '';
}

export function passesFilter(attributes: Attributes, { attribute, operator, value }: AttributeFilter): boolean {
  const actual = attributeOf(attributes, attribute);
  const values = ATTRIBUTES.get(attribute)?.values;
  return OPERATORS[operator](values ? values.indexOf(actual) - values.indexOf(value) : Number(actual !== value));
}
