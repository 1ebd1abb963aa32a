/** The ops of a composite clock, each of which hands over to one of its parts. */
import { sub, type Word } from '../../kernel/integers.ts';
import type { ClkHw, ClkOps, ClkRateRequest } from '../contracts.ts';
import { CLK_SET_RATE_NO_REPARENT } from '../flags.ts';
import { clk_hw_get_num_parents, clk_hw_get_parent, clk_hw_get_parent_by_index } from '../parents/parent-queries.ts';
import { callRoundRate, canRound, clk_hw_forward_rate_request } from '../rates/requests.ts';
import { __clk_hw_set_clk, clk_hw_get_flags, clk_hw_get_rate } from '../tree/accessors.ts';

export interface Part {
  readonly hw: ClkHw;
  readonly ops: ClkOps;
}

export interface Parts {
  readonly mux: Part | null;
  readonly rate: Part | null;
  readonly gate: Part | null;
}

/** The named ops that `part` has. It becomes a stand-in for the whole clock only when one of them is first called. */
function delegate(part: Part | null, names: readonly (keyof ClkOps)[]): ClkOps {
  if (!part) return {};
  const forward = (name: keyof ClkOps) => {
    return (whole: ClkHw, ...rest: unknown[]) => {
      __clk_hw_set_clk(part.hw, whole);
      return Reflect.apply(part.ops[name] as () => unknown, part.ops, [part.hw, ...rest]);
    };
  };
  return Object.fromEntries(names.filter((name) => part.ops[name]).map((name) => [name, forward(name)]));
}

/** What the rate part can make of `req` under `parent`, or an errno. */
function offerUnder(whole: ClkHw, { hw, ops }: Part, req: ClkRateRequest, parent: ClkHw | null) {
  const offer = {};
  clk_hw_forward_rate_request(whole, req, parent, offer, req.rate);
  offer.best_parent_hw = parent;
  offer.best_parent_rate = clk_hw_get_rate(parent);
  return (ops.determine_rate ? ops.determine_rate(hw, offer) : callRoundRate(ops, hw, offer)) || offer;
}

/**
 * The mux part is asked about the parents, not the whole clock. With a single input none of its ops has been called,
 * so it stands for nothing yet, and the kernel crashes.
 */
function chooseParentAndRate(whole: ClkHw, mux: Part, rate: Part, req: ClkRateRequest): number {
  req.best_parent_hw = null;
  if (clk_hw_get_flags(whole) & CLK_SET_RATE_NO_REPARENT) {
    const offer = offerUnder(whole, rate, req, clk_hw_get_parent(mux.hw));
    if (typeof offer === 'number') return offer;
    req.rate = offer.rate;
    req.best_parent_hw = offer.best_parent_hw;
    req.best_parent_rate = offer.best_parent_rate;
    return 0;
  }
  let best = 0;
  let leastMiss: Word = Infinity;
  for (let index = 0; index < clk_hw_get_num_parents(mux.hw) && leastMiss > 0; index++) {
    const parent = clk_hw_get_parent_by_index(mux.hw, index);
    if (!parent) continue;
    const offer = offerUnder(whole, rate, req, parent);
    if (typeof offer === 'number') continue;
    const miss = sub(Math.max(offer.rate, req.rate), Math.min(offer.rate, req.rate));
    if (miss >= leastMiss) continue;
    [best, leastMiss] = [offer.rate, miss];
    req.best_parent_hw = parent;
    req.best_parent_rate = offer.best_parent_rate;
  }
  req.rate = best;
  return 0;
}

/** Changes the rate first if the new parent would otherwise drive the output too fast for a moment. */
function setRateAndParent(ops: ClkOps, hw: ClkHw, rate: number, parentRate: number, index: number): number {
  const wouldOvershoot = (ops.recalc_rate?.(hw, parentRate) as number) > rate;
  if (wouldOvershoot) ops.set_rate?.(hw, rate, parentRate);
  ops.set_parent?.(hw, index);
  if (!wouldOvershoot) ops.set_rate?.(hw, rate, parentRate);
  return 0;
}

export function compositeOps({ mux, rate, gate }: Parts): ClkOps {
  const rounds = rate !== null && canRound(rate.ops);
  const ops: ClkOps = {
    ...delegate(mux, ['get_parent', 'set_parent', 'determine_rate']),
    ...delegate(rate, ['recalc_rate', rate?.ops.determine_rate ? 'determine_rate' : 'round_rate']),
    ...delegate(rounds ? rate : null, ['set_rate']),
    ...delegate(gate, ['is_enabled', 'enable', 'disable']),
  };
  if (!mux?.ops.set_parent || !rate) return ops;
  if (rounds && ops.determine_rate) ops.determine_rate = (hw, req) => chooseParentAndRate(hw, mux, rate, req);
  if (rate.ops.set_rate) ops.set_rate_and_parent = (...args) => setRateAndParent(ops, ...args);
  return ops;
}
