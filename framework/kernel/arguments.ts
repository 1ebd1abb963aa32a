/** Checks at the API's edge, for the values that a `number` can hold and C's type cannot. Each returns its value. */
import { INT_MAX, ULONG_MAX } from './integers.ts';

function show(value: unknown): string {
  if (typeof value === 'number') return String(value);
  if (typeof value !== 'object' || value === null) return `${typeof value} ${String(value)}`;
  return 'an object; the arguments may be out of step, since a list here has no count after it';
}

function refuse(name: string, wanted: string, value: unknown): never {
  throw new RangeError(`${name} must be a whole number from ${wanted}, not ${show(value)}`);
}

export function isUlong(value: number): boolean {
  return Number.isInteger(value) && value >= 0 && value <= ULONG_MAX;
}

export function checkUlong(value: number, name: string): number {
  // Adding 0 turns -0 into 0.
  return isUlong(value) ? value + 0 : refuse(name, '0 to ULONG_MAX', value);
}

export function checkUnsigned(value: number, name: string, bits: 8 | 16 | 32): number {
  return isUlong(value) && value < 2 ** bits ? value + 0 : refuse(name, `0 to ${2 ** bits - 1}`, value);
}

export function checkInt(value: number, name: string): number {
  return Number.isInteger(value) && (value | 0) === value
    ? value | 0
    : refuse(name, `${~INT_MAX} to ${INT_MAX}`, value);
}
