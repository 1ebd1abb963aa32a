/** The kernel has no registration call for this type: fill in a `ClkMultiplier` and pass it to `clk_hw_register`. */
import {
  bitField,
  div,
  divideToClosest,
  mul,
  shl,
  signedDistance,
  toRate,
  toUint,
  ULONG_MAX,
  type Word,
} from '../../kernel/integers.ts';
import type { Register } from '../../kernel/registers.ts';
import type { ClkHw, ClkOps, RatePointer } from '../contracts.ts';
import { clk_hw_get_parent } from '../parents/parent-queries.ts';
import { clk_hw_round_rate } from '../rates/requests.ts';
import { clk_hw_can_set_rate_parent } from '../tree/accessors.ts';
import { clk_div_mask } from './divisors.ts';
import { hasFlag, registerAccess } from './register-access.ts';

/** A factor of 0 passes the rate through, and does not stop the clock. */
export const CLK_MULTIPLIER_ZERO_BYPASS = 1 << 0;
export const CLK_MULTIPLIER_ROUND_CLOSEST = 1 << 1;
export const CLK_MULTIPLIER_BIG_ENDIAN = 1 << 2;

export interface ClkMultiplier extends ClkHw {
  reg: Register;
  shift: number;
  width: number;
  flags?: number;
}

export const to_clk_multiplier = (hw: ClkHw) => hw as ClkMultiplier;

const { read, update } = registerAccess(CLK_MULTIPLIER_BIG_ENDIAN);

/** It rounds down, whatever the flags say. */
function factorUnder(multiplier: ClkMultiplier, rate: number, parentRate: number): number {
  const least = hasFlag(multiplier, CLK_MULTIPLIER_ZERO_BYPASS) ? 0 : 1;
  return Math.min(toUint(div(rate, parentRate)) || least, clk_div_mask(multiplier.width));
}

/** Tries each factor but the largest with the rate that the parent offers for it. 0 if none will do. */
function negotiate(multiplier: ClkMultiplier, rate: number, parentRate: RatePointer): number {
  const presentRate = parentRate.value;
  const closest = hasFlag(multiplier, CLK_MULTIPLIER_ROUND_CLOSEST);
  let chosen = 0;
  let best: Word = ULONG_MAX;
  for (let factor = 1; factor < clk_div_mask(multiplier.width); factor++) {
    if (mul(presentRate, factor) === rate) {
      parentRate.value = presentRate;
      return factor;
    }
    const offer = clk_hw_round_rate(clk_hw_get_parent(multiplier), toRate(div(rate, factor)));
    const result = mul(offer, factor);
    // Unlike a divider, it prefers too fast to too slow.
    if (closest ? signedDistance(rate, result) < signedDistance(rate, best) : result >= rate && result < best) {
      [chosen, best] = [factor, result];
      parentRate.value = offer;
    }
  }
  return chosen;
}

export const clk_multiplier_ops: Readonly<ClkOps> = {
  recalc_rate(multiplier: ClkMultiplier, parent_rate) {
    const factor = toUint((read(multiplier) >>> multiplier.shift) & toUint(bitField(0, multiplier.width)));
    const isBypassed = factor === 0 && hasFlag(multiplier, CLK_MULTIPLIER_ZERO_BYPASS);
    return isBypassed ? parent_rate : toRate(mul(parent_rate, factor));
  },

  round_rate(multiplier: ClkMultiplier, rate, parent_rate) {
    const factor = clk_hw_can_set_rate_parent(multiplier)
      ? negotiate(multiplier, rate, parent_rate)
      : factorUnder(multiplier, rate, parent_rate.value);
    return toRate(mul(parent_rate.value, factor));
  },

  set_rate(multiplier: ClkMultiplier, rate, parent_rate) {
    const { shift, width } = multiplier;
    const factor = (hasFlag(multiplier, CLK_MULTIPLIER_ROUND_CLOSEST) ? divideToClosest : div)(rate, parent_rate);
    update(multiplier, toUint(bitField(shift, width)), toUint(shl(factor, shift)));
    return 0;
  },
};
