import { isDeepStrictEqual } from 'node:util';
import type { Environment } from '../environment.ts';
import { diffValues } from './diff.ts';
import { bytesOf, errnoText, hexRows, isErrorPointer, isLiteral, isNumeric, valueText } from './values.ts';

export interface Operand {
  readonly text: string;
  readonly value: unknown;
}

/** One kind of assertion. Its EXPECT, ASSERT and `_MSG` forms all come from this. */
export interface Check {
  /** What to call each operand should its source text be out of reach. Arguments past these are the message. */
  readonly operands: readonly string[];
  /** How many operands must be given, if not all. */
  readonly required?: number;
  holds(first: unknown, second: unknown, third: unknown): boolean;
  explain(environment: Environment, first: Operand, second: Operand, third: Operand): string[];
}

function binary(operator: string, holds: (left: unknown, right: unknown) => boolean): Check {
  return {
    operands: ['left', 'right'],
    holds,
    explain: (environment, left, right) => [
      `Expected ${left.text} ${operator} ${right.text}, but`,
      ...[left, right]
        .filter(({ text, value }) => !isLiteral(text, value))
        .map(({ text, value }) => `    ${text} == ${valueText(value, environment)}`),
    ],
  };
}

/** Only numbers are ordered: in JavaScript `null <= 0` holds, which would pass a test by accident. */
function ordering(operator: string, holds: (left: number | bigint, right: number | bigint) => boolean): Check {
  return binary(operator, (left, right) => isNumeric(left) && isNumeric(right) && holds(left, right));
}

/** As in C, `true` is 1 and `false` is 0. */
const promoted = (value: unknown): unknown => (typeof value === 'boolean' ? Number(value) : value);

function equal(first: unknown, second: unknown): boolean {
  const left = promoted(first);
  const right = promoted(second);
  return isNumeric(left) && isNumeric(right) ? left <= right && left >= right : left === right;
}

function strings(operator: string, same: boolean): Check {
  return binary(operator, (a, b) => typeof a === 'string' && typeof b === 'string' && (a === b) === same);
}

function truth(wanted: boolean): Check {
  return {
    operands: ['the condition'],
    holds: (value) => Boolean(value) === wanted,
    explain: (_, { text }) => [`Expected ${text} to be ${wanted}, but is ${!wanted}`],
  };
}

/** The first `size` bytes, or all of them; undefined if there are not that many. */
function firstBytes(memory: unknown, size: unknown): number[] | undefined {
  const bytes = bytesOf(memory);
  if (!bytes || size === undefined) return bytes && Array.from(bytes);
  return typeof size === 'number' && size >= 0 && size <= bytes.length ? Array.from(bytes).slice(0, size) : undefined;
}

function memory(operator: string, same: boolean): Check {
  return {
    operands: ['left', 'right', 'size'],
    required: 2,
    holds(left, right, size) {
      const [a, b] = [firstBytes(left, size), firstBytes(right, size)];
      return !!a && !!b && (a.length === b.length && a.every((byte, index) => byte === b[index])) === same;
    },
    explain(environment, left, right, size) {
      const dump = ({ text, value }: Operand, other: Operand): string[] => {
        const bytes = firstBytes(value, size.value);
        if (!bytes) return [`    ${text} does not hold ${size.value ?? 'any'} bytes: ${valueText(value, environment)}`];
        const rows = hexRows(bytes, firstBytes(other.value, size.value) ?? []);
        return [`    ${text} ==`, ...rows.map((row) => `    ${row}`)];
      };
      return [`Expected ${left.text} ${operator} ${right.text}, but`, ...dump(left, right), ...dump(right, left)];
    },
  };
}

const isNull = (value: unknown): boolean => value === null || value === undefined;

export const TRUE = truth(true);
export const FALSE = truth(false);
export const EQ = binary('==', equal);
export const NE = binary('!=', (left, right) => !equal(left, right));
export const LT = ordering('<', (left, right) => left < right);
export const LE = ordering('<=', (left, right) => left <= right);
export const GT = ordering('>', (left, right) => left > right);
export const GE = ordering('>=', (left, right) => left >= right);
export const PTR_EQ = binary('==', (left, right) => (left ?? null) === (right ?? null));
export const PTR_NE = binary('!=', (left, right) => (left ?? null) !== (right ?? null));
export const STREQ = strings('==', true);
export const STRNEQ = strings('!=', false);
export const MEMEQ = memory('==', true);
export const MEMNEQ = memory('!=', false);

export const DEEP_EQ: Check = {
  operands: ['left', 'right'],
  holds: (left, right) => isDeepStrictEqual(left, right),
  explain(_, left, right) {
    const diff = diffValues(left.value, right.value);
    const legend = [`- ${left.text}`, `+ ${right.text}`];
    const lines =
      diff.length > 0 ? [...legend, ...diff] : ['they differ in what does not print, such as which function or class'];
    return [`Expected ${left.text} to deeply equal ${right.text}, but`, ...lines.map((line) => `    ${line}`)];
  },
};

export const DEEP_NE: Check = {
  operands: ['left', 'right'],
  holds: (left, right) => !isDeepStrictEqual(left, right),
  explain: (environment, left, right) => [
    `Expected ${left.text} not to deeply equal ${right.text}, but`,
    `    both are ${valueText(left.value, environment)}`,
  ],
};

export const NULL: Check = {
  operands: ['the pointer'],
  holds: isNull,
  explain: (environment, { text, value }) => [
    `Expected ${text} == null, but`,
    `    ${text} == ${valueText(value, environment)}`,
  ],
};

export const NOT_NULL: Check = {
  operands: ['the pointer'],
  holds: (value) => !isNull(value),
  explain: (_, { text }) => [`Expected ${text} is not null, but is`],
};

export const NOT_ERR_OR_NULL: Check = {
  operands: ['the pointer'],
  holds: (value) => !isNull(value) && !isErrorPointer(value),
  explain: (environment, { text, value }) => [
    isErrorPointer(value)
      ? `Expected ${text} is not error, but is: ${errnoText(value.errno, environment)}`
      : `Expected ${text} is not null, but is`,
  ],
};

export const FAIL: Check = { operands: [], holds: () => false, explain: () => [] };
