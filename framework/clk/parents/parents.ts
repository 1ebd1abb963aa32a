/** Changing a clock's parent. */
import { EBUSY, EPERM } from '../../kernel/errno.ts';
import { NOTIFY_DONE } from '../../kernel/notifier.ts';
import type { Clk, ClkHw } from '../contracts.ts';
import { holders, preparers, traceRefusal } from '../debug/blame.ts';
import { tracedCall } from '../debug/calls.ts';
import { tracePoints } from '../debug/trace.ts';
import { CLK_OPS_PARENT_ENABLE, CLK_SET_PARENT_GATE } from '../flags.ts';
import { disable, enable, start, stop } from '../gating/gating.ts';
import { whileAwake } from '../gating/power.ts';
import { ABORT_RATE_CHANGE, notify, POST_RATE_CHANGE, PRE_RATE_CHANGE } from '../rates/notifiers.ts';
import { holderCall } from '../rates/protection.ts';
import { rateUnder, refreshAccuracies, resetRates } from '../rates/recalc.ts';
import { type Core, consumerOf } from '../tree/core.ts';
import { coreOf } from '../tree/registry.ts';
import { placeAsRoot, placeUnder } from '../tree/tree.ts';
import { inputIndexOf } from './inputs.ts';

/** Moves `core` in the tree. If it is prepared, it and both parents run until `finishHandover`. Errors are dropped. */
export function startHandover(core: Core, parent: Core | null): void {
  if (core.has(CLK_OPS_PARENT_ENABLE)) {
    start(core.parent);
    start(parent);
  }
  if (core.prepareCount > 0) {
    start(parent);
    enable(core);
  }
  placeUnder(core, parent);
}

export function finishHandover(core: Core, kept: Core | null, left: Core | null): void {
  if (core.prepareCount > 0) {
    disable(core);
    stop(left);
  }
  if (core.has(CLK_OPS_PARENT_ENABLE)) {
    stop(kept);
    stop(left);
  }
}

/** Moves `core` to `parent` around `program`, which sets the hardware, and back again if that fails. */
export function switchParent(core: Core, parent: Core | null, program: () => number): number {
  const { name: clock, parent: previous, orphan: wasOrphan } = core;
  const name = parent?.name ?? null;
  startHandover(core, parent);
  tracePoints().clk_set_parent?.({ point: 'clk_set_parent', clock, parent: name });
  const error = program();
  tracePoints().clk_set_parent_complete?.({ point: 'clk_set_parent_complete', clock, parent: name });
  if (!error) {
    finishHandover(core, parent, previous);
    return 0;
  }
  if (previous || wasOrphan) placeUnder(core, previous);
  else placeAsRoot(core);
  finishHandover(core, previous, parent);
  return error;
}

/** Tells the subtree's notifiers the rates that would follow from `parentRate`, up to the first that objects. */
function seekConsent(core: Core, parentRate: number): number {
  const rate = rateUnder(core, parentRate);
  let veto = notify(core, PRE_RATE_CHANGE, core.rate, rate);
  for (let child = core.children.newest; child && veto === NOTIFY_DONE; child = child.olderSibling) {
    veto = seekConsent(child, rate);
  }
  return veto;
}

function refusalToMove(core: Core): number {
  if (core.inputs.length > 1 && !core.ops.set_parent) {
    traceRefusal(core, 'fixed-parent');
    return -EPERM;
  }
  if (core.has(CLK_SET_PARENT_GATE) && core.prepareCount > 0) traceRefusal(core, 'prepared', preparers);
  else if (core.protectCount > 0) traceRefusal(core, 'protected', holders);
  else return 0;
  return -EBUSY;
}

export function setParent(core: Core, parent: Core | null): number {
  if (core.parent === parent) return 0;
  const refusal = refusalToMove(core);
  if (refusal) return refusal;
  const input = parent ? inputIndexOf(core, parent) : 0;
  if (input < 0) {
    traceRefusal(core, 'not-an-input');
    return input;
  }
  const parentRate = parent?.rate ?? 0;
  return whileAwake(core, () => {
    // Kernel fault (vetoed_reparent_returns_positive): the notifier's own answer is returned, and no abort is sent.
    const veto = seekConsent(core, parentRate);
    if (veto) return veto;
    // Kernel fault (reparent_leaves_range): the new rate is not held against the clock's limits.
    const error = switchParent(core, parent, () => (parent && core.ops.set_parent?.(core.hw, input)) ?? 0);
    resetRates(core, error ? ABORT_RATE_CHANGE : POST_RATE_CHANGE);
    if (!error) refreshAccuracies(core);
    return error;
  });
}

/** With a null `parent` the clock becomes an orphan. */
export function clk_set_parent(clk: Clk | null, parent: Clk | null): number {
  const target = clk && parent ? consumerOf(parent).core : null;
  return holderCall('clk_set_parent', clk, [target?.name ?? null], (core) => setParent(core, target));
}

export function clk_hw_set_parent(hw: ClkHw, parent: ClkHw): number {
  const [core, target] = [coreOf(hw), coreOf(parent)];
  return tracedCall('clk_hw_set_parent', core, null, [target.name], () => setParent(core, target));
}

/** Tells the framework that the hardware has changed parent by itself. No count moves and no op is asked. */
export function clk_hw_reparent(hw: ClkHw | null, new_parent: ClkHw | null): void {
  if (!hw) return;
  const [core, parent] = [coreOf(hw), new_parent && coreOf(new_parent)];
  tracedCall('clk_hw_reparent', core, null, [parent?.name ?? null], () => {
    placeUnder(core, parent);
    refreshAccuracies(core);
    resetRates(core, POST_RATE_CHANGE);
    return 0;
  });
}
