/** The kernel's helpers for masks, fields and bit positions, for driver code. */
import { exactly, type Integer, shiftCount, shl, u32, word } from './widths.ts';

export function BIT(nr: number): number {
  return shl(1, nr);
}

/** A mask of more than 53 bits, unless it has all 64, is refused, since a `number` would round it. */
export function GENMASK(high: number, low: number): number {
  const mask = (2n << shiftCount(high, 'high')) - (1n << shiftCount(low, 'low'));
  const width = high - low + 1;
  if (width < 1 || (width > 53 && width < 64)) throw new RangeError(`GENMASK(${high}, ${low}) is no mask here`);
  return Number(mask);
}

export const BIT_ULL: typeof BIT = BIT;
export const GENMASK_ULL: typeof GENMASK = GENMASK;

/** JavaScript's bit operators give a negative number when bit 31 is set, and mean 32 bits by it. */
function bitsOf(value: Integer, name: string): bigint {
  return typeof value === 'number' && value < 0 ? BigInt(u32(value)) : word(value, name);
}

function lowestBit(mask: bigint): bigint {
  if (mask === 0n) throw new RangeError('a mask must not be 0');
  return mask & -mask;
}

export function FIELD_GET(mask: Integer, reg: Integer): number {
  const bits = bitsOf(mask, 'mask');
  return Number((word(reg, 'reg') & bits) / lowestBit(bits));
}

export function FIELD_PREP(mask: Integer, val: Integer): number {
  const bits = bitsOf(mask, 'mask');
  return Number((word(val, 'val') * lowestBit(bits)) & bits);
}

/** The position of the highest set bit, counted from 1; 0 for 0. */
export function fls64(x: Integer): number {
  const bits = word(x, 'x');
  return bits === 0n ? 0 : bits.toString(2).length;
}

/** As `fls64`, of the low 32 bits. */
export function fls(x: Integer): number {
  return fls64(u32(x));
}

/** The position of the lowest set bit of the low 32, counted from 1; 0 for 0. */
export function ffs(x: Integer): number {
  return u32(x) === 0 ? 0 : __ffs(u32(x)) + 1;
}

/** The position of the lowest set bit, counted from 0. */
export function __ffs(x: Integer): number {
  return ilog2(lowestBit(word(x, 'x')));
}

export function ilog2(n: Integer): number {
  return fls64(n) - 1;
}

export function order_base_2(n: Integer): number {
  return n > 1 ? fls64(exactly(n, 'n') - 1n) : 0;
}

export function is_power_of_2(n: Integer): boolean {
  const bits = word(n, 'n');
  return bits !== 0n && (bits & (bits - 1n)) === 0n;
}
