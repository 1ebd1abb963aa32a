/** A clock that runs at m/n of its parent's rate. */
import type { Device } from '../../device/index.ts';
import { checkUlong } from '../../kernel/arguments.ts';
import type { ErrPtr } from '../../kernel/err-ptr.ts';
import { bitField, div, divideBy32, fls, mul, shl, sub, toRate, toUint, type Word } from '../../kernel/integers.ts';
import { type Fraction, nearestFraction } from '../../kernel/rational.ts';
import type { Register } from '../../kernel/registers.ts';
import type { ClkHw, ClkOps, RatePointer } from '../contracts.ts';
import { clk_hw_can_set_rate_parent } from '../tree/accessors.ts';
import { byName, checkBytes, registerType, returningClk } from './forms.ts';
import { hasFlag, registerAccess } from './register-access.ts';

/** The fields hold one less than m and n. */
export const CLK_FRAC_DIVIDER_ZERO_BASED = 1 << 0;
export const CLK_FRAC_DIVIDER_BIG_ENDIAN = 1 << 1;
/** A request too slow for the n field is doubled until it fits, on the view that a prescaler does the rest. */
export const CLK_FRAC_DIVIDER_POWER_OF_TWO_PS = 1 << 2;

export interface ClkFractionalDivider extends ClkHw {
  reg: Register;
  mshift: number;
  mwidth: number;
  nshift: number;
  nwidth: number;
  flags?: number;
  /** Takes the place of the general approximation in rounding. It returns m and n, which C passes pointers for. */
  approximation?(hw: ClkHw, rate: number, parent_rate: RatePointer): Fraction;
}

export const to_clk_fd = (hw: ClkHw) => hw as ClkFractionalDivider;

const { read, update } = registerAccess(CLK_FRAC_DIVIDER_BIG_ENDIAN);

/** What is taken from m and n before they are stored. */
function bias(fd: ClkFractionalDivider): number {
  return hasFlag(fd, CLK_FRAC_DIVIDER_ZERO_BASED) ? 1 : 0;
}

function maskOf(shift: number, width: number): number {
  return toUint(shl(bitField(0, width), shift));
}

function nearestRatio(fd: ClkFractionalDivider, rate: Word, parentRate: number): Fraction {
  const largest = (width: number) => (bias(fd) ? shl(1, width) : bitField(0, width));
  return nearestFraction(
    { numerator: rate, denominator: parentRate },
    { numerator: largest(fd.mwidth), denominator: largest(fd.nwidth) },
  );
}

/** Returns m and n, which C passes pointers for. */
export function clk_fractional_divider_general_approximation(
  hw: ClkHw,
  rate: number,
  parent_rate: RatePointer,
): Fraction {
  const fd = to_clk_fd(hw);
  checkUlong(rate, 'rate');
  const bitsNeeded = hasFlag(fd, CLK_FRAC_DIVIDER_POWER_OF_TWO_PS) ? fls(sub(div(parent_rate.value, rate), 1)) : 0;
  return nearestRatio(fd, shl(rate, Math.max(0, bitsNeeded - fd.nwidth)), parent_rate.value);
}

function scaled(rate: number, m: number, n: number): number {
  return toRate(divideBy32(mul(rate, m), n));
}

export const clk_fractional_divider_ops: Readonly<ClkOps> = {
  recalc_rate(fd: ClkFractionalDivider, parent_rate) {
    const value = read(fd);
    const term = (shift: number, width: number) => toUint(((value & maskOf(shift, width)) >>> shift) + bias(fd));
    const [m, n] = [term(fd.mshift, fd.mwidth), term(fd.nshift, fd.nwidth)];
    return m && n ? scaled(parent_rate, m, n) : parent_rate;
  },

  round_rate(fd: ClkFractionalDivider, rate, parent_rate) {
    if (rate === 0 || (!clk_hw_can_set_rate_parent(fd) && rate >= parent_rate.value)) return parent_rate.value;
    const approximate = fd.approximation ?? clk_fractional_divider_general_approximation;
    const { numerator, denominator } = approximate.call(fd, fd, rate, parent_rate);
    return scaled(parent_rate.value, numerator, denominator);
  },

  set_rate(fd: ClkFractionalDivider, rate, parent_rate) {
    const { numerator, denominator } = nearestRatio(fd, rate, parent_rate);
    const stored = (term: number, shift: number) => toUint(shl(sub(term, bias(fd)), shift));
    const mask = maskOf(fd.mshift, fd.mwidth) | maskOf(fd.nshift, fd.nwidth);
    update(fd, mask, stored(numerator, fd.mshift) | stored(denominator, fd.nshift));
    return 0;
  },
};

export function clk_hw_register_fractional_divider(
  dev: Device | null,
  name: string,
  parent_name: string | null,
  flags: number,
  reg: Register,
  mshift: number,
  mwidth: number,
  nshift: number,
  nwidth: number,
  clk_divider_flags: number,
): ClkFractionalDivider | ErrPtr {
  checkBytes({ mshift, mwidth, nshift, nwidth, clk_divider_flags });
  const init = { name, ops: clk_fractional_divider_ops, flags, ...byName(parent_name) };
  return registerType(dev, null, { init, reg, mshift, mwidth, nshift, nwidth, flags: clk_divider_flags });
}

export const clk_register_fractional_divider = returningClk(clk_hw_register_fractional_divider);
