/** The second half of a change of rate: announcing the plan, and carrying it out from the top. */
import { EBUSY } from '../../kernel/errno.ts';
import { tracePoints } from '../debug/trace.ts';
import { CLK_OPS_PARENT_ENABLE, CLK_RECALC_NEW_RATES, CLK_SET_RATE_UNGATE } from '../flags.ts';
import { enable, prepare, start, stop } from '../gating/gating.ts';
import { letSleep, wake } from '../gating/power.ts';
import { switchParent } from '../parents/parents.ts';
import type { Core } from '../tree/core.ts';
import { checkNesting, MAX_CLOCK_DEPTH } from '../tree/limits.ts';
import { ABORT_RATE_CHANGE, notify, POST_RATE_CHANGE, PRE_RATE_CHANGE } from './notifiers.ts';
import { planRate } from './rate-plan.ts';
import { rateUnder } from './recalc.ts';

/** The children that `core` has under the plan: those that stay, then the one that comes. Each is looked at late. */
function* plannedChildren(core: Core): Generator<Core> {
  for (const child of core.children) if (!child.plannedParent || child.plannedParent === core) yield child;
  if (core.plannedChild) yield core.plannedChild;
}

/** Sends `event` wherever the rate is to change, and says whether anyone objected. An objection does not end the walk. */
function announce(core: Core, event: number, depth: number): boolean {
  if (core.rate === core.plannedRate) return false;
  checkNesting(core, depth, MAX_CLOCK_DEPTH);
  let vetoed = notify(core, event, core.rate, core.plannedRate) !== 0;
  for (const child of plannedChildren(core)) vetoed = announce(child, event, depth + 1) || vetoed;
  return vetoed;
}

/** Returns whether the driver set the rate along with the parent. */
function moveToPlannedParent(core: Core, parentRate: number): boolean {
  const { ops, hw, plannedParent } = core;
  if (!plannedParent || plannedParent === core.parent) return false;
  switchParent(core, plannedParent, () => {
    if (ops.set_rate_and_parent) ops.set_rate_and_parent(hw, core.plannedRate, parentRate, core.plannedInput);
    else ops.set_parent?.(hw, core.plannedInput);
    return 0;
  });
  return ops.set_rate_and_parent !== undefined;
}

/** Kernel fault (failed_set_rate_reports_success): whatever the driver returns here is dropped. */
function program(core: Core, parent: Core | null, parentRate: number): void {
  const ungated = core.has(CLK_SET_RATE_UNGATE) ? core : null;
  const neededParent = core.has(CLK_OPS_PARENT_ENABLE) ? parent : null;
  prepare(ungated);
  enable(ungated);
  const rateIsSet = moveToPlannedParent(core, parentRate);
  start(neededParent);
  tracePoints().clk_set_rate?.({ point: 'clk_set_rate', clock: core.name, rate: core.plannedRate });
  if (!rateIsSet) core.ops.set_rate?.(core.hw, core.plannedRate, parentRate);
  tracePoints().clk_set_rate_complete?.({ point: 'clk_set_rate_complete', clock: core.name, rate: core.plannedRate });
  core.rate = rateUnder(core, parentRate);
  stop(ungated);
  stop(neededParent);
}

function apply(core: Core, depth: number): void {
  checkNesting(core, depth, MAX_CLOCK_DEPTH);
  const before = core.rate;
  const parent = core.plannedParent ?? core.parent;
  const parentRate = parent?.rate ?? 0;
  if (wake(core)) return;
  program(core, parent, parentRate);
  if (core.rate !== before) notify(core, POST_RATE_CHANGE, before, core.rate);
  if (core.has(CLK_RECALC_NEW_RATES)) planRate(core, core.plannedRate);
  for (const child of plannedChildren(core)) apply(child, depth + 1);
  letSleep(core);
}

/** Carries out the plan that starts at `top`, unless a notifier vetoes it. */
export function carryOutPlan(top: Core): number {
  if (announce(top, PRE_RATE_CHANGE, 1)) {
    announce(top, ABORT_RATE_CHANGE, 1);
    return -EBUSY;
  }
  apply(top, 1);
  return 0;
}
