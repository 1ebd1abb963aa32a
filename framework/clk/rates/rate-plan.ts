/** The first half of a change of rate: deciding what each clock is to become. No hardware changes here. */
import { limiters, preparers, traceRefusal } from '../debug/blame.ts';
import { CLK_SET_PARENT_GATE, CLK_SET_RATE_PARENT } from '../flags.ts';
import { inputIndexOf } from '../parents/inputs.ts';
import type { Core } from '../tree/core.ts';
import { registry } from '../tree/registry.ts';
import { rateUnder } from './recalc.ts';
import { ask, askers, canRound, limitsOf, newRequest } from './requests.ts';

/** Kernel fault (sibling_rate_moves): the clocks below just follow. Nobody asks whether they can bear the change. */
function record(core: Core, rate: number, parent: Core | null, input: number): void {
  core.plannedRate = rate;
  core.plannedParent = parent;
  core.plannedInput = input;
  core.plannedChild = null;
  if (parent && parent !== core.parent) parent.plannedChild = core;
  for (let child = core.children.newest; child; child = child.olderSibling) {
    record(child, rateUnder(child, rate), null, 0);
  }
}

function planParent(core: Core, parent: Core, rate: number): Core | null {
  askers().push(core);
  try {
    return planRate(parent, rate);
  } finally {
    askers().pop();
  }
}

function planPassThrough(core: Core, rate: number): Core | null {
  const { parent } = core;
  if (!parent || !core.has(CLK_SET_RATE_PARENT)) {
    core.plannedRate = core.rate;
    traceRefusal(core, 'fixed-rate');
    return null;
  }
  const top = planParent(core, parent, rate);
  record(core, parent.plannedRate, parent, 0);
  return top;
}

/** Plans for `core` to run at about `rate`. Returns the highest clock that has to change, or null if it cannot be done. */
export function planRate(core: Core, rate: number): Core | null {
  if (!canRound(core.ops)) return planPassThrough(core, rate);

  const { min_rate, max_rate } = limitsOf(core);
  const request = newRequest(core, rate);
  if (ask(core, request, true) < 0) return null;
  const { rate: rounded, best_parent_hw, best_parent_rate } = request;
  if (rounded < min_rate || rounded > max_rate) {
    traceRefusal(core, 'out-of-range', () => limiters(core, (own) => rounded < own.minRate || rounded > own.maxRate));
    return null;
  }

  const parent = (best_parent_hw && registry().byHw.get(best_parent_hw)) ?? null;
  if (parent !== core.parent && core.has(CLK_SET_PARENT_GATE) && core.prepareCount > 0) {
    traceRefusal(core, 'prepared', preparers);
    return null;
  }
  const input = parent && core.inputs.length > 1 ? inputIndexOf(core, parent) : 0;
  if (input < 0) {
    traceRefusal(core, 'not-an-input');
    return null;
  }

  const movesParent = parent && core.has(CLK_SET_RATE_PARENT) && best_parent_rate !== parent.rate;
  const top = movesParent ? planParent(core, parent, best_parent_rate) : core;
  record(core, rounded, parent, input);
  return top;
}
