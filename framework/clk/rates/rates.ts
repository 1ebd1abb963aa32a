/** The consumer's calls that read, round and set a rate. */
import { checkUlong } from '../../kernel/arguments.ts';
import { EBUSY, EINVAL } from '../../kernel/errno.ts';
import { toLong } from '../../kernel/integers.ts';
import type { Clk } from '../contracts.ts';
import { holders, traceRefusal } from '../debug/blame.ts';
import { consumerCall } from '../debug/calls.ts';
import { whileAwake } from '../gating/power.ts';
import { type Core, consumerOf } from '../tree/core.ts';
import { hold, holderCall, withoutProtection } from './protection.ts';
import { carryOutPlan } from './rate-change.ts';
import { planRate } from './rate-plan.ts';
import { currentAccuracy, currentRate } from './recalc.ts';
import { ask, newRequest, roundRate } from './requests.ts';

export function setRate(core: Core, rate: number): number {
  if (withoutProtection(core, () => roundRate(core, rate)) === core.visibleRate) return 0;
  if (core.protectCount > 0) {
    traceRefusal(core, 'protected', holders);
    return -EBUSY;
  }
  const top = planRate(core, rate);
  if (!top) return -EINVAL;
  return whileAwake(core, () => {
    const error = carryOutPlan(top);
    if (!error) core.requestedRate = rate;
    return error;
  });
}

export function clk_get_rate(clk: Clk | null): number {
  return consumerCall('clk_get_rate', clk, [], ({ core }) => currentRate(core));
}

/** In parts per billion. */
export function clk_get_accuracy(clk: Clk | null): number {
  return clk ? toLong(currentAccuracy(consumerOf(clk).core)) : 0;
}

/** The rate that `clk_set_rate` would aim for, or a negative errno. */
export function clk_round_rate(clk: Clk | null, rate: number): number {
  const wanted = checkUlong(rate, 'rate');
  return holderCall('clk_round_rate', clk, [wanted], (core) => {
    const request = newRequest(core, wanted);
    return ask(core, request) || toLong(request.rate);
  });
}

export function clk_set_rate(clk: Clk | null, rate: number): number {
  const wanted = checkUlong(rate, 'rate');
  return holderCall('clk_set_rate', clk, [wanted], (core) => setRate(core, wanted));
}

/** Sets the rate and then holds it. A hold that the caller already has is not lifted, so it blocks the call. */
export function clk_set_rate_exclusive(clk: Clk | null, rate: number): number {
  const wanted = checkUlong(rate, 'rate');
  return consumerCall(
    'clk_set_rate_exclusive',
    clk,
    [wanted],
    (consumer) => setRate(consumer.core, wanted) || hold(consumer),
  );
}
