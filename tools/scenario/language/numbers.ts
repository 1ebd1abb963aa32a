import { didYouMean } from '../../../framework/input/did-you-mean.ts';
import { ULONG_MAX } from '../../../framework/kernel/integers.ts';
import { board_address, nameOfAddress } from '../../../suites/board/addresses.ts';
import { Misread, quote } from './line.ts';
import { remembering } from './remembering.ts';

const LARGEST_EXACT = 2n ** 53n;
const LONGEST_NUMBER = 80;
const UNITS = [
  { name: 'GHz', zeros: 9 },
  { name: 'MHz', zeros: 6 },
  { name: 'kHz', zeros: 3 },
  { name: 'Hz', zeros: 0 },
] as const;

function exactValue(word: string): bigint {
  if (/^0x[0-9a-f]+$/i.test(word)) return BigInt(word);
  const [, whole, fraction = '', unit = ''] = /^(\d[\d_]*)(?:\.(\d+))?([a-z]*)$/i.exec(word) ?? [];
  if (whole === undefined) throw new Misread(`${quote(word)} is not a number${didYouMean(word, ['ULONG_MAX'])}`, word);
  const zeros = unit === '' ? 0 : UNITS.find(({ name }) => name.toLowerCase() === unit.toLowerCase())?.zeros;
  if (zeros === undefined) {
    const names = UNITS.map(({ name }) => name);
    const hint = didYouMean(/hz/i.test(unit) ? unit : `${unit}Hz`, names) || `; the units are ${names.join(', ')}`;
    throw new Misread(`unknown unit ${quote(unit)}${hint}`, unit);
  }
  if (/[1-9]/.test(fraction.slice(zeros))) throw new Misread(`${quote(word)} is not a whole number`, word);
  return BigInt(whole.replaceAll('_', '') + fraction.slice(0, zeros).padEnd(zeros, '0'));
}

function unsignedValue(word: string): number {
  if (/^(\d{1,15}|0x[\da-f]{1,13})$/.test(word)) return Number(word);
  if (word === 'ULONG_MAX') return ULONG_MAX;
  if (word.length > LONGEST_NUMBER) throw new Misread(`${quote(word)} is too long for a number`, word);
  if (/^-\d/.test(word)) throw new Misread(`${quote(word)} is negative, which this number cannot be`, word);
  const value = exactValue(word);
  if (value === 2n ** 64n - 1n) return ULONG_MAX;
  if (value > LARGEST_EXACT) throw new Misread(`${quote(word)} is above 2^53; only ULONG_MAX may be`, word);
  return Number(value);
}

/** An `unsigned long`, in any spelling of the format. */
export const readUnsigned = remembering(unsignedValue);

/** In memory, on a chip or in a firmware. */
export function readAddress(word: string): number {
  if (!word.includes('@')) return readUnsigned(word);
  try {
    return board_address(word);
  } catch (error) {
    throw new Misread(`${quote(word)} is no address: ${(error as RangeError).message}`, word);
  }
}

export function readSigned(word: string): number {
  return word[0] === '-' && /^-\d/.test(word) ? 0 - readUnsigned(word.slice(1)) : readUnsigned(word);
}

/** Between 2^53 and `ULONG_MAX` the model holds only the nearest number. */
export function isInexact(value: number): boolean {
  return Math.abs(value) > 2 ** 53 && value !== ULONG_MAX;
}

export function printPlain(value: number): string {
  return value === ULONG_MAX ? 'ULONG_MAX' : String(value);
}

export function printHex(value: number): string {
  return value === ULONG_MAX ? 'ULONG_MAX' : `0x${value.toString(16)}`;
}

export const printAddress = (address: number): string => nameOfAddress(address) ?? printHex(address);

/** Exact, and with a unit where that takes at most three decimals: `148.5MHz`, but `33333333`. */
export function printRate(rate: number): string {
  const unit = UNITS.find(({ zeros }) => rate >= 10 ** zeros);
  if (!unit || rate === ULONG_MAX || rate < 10_000) return printPlain(rate);
  const digits = String(rate);
  const fraction = digits.slice(-unit.zeros).replace(/0+$/, '');
  if (fraction.length > 3) return digits;
  return `${digits.slice(0, -unit.zeros)}${fraction && `.${fraction}`}${unit.name}`;
}
