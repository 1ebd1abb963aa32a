/** The kernel's arithmetic helpers for driver code: exact on whole numbers, and an oops on division by zero. */
import { checkUlong } from './arguments.ts';
import { add, div, divideToClosest, divideUpBy32, mul, rem, sub, toRate } from './integers.ts';
import { oops } from './oops.ts';
import { type Integer, shiftCount, u32, u64, word } from './widths.ts';

export function DIV_ROUND_UP(n: number, d: number): number {
  return toRate(div(sub(add(checkUlong(n, 'n'), checkUlong(d, 'd')), 1), d));
}

/** As in C, only the low 32 bits of `d` divide. */
export function DIV_ROUND_UP_ULL(n: number, d: number): number {
  return toRate(divideUpBy32(checkUlong(n, 'n'), checkUlong(d, 'd')));
}

export function DIV_ROUND_CLOSEST(n: number, d: number): number {
  return toRate(divideToClosest(checkUlong(n, 'n'), checkUlong(d, 'd')));
}

/** `x * n / d`, rounded down, even where the product passes 2^53. */
export function mult_frac(x: number, n: number, d: number): number {
  const whole = mul(div(checkUlong(x, 'x'), checkUlong(d, 'd')), checkUlong(n, 'n'));
  return toRate(add(whole, div(mul(rem(x, d), n), d)));
}

function quotient(dividend: bigint, divisor: bigint): number {
  if (divisor === 0n) oops('divide error: division by zero');
  return Number(BigInt.asUintN(64, dividend) / divisor);
}

export function div64_u64(dividend: Integer, divisor: Integer): number {
  return quotient(word(dividend, 'dividend'), word(divisor, 'divisor'));
}

/** As in C, only the low 32 bits of `divisor` divide. The same holds for `do_div` and the `_ULL` forms. */
export function div_u64(dividend: Integer, divisor: Integer): number {
  return div64_u64(dividend, u32(divisor));
}

export const div64_ul: typeof div64_u64 = div64_u64;
export const DIV_ROUND_DOWN_ULL: typeof div_u64 = div_u64;

/** Leaves the quotient in `n.value`, and returns the remainder. */
export function do_div(n: { value: Integer }, base: Integer): number {
  if (typeof n !== 'object')
    throw new TypeError('do_div changes its first argument, so pass { value }, or use div_u64');
  const dividend = word(n.value, 'n.value');
  n.value = div_u64(dividend, base);
  return Number(dividend % BigInt(u32(base)));
}

export function DIV_ROUND_CLOSEST_ULL(x: Integer, divisor: Integer): number {
  return div_u64(word(x, 'x') + word(divisor, 'divisor') / 2n, divisor);
}

export function DIV64_U64_ROUND_CLOSEST(dividend: Integer, divisor: Integer): number {
  return div64_u64(word(dividend, 'dividend') + word(divisor, 'divisor') / 2n, divisor);
}

export function DIV64_U64_ROUND_UP(dividend: Integer, divisor: Integer): number {
  return div64_u64(word(dividend, 'dividend') + word(divisor, 'divisor') - 1n, divisor);
}

/** The product is not cut to 64 bits before it is shifted. */
export function mul_u64_u32_shr(a: Integer, mul: Integer, shift: number): number {
  return u64((word(a, 'a') * BigInt(u32(mul))) >> shiftCount(shift, 'shift'));
}

export function roundup(x: number, y: number): number {
  return toRate(mul(DIV_ROUND_UP(x, y), y));
}

export function rounddown(x: number, y: number): number {
  return toRate(sub(checkUlong(x, 'x'), rem(x, checkUlong(y, 'y'))));
}

export function abs_diff(a: number, b: number): number {
  return toRate(sub(Math.max(checkUlong(a, 'a'), checkUlong(b, 'b')), Math.min(a, b)));
}

export function gcd(a: number, b: number): number {
  let [larger, smaller] = [word(a, 'a'), word(b, 'b')];
  while (smaller !== 0n) [larger, smaller] = [smaller, larger % smaller];
  return Number(larger);
}
