/** A divider's arithmetic, which drivers with registers of their own build on too. */
import { checkUlong } from '../../kernel/arguments.ts';
import { EINVAL } from '../../kernel/errno.ts';
import { div, divideUpBy32, mul, overflows, sub, toInt, toLong, toRate, toUint } from '../../kernel/integers.ts';
import { WARN } from '../../kernel/printk.ts';
import type { ClkHw, ClkRateRequest, RatePointer } from '../contracts.ts';
import { clk_hw_get_parent } from '../parents/parent-queries.ts';
import { isBetterRate } from '../rates/parent-choice.ts';
import { clk_hw_init_rate_request, clk_hw_round_rate } from '../rates/requests.ts';
import { clk_hw_can_set_rate_parent, clk_hw_get_name } from '../tree/accessors.ts';
import { CLK_DIVIDER_ALLOW_ZERO } from './divider-flags.ts';
import { Divisors, type DivTable } from './divisors.ts';

type Layout = [table: DivTable, width: number, flags: number];

/** A divider rounds its output up. */
function divided(parentRate: number, divisor: number): number {
  return toRate(divideUpBy32(parentRate, divisor));
}

/** The divisor, as an `int`, for a parent whose rate is given. */
function divisorUnder(parentRate: number, rate: number, divisors: Divisors): number {
  // Kernel fault (request_cut_to_32_bits): only the low 32 bits of the rate divide.
  const slower = divisors.atLeast(toInt(divideUpBy32(parentRate, rate)));
  if (!divisors.roundsToClosest) return divisors.listedAtLeast(slower);
  // Kernel fault (closest_divider_divides_by_zero): this is 0 for a rate above the parent's.
  const faster = divisors.atMost(toInt(div(parentRate, rate)));
  const shortfall = sub(rate, divideUpBy32(parentRate, slower));
  const excess = sub(divideUpBy32(parentRate, faster), rate);
  return shortfall <= excess ? slower : faster;
}

/** Tries each divisor with the rate that the parent offers for it. Leaves the best offer in `req`. */
function negotiate(req: ClkRateRequest, rate: number, divisors: Divisors): number {
  const { best_parent_hw: parent, best_parent_rate: presentRate } = req;
  const { largest } = divisors;
  let chosen = 0;
  let best = 0;
  for (let next = divisors.atLeast(1); next > 0 && next <= largest; next = divisors.atLeast(toInt(next + 1))) {
    // Kernel fault (fastest_request_gives_slowest): for a huge rate this can rule out every divisor.
    if (overflows(rate, next)) break;
    const needed = toRate(mul(rate, next));
    if (needed === presentRate) {
      req.best_parent_rate = presentRate;
      return next;
    }
    const offer = clk_hw_round_rate(parent, needed);
    const result = divided(offer, next);
    if (isBetterRate(result, best, rate, divisors.roundsToClosest)) {
      chosen = next;
      best = result;
      req.best_parent_rate = offer;
    }
  }
  if (chosen) return chosen;
  req.best_parent_rate = clk_hw_round_rate(parent, 1);
  return toInt(largest);
}

export function divider_determine_rate(hw: ClkHw, req: ClkRateRequest, ...layout: Layout): number {
  const divisors = new Divisors(...layout);
  const rate = req.rate || 1;
  let divisor: number;
  if (clk_hw_can_set_rate_parent(hw)) {
    divisor = negotiate(req, rate, divisors);
  } else {
    divisor = divisorUnder(req.best_parent_rate, rate, divisors) || 1;
    if (divisor < 0 || divisor > divisors.largest) divisor = toInt(divisors.largest);
  }
  req.rate = divided(req.best_parent_rate, divisor);
  return 0;
}

/** For a divider that is stuck at the field value `val`. */
export function divider_ro_determine_rate(
  hw: ClkHw,
  req: ClkRateRequest,
  ...[table, width, flags, val]: [...Layout, val: number]
): number {
  const divisor = toInt(new Divisors(table, width, flags).decode(val));
  if (clk_hw_can_set_rate_parent(hw)) {
    if (!req.best_parent_hw) return -EINVAL;
    req.best_parent_rate = clk_hw_round_rate(req.best_parent_hw, toRate(mul(req.rate, divisor)));
  }
  req.rate = divided(req.best_parent_rate, divisor);
  return 0;
}

/** The `round_rate` form of a `determine_rate` helper. */
function rounding<Rest extends unknown[]>(determine: (hw: ClkHw, req: ClkRateRequest, ...rest: Rest) => number) {
  return (hw: ClkHw, parent: ClkHw | null, rate: number, prate: RatePointer, ...rest: Rest): number => {
    const req = {};
    clk_hw_init_rate_request(hw, req, rate);
    req.best_parent_hw = parent;
    req.best_parent_rate = prate.value;
    const error = determine(hw, req, ...rest);
    if (error) return error;
    prate.value = req.best_parent_rate;
    return toLong(req.rate);
  };
}

export const divider_round_rate_parent = rounding(divider_determine_rate);
export const divider_ro_round_rate_parent = rounding(divider_ro_determine_rate);

export function divider_round_rate(hw: ClkHw, rate: number, prate: RatePointer, ...layout: Layout): number {
  return divider_round_rate_parent(hw, clk_hw_get_parent(hw), rate, prate, ...layout);
}

export function divider_ro_round_rate(
  hw: ClkHw,
  rate: number,
  prate: RatePointer,
  ...layout: [...Layout, val: number]
): number {
  return divider_ro_round_rate_parent(hw, clk_hw_get_parent(hw), rate, prate, ...layout);
}

/** Here `flags` comes before `width`, unlike in the other helpers. */
export function divider_recalc_rate(
  hw: ClkHw,
  parent_rate: number,
  val: number,
  table: DivTable,
  flags: number,
  width: number,
): number {
  checkUlong(parent_rate, 'parent_rate');
  const divisor = new Divisors(table, width, flags).decode(val);
  if (divisor) return divided(parent_rate, divisor);
  WARN(!(flags & CLK_DIVIDER_ALLOW_ZERO), `${clk_hw_get_name(hw)}: Zero divisor and CLK_DIVIDER_ALLOW_ZERO not set`);
  return parent_rate;
}

/** The field value that gives `rate`, or -EINVAL if the divisor is not one that the field can name. */
export function divider_get_val(rate: number, parent_rate: number, ...layout: Layout): number {
  const divisors = new Divisors(...layout);
  const divisor = toUint(divideUpBy32(checkUlong(parent_rate, 'parent_rate'), checkUlong(rate, 'rate')));
  return divisors.includes(divisor) ? divisors.encode(divisor) : -EINVAL;
}
