/** Rate requests: asking a clock what it would do, without changing anything. */

import { checkUlong } from '../../kernel/arguments.ts';
import { clamp, toInt, toLong } from '../../kernel/integers.ts';
import { printk, WARN } from '../../kernel/printk.ts';
import { kernelState } from '../../kernel/state.ts';
import type { ClkHw, ClkOps, ClkRateRequest } from '../contracts.ts';
import { holders, limiters } from '../debug/blame.ts';
import { tracePoints } from '../debug/trace.ts';
import type { RequestFields } from '../debug/trace-events.ts';
import { CLK_SET_RATE_PARENT } from '../flags.ts';
import { canHaveParent } from '../parents/inputs.ts';
import type { Core } from '../tree/core.ts';
import { alive } from '../tree/lifetime.ts';
import { checkNesting, MAX_REQUEST_DEPTH } from '../tree/limits.ts';
import { coreOf, registry } from '../tree/registry.ts';

/** The clocks that are waiting for an answer from another, outermost first. */
export const askers = kernelState<Core[]>(() => []);

/** The provider's limits and every consumer's, taken together. They can cross. */
export function limitsOf(core: Core): { min_rate: number; max_rate: number } {
  let { minRate: min_rate, maxRate: max_rate } = core;
  for (const consumer of core.consumers) {
    min_rate = Math.max(min_rate, consumer.minRate);
    max_rate = Math.min(max_rate, consumer.maxRate);
  }
  return { min_rate, max_rate };
}

export function newRequest(core: Core, rate: number): ClkRateRequest {
  const { min_rate, max_rate } = limitsOf(core);
  const parent = alive(core.parent);
  return { rate, min_rate, max_rate, best_parent_rate: parent?.rate ?? 0, best_parent_hw: parent?.hw ?? null };
}

/** A request for `parent` that keeps to the limits of `original` as well as to its own. */
export function forwardedRequest(original: ClkRateRequest, parent: Core, rate: number): ClkRateRequest {
  const request = newRequest(parent, rate);
  request.min_rate = Math.max(request.min_rate, original.min_rate);
  request.max_rate = Math.min(request.max_rate, original.max_rate);
  return request;
}

export function canRound({ determine_rate, round_rate }: ClkOps): boolean {
  return Boolean(determine_rate ?? round_rate);
}

/** Puts a request to a driver through its `round_rate` op, whose result is a `long`: a rate or an errno. */
export function callRoundRate(ops: ClkOps, hw: ClkHw, request: ClkRateRequest): number {
  const parentRate = { value: request.best_parent_rate };
  const result = ops.round_rate?.(hw, request.rate, parentRate) as number;
  request.best_parent_rate = parentRate.value;
  if (result < 0 || toLong(coreOf(hw).checked(result, 'the round_rate result')) < 0) return toInt(result);
  request.rate = result;
  return 0;
}

function clampToLimits(core: Core, request: ClkRateRequest): void {
  const { rate, min_rate, max_rate } = request;
  if (min_rate === 0 && max_rate === 0) {
    // The kernel takes these limits for a request that its driver forgot to initialise.
    printk(`${core.name}: clk_rate_request has no min or max rate`);
    return;
  }
  const to = clamp(rate, min_rate, max_rate);
  request.rate = to;
  const report = tracePoints().rate_clamped;
  if (to === rate || !report) return;
  const limit = to < rate ? 'max' : 'min';
  const owners = askers().flatMap((asker) => limiters(asker, (limits) => limits[`${limit}Rate`] === to).slice(0, 1));
  report({ point: 'rate_clamped', clock: core.name, rate, to, limit, by: owners.at(-1) ?? null });
}

function answer(core: Core, request: ClkRateRequest): number {
  const { ops, hw } = core;
  if (!canRound(ops)) {
    if (core.has(CLK_SET_RATE_PARENT)) return passOn(core, request);
    request.rate = core.rate;
    return 0;
  }
  clampToLimits(core, request);
  if (core.protectCount > 0) {
    request.rate = core.rate;
    tracePoints().rate_held?.({ point: 'rate_held', clock: core.name, rate: core.rate, by: holders(core) });
    return 0;
  }
  const error = ops.determine_rate ? ops.determine_rate(hw, request) : callRoundRate(ops, hw, request);
  if (error) return error;
  core.checked(request.rate, 'the rounded rate');
  core.checked(request.best_parent_rate, 'the best parent rate');
  return 0;
}

/** Lets the present parent answer for a clock that has no say in its rate. With no parent the answer is 0 Hz. */
export function passOn({ parent }: Core, request: ClkRateRequest): number {
  let rate = 0;
  if (parent) {
    const forwarded = forwardedRequest(request, parent, request.rate);
    const error = ask(parent, forwarded);
    if (error) return error;
    rate = forwarded.rate;
  }
  request.rate = request.best_parent_rate = rate;
  return 0;
}

function describe(request: ClkRateRequest, planning: boolean): RequestFields {
  const { rate, min_rate: min, max_rate: max, best_parent_hw: hw, best_parent_rate: parent_rate } = request;
  const parent = (hw && registry().byHw.get(hw)?.name) ?? null;
  return { asker: askers().at(-1)?.name ?? null, planning, rate, min, max, parent, parent_rate };
}

/** Has `core` fill in `request` with the nearest that it can do. */
export function ask(core: Core, request: ClkRateRequest, planning = false): number {
  const waiting = askers();
  const points = tracePoints();
  const clock = core.name;
  checkNesting(core, waiting.length + 1, MAX_REQUEST_DEPTH);
  points.clk_rate_request_start?.({ point: 'clk_rate_request_start', clock, ...describe(request, planning) });
  waiting.push(core);
  let error: number;
  try {
    error = answer(core, request);
  } finally {
    waiting.pop();
  }
  points.clk_rate_request_done?.({ point: 'clk_rate_request_done', clock, error, ...describe(request, planning) });
  return error;
}

/** The rate that `core` would give, or 0 if it refuses. */
export function roundRate(core: Core, rate: number): number {
  const request = newRequest(core, rate);
  return ask(core, request) ? 0 : request.rate;
}

export function clk_hw_round_rate(hw: ClkHw | null, rate: number): number {
  return roundRate(coreOf(hw), checkUlong(rate, 'rate'));
}

export function __clk_determine_rate(hw: ClkHw | null, req: ClkRateRequest): number {
  if (hw) return ask(coreOf(hw), req);
  req.rate = 0;
  return 0;
}

/** From kernels later than 6.12. A `determine_rate` op that takes any request as it stands. */
export function clk_determine_rate_noop(_hw: ClkHw, _req: ClkRateRequest): number {
  return 0;
}

/** A call that warns leaves the request as it was. One that started as `{}` is all zeros. */
function leave(req: Partial<ClkRateRequest>): void {
  Object.assign(req, { rate: 0, min_rate: 0, max_rate: 0, best_parent_rate: 0, best_parent_hw: null, ...req });
}

/** Fills in `req`, which may start as `{}`. */
export function clk_hw_init_rate_request(
  hw: ClkHw | null,
  req: Partial<ClkRateRequest>,
  rate: number,
): asserts req is ClkRateRequest {
  if (WARN(!hw, 'a rate request for no clock')) leave(req);
  else Object.assign(req, newRequest(coreOf(hw), checkUlong(rate, 'rate')));
}

/** Fills in `req`, which may start as `{}`, as a request to `parent` that inherits the limits of `old_req`. */
export function clk_hw_forward_rate_request(
  hw: ClkHw,
  old_req: ClkRateRequest,
  parent: ClkHw | null,
  req: Partial<ClkRateRequest>,
  parent_rate: number,
): asserts req is ClkRateRequest {
  const core = coreOf(hw);
  if (parent && canHaveParent(core, coreOf(parent))) {
    Object.assign(req, forwardedRequest(old_req, coreOf(parent), checkUlong(parent_rate, 'parent_rate')));
  } else {
    WARN(true, `${core.name} forwards a rate request to a clock that is not one of its parents`);
    leave(req);
  }
}
