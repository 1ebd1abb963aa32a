/** The `determine_rate` ops that the core lends to clocks with several inputs. */
import { EINVAL } from '../../kernel/errno.ts';
import { signedDistance } from '../../kernel/integers.ts';
import type { ClkHw, ClkRateRequest } from '../contracts.ts';
import { CLK_SET_RATE_NO_REPARENT, CLK_SET_RATE_PARENT } from '../flags.ts';
import { parentAt } from '../parents/inputs.ts';
import type { Core } from '../tree/core.ts';
import { coreOf } from '../tree/registry.ts';
import { ask, forwardedRequest, passOn } from './requests.ts';

export const CLK_MUX_ROUND_CLOSEST = 1 << 4;

/** Whether `offer` serves `wanted` better than `best`: by lying closer, or else by being faster and not too fast. */
export function isBetterRate(offer: number, best: number, wanted: number, closest: boolean): boolean {
  return closest ? signedDistance(offer, wanted) < signedDistance(best, wanted) : offer <= wanted && offer > best;
}

export function clk_hw_determine_rate_no_reparent(hw: ClkHw, req: ClkRateRequest): number {
  const core = coreOf(hw);
  if (!core.has(CLK_SET_RATE_PARENT)) req.rate = req.best_parent_rate = (core.parent ?? core).visibleRate;
  else if (core.parent) return passOn(core, req);
  else req.rate = 0;
  return 0;
}

export function clk_mux_determine_rate_flags(hw: ClkHw, req: ClkRateRequest, flags: number): number {
  const core = coreOf(hw);
  if (core.has(CLK_SET_RATE_NO_REPARENT)) return clk_hw_determine_rate_no_reparent(hw, req);
  let chosen: Core | undefined;
  // Kernel fault (closest_mux_refuses_low_request): an input has to lie closer than 0 Hz does.
  let best = 0;
  for (let index = 0; index < core.inputs.length; index++) {
    const parent = parentAt(core, index);
    if (!parent) continue;
    let offer = parent.visibleRate;
    if (core.has(CLK_SET_RATE_PARENT)) {
      const forwarded = forwardedRequest(req, parent, req.rate);
      if (ask(parent, forwarded)) continue;
      offer = forwarded.rate;
    }
    if (isBetterRate(offer, best, req.rate, (flags & CLK_MUX_ROUND_CLOSEST) !== 0)) {
      chosen = parent;
      best = offer;
    }
  }
  if (!chosen) return -EINVAL;
  req.best_parent_hw = chosen.hw;
  req.rate = req.best_parent_rate = best;
  return 0;
}

export function __clk_mux_determine_rate(hw: ClkHw, req: ClkRateRequest): number {
  return clk_mux_determine_rate_flags(hw, req, 0);
}

export function __clk_mux_determine_rate_closest(hw: ClkHw, req: ClkRateRequest): number {
  return clk_mux_determine_rate_flags(hw, req, CLK_MUX_ROUND_CLOSEST);
}
