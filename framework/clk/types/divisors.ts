import {
  ffs,
  INT_MAX,
  isPowerOfTwo,
  roundDownToPowerOfTwo,
  roundUpToPowerOfTwo,
  toInt,
  toUint,
  UINT_MAX,
} from '../../kernel/integers.ts';
import {
  CLK_DIVIDER_EVEN_INTEGERS,
  CLK_DIVIDER_MAX_AT_ZERO,
  CLK_DIVIDER_ONE_BASED,
  CLK_DIVIDER_POWER_OF_TWO,
  CLK_DIVIDER_ROUND_CLOSEST,
} from './divider-flags.ts';

export interface ClkDivTable {
  readonly val: number;
  readonly div: number;
}

/** It needs no empty entry at its end, but as in C an entry whose `div` is 0 ends it. */
export type DivTable = readonly ClkDivTable[] | null | undefined;

export function clk_div_mask(width: number): number {
  return toUint((1 << width) - 1);
}

/**
 * The divisors that a register field can select, and their encoding. Where the flags and the table contradict each
 * other, each method gives way to the one that the kernel does. Rounding takes and gives an `int`.
 */
export class Divisors {
  readonly #table: readonly ClkDivTable[] | null;
  readonly #mask: number;
  readonly #oneBased: boolean;
  readonly #powersOfTwo: boolean;
  readonly #maxAtZero: boolean;
  readonly #evenOnly: boolean;
  readonly roundsToClosest: boolean;

  constructor(table: DivTable, width: number, flags: number) {
    const end = table?.findIndex(({ div }) => !div) ?? -1;
    this.#table = (end < 0 ? table : table?.slice(0, end)) ?? null;
    this.#mask = clk_div_mask(width);
    this.#oneBased = (flags & CLK_DIVIDER_ONE_BASED) !== 0;
    this.#powersOfTwo = (flags & CLK_DIVIDER_POWER_OF_TWO) !== 0;
    this.#maxAtZero = (flags & CLK_DIVIDER_MAX_AT_ZERO) !== 0;
    this.#evenOnly = (flags & CLK_DIVIDER_EVEN_INTEGERS) !== 0;
    this.roundsToClosest = (flags & CLK_DIVIDER_ROUND_CLOSEST) !== 0;
  }

  get largest(): number {
    if (this.#oneBased) return this.#mask;
    if (this.#powersOfTwo) return toUint(1 << this.#mask);
    if (this.#evenOnly) return toUint(2 * (this.#mask + 1));
    if (!this.#table) return this.#mask + 1;
    return this.#table.reduce((most, { val, div }) => (val <= this.#mask ? Math.max(most, div) : most), 0);
  }

  /** 0 if the value selects nothing. */
  decode(value: number): number {
    if (this.#oneBased) return value;
    if (this.#powersOfTwo) return toUint(1 << value);
    if (this.#maxAtZero) return value || this.#mask + 1;
    if (this.#evenOnly) return toUint(2 * (value + 1));
    return this.#table ? (this.#table.find(({ val }) => val === value)?.div ?? 0) : toUint(value + 1);
  }

  /** A value that does not fit becomes the largest that does. */
  encode(divisor: number): number {
    return Math.min(this.#valueFor(divisor), this.#mask);
  }

  #valueFor(divisor: number): number {
    if (this.#oneBased) return divisor;
    if (this.#powersOfTwo) return ffs(divisor) - 1;
    if (this.#maxAtZero) return divisor === this.#mask + 1 ? 0 : divisor;
    if (this.#evenOnly) return toUint((divisor >>> 1) - 1);
    return this.#table?.find(({ div }) => div === divisor)?.val ?? toUint(divisor - 1);
  }

  /** The width is not considered. */
  includes(divisor: number): boolean {
    return this.#powersOfTwo ? isPowerOfTwo(divisor) : (this.#table?.some(({ div }) => div === divisor) ?? true);
  }

  /** Past a table's end it is `INT_MAX`. */
  atLeast(divisor: number): number {
    return this.#powersOfTwo ? toInt(roundUpToPowerOfTwo(divisor)) : this.listedAtLeast(divisor);
  }

  listedAtLeast(divisor: number): number {
    if (!this.#table) return divisor;
    const excess = (other: number) => toUint(other - divisor);
    let best = INT_MAX;
    for (const { div } of this.#table) if (div >= toUint(divisor) && excess(div) < excess(best)) best = toInt(div);
    return best;
  }

  /** Before a table's start it is the table's smallest. */
  atMost(divisor: number): number {
    if (this.#powersOfTwo) return toInt(roundDownToPowerOfTwo(divisor));
    if (!this.#table) return divisor;
    const smallest = this.#table.reduce((least, { div }) => Math.min(least, div), UINT_MAX);
    return toInt(
      this.#table.reduce((best, { div }) => (div <= toUint(divisor) ? Math.max(best, div) : best), smallest),
    );
  }
}
