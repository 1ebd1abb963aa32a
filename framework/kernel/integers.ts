/**
 * C's integer arithmetic on x86-64: unsigned 64-bit words that wrap, narrowing casts, and a crash on division by zero.
 * Each operation is exact, and leaves plain numbers for BigInt only when they would round.
 */
import { oops } from './oops.ts';

/** 2^64 - 1 has no `number` of its own, so its nearest one, 2^64, stands for it. */
export const ULONG_MAX = 2 ** 64;
export const UINT_MAX = 0xffff_ffff;
export const INT_MAX = 0x7fff_ffff;

/**
 * An unsigned 64-bit word: a number up to 2^53, `ULONG_MAX`, or a bigint in between, so `<` and `===` work on any two.
 * As an operand, a negative number is an `int` that C widens.
 */
export type Word = number | bigint;

const ALL_ONES = 2n ** 64n - 1n;
const LARGEST_EXACT = 2n ** 53n;

function widen(word: Word): bigint {
  return BigInt.asUintN(64, toBigInt(word));
}

/** Any whole number, exactly. */
export function toBigInt(value: Word): bigint {
  return value === ULONG_MAX ? ALL_ONES : BigInt(value);
}

function wrap(value: bigint): Word {
  const word = BigInt.asUintN(64, value);
  return word <= LARGEST_EXACT || word === ALL_ONES ? Number(word) : word;
}

function isSmall(word: Word): word is number {
  return typeof word === 'number' && word >= 0 && word <= Number.MAX_SAFE_INTEGER;
}

export function add(a: Word, b: Word): Word {
  return isSmall(a) && isSmall(b) && isSmall(a + b) ? a + b : wrap(widen(a) + widen(b));
}

export function sub(a: Word, b: Word): Word {
  return isSmall(a) && isSmall(b) && a >= b ? a - b : wrap(widen(a) - widen(b));
}

export function mul(a: Word, b: Word): Word {
  return isSmall(a) && isSmall(b) && isSmall(a * b) ? a * b : wrap(widen(a) * widen(b));
}

export function div(a: Word, b: Word): Word {
  if (b === 0) oops('divide error: division by zero');
  return isSmall(a) && isSmall(b) ? Math.floor(a / b) : wrap(widen(a) / widen(b));
}

export function rem(a: Word, b: Word): Word {
  return sub(a, mul(div(a, b), b));
}

/** `a << count`. The processor uses only the count's low six bits. */
export function shl(a: Word, count: number): Word {
  return mul(a, 2 ** (count & 63));
}

/** Whether `a * b` wraps. */
export function overflows(a: number, b: number): boolean {
  return !isSmall(a * b) && widen(a) * widen(b) > ALL_ONES;
}

export function min(a: Word, b: Word): Word {
  return a < b ? a : b;
}

/** A word as a rate. Between 2^53 and `ULONG_MAX` it is the nearest number. */
export function toRate(word: Word): number {
  return Number(word);
}

/** `(unsigned int)word` */
export function toUint(word: Word): number {
  return typeof word === 'number' && word !== ULONG_MAX ? word >>> 0 : Number(BigInt.asUintN(32, widen(word)));
}

/** `(int)word` */
export function toInt(word: Word): number {
  return toUint(word) | 0;
}

/** `(long)word`, in which `ULONG_MAX` is -1. */
export function toLong(word: Word): number {
  return word < 2 ** 63 ? Number(word) : Number(BigInt.asIntN(64, widen(word)));
}

/** `abs(a - b)`. The kernel's `abs` reads the wrapped difference as signed, so `ULONG_MAX` lies next to 0. */
export function signedDistance(a: Word, b: Word): Word {
  return isSmall(a) && isSmall(b) ? Math.abs(a - b) : min(sub(a, b), sub(b, a));
}

/** The upper limit is tried first, which decides the result when the limits cross. */
export function clamp(value: number, low: number, high: number): number {
  return value >= high ? high : Math.max(value, low);
}

/** Only the divisor's low 32 bits divide, as in `do_div`. */
export function divideBy32(a: Word, divisor: Word): Word {
  return div(a, toUint(divisor));
}

/** `DIV_ROUND_UP_ULL`: the whole divisor goes into the rounding term, but only its low 32 bits divide. */
export function divideUpBy32(a: Word, divisor: Word): Word {
  if (isSmall(a) && isSmall(divisor) && divisor > 0 && divisor <= UINT_MAX) return Math.ceil(a / divisor);
  return divideBy32(sub(add(a, divisor), 1), divisor);
}

export function divideToClosest(a: Word, divisor: Word): Word {
  return div(add(a, div(divisor, 2)), divisor);
}

/** `mult_frac` on `unsigned int`s, each product of which wraps at 32 bits. */
export function scaleUint(value: number, numerator: number, denominator: number): number {
  const whole = mul(div(value, denominator), numerator);
  return toUint(add(whole, div(toUint(mul(rem(value, denominator), numerator)), denominator)));
}

/** The position of the highest set bit, counted from 1; 0 for 0. */
export function fls(word: Word): number {
  return isSmall(word) && word <= UINT_MAX ? 32 - Math.clz32(word) : widen(word).toString(2).length;
}

/** The position of the lowest set bit of an `unsigned int`, counted from 1; 0 for 0. */
export function ffs(value: number): number {
  return 32 - Math.clz32(value & -value);
}

export function isPowerOfTwo(value: number): boolean {
  return value !== 0 && fls(value) === ffs(value);
}

/** 0 rounds up to 1, because the shift count wraps. */
export function roundUpToPowerOfTwo(word: Word): Word {
  return shl(1, fls(sub(word, 1)));
}

/** 0 rounds down to 2^63, because the shift count wraps; an `int` then holds 0. */
export function roundDownToPowerOfTwo(word: Word): Word {
  return shl(1, fls(word) - 1);
}

/** `GENMASK(shift + width - 1, shift)`. A width of 0 at shift 0 gives all ones. */
export function bitField(shift: number, width: number): Word {
  const top = (shift + width) & 63;
  const bottom = shift & 63;
  if (top !== 0 && top <= bottom) return 0;
  return sub(top === 0 ? 0 : shl(1, top), shl(1, bottom));
}

/** As `%lu` prints it. */
export function formatUlong(word: Word): string {
  return String(isSmall(word) ? word : widen(word));
}
