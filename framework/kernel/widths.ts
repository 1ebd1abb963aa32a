/** C's integer types and shifts, for driver code. JavaScript's own bit operators work on 32 signed bits. */
import { checkUnsigned } from './arguments.ts';
import { toBigInt } from './integers.ts';

/** A `bigint` carries a product that has passed 2^53 and would be rounded as a `number`. */
export type Integer = number | bigint;

/** As in C, a fraction is dropped. */
export function exactly(value: Integer, name: string): bigint {
  if (typeof value === 'bigint') return value;
  if (!Number.isFinite(value)) throw new RangeError(`${name} must be a finite number, not ${value}`);
  return toBigInt(Math.trunc(value));
}

/** The value as an `unsigned long`. */
export function word(value: Integer, name: string): bigint {
  return BigInt.asUintN(64, exactly(value, name));
}

type Cast = (value: Integer) => number;

function cast(cut: (bits: number, value: bigint) => bigint, bits: number): Cast {
  return (value) => Number(cut(bits, exactly(value, 'value')));
}

export const u8 = cast(BigInt.asUintN, 8);
export const u16 = cast(BigInt.asUintN, 16);
export const u32 = cast(BigInt.asUintN, 32);
export const u64 = cast(BigInt.asUintN, 64);
export const s8 = cast(BigInt.asIntN, 8);
export const s16 = cast(BigInt.asIntN, 16);
export const s32 = cast(BigInt.asIntN, 32);
export const s64 = cast(BigInt.asIntN, 64);

/** C leaves a shift by the word's width or more undefined, so it is refused. */
export function shiftCount(count: number, name: string): bigint {
  if (checkUnsigned(count, name, 32) > 63) throw new RangeError(`${name} must be from 0 to 63, not ${count}`);
  return BigInt(count);
}

/** `value << count` on an `unsigned long`. */
export function shl(value: Integer, count: number): number {
  return u64(word(value, 'value') << shiftCount(count, 'count'));
}

/** `value >> count`. As in C, a negative value keeps its sign. */
export function shr(value: Integer, count: number): number {
  return Number(exactly(value, 'value') >> shiftCount(count, 'count'));
}

export const lower_32_bits: Cast = u32;
export const upper_32_bits: Cast = (n) => u32(word(n, 'n') >> 32n);

/** `index` is the sign bit's. */
export function sign_extend32(value: Integer, index: number): number {
  return Number(BigInt.asIntN(Number(shiftCount(index, 'index')) + 1, exactly(value, 'value')));
}
