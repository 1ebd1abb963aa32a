/** The limits that consumers and providers put on a rate. */
import { checkUlong } from '../../kernel/arguments.ts';
import { EINVAL } from '../../kernel/errno.ts';
import { clamp, formatUlong, ULONG_MAX } from '../../kernel/integers.ts';
import { printk } from '../../kernel/printk.ts';
import type { Clk, ClkHw } from '../contracts.ts';
import { limiters, traceRefusal } from '../debug/blame.ts';
import { consumerCall, tracedCall } from '../debug/calls.ts';
import { tracePoints } from '../debug/trace.ts';
import { CLK_GET_RATE_NOCACHE } from '../flags.ts';
import type { Consumer } from '../tree/core.ts';
import { coreOf } from '../tree/registry.ts';
import { asHolder } from './protection.ts';
import { setRate } from './rates.ts';
import { currentRate } from './recalc.ts';
import { limitsOf } from './requests.ts';

function applyRange(consumer: Consumer, min: number, max: number): number {
  const { core, minRate, maxRate } = consumer;
  consumer.minRate = min;
  consumer.maxRate = max;
  // Kernel fault (disjoint_parent_and_child_ranges): only this clock's limits are compared, not those above or below.
  const limits = limitsOf(core);
  if (min > limits.max_rate || max < limits.min_rate) {
    traceRefusal(core, 'disjoint-range', () => limiters(core, (other) => min > other.maxRate || max < other.minRate));
    // Kernel fault (refused_range_stays): the refused limits are left in force.
    return -EINVAL;
  }
  const wanted = core.has(CLK_GET_RATE_NOCACHE) ? currentRate(core) : core.requestedRate;
  const error = setRate(core, clamp(wanted, min, max));
  if (error) {
    consumer.minRate = minRate;
    consumer.maxRate = maxRate;
  }
  return error;
}

export function setRange(consumer: Consumer, min: number, max: number): number {
  tracePoints().clk_set_rate_range?.({ point: 'clk_set_rate_range', clock: consumer.core.name, min, max });
  if (min > max) {
    printk(`${consumer}: invalid range [${formatUlong(min)}, ${formatUlong(max)}]`);
    return -EINVAL;
  }
  return asHolder(consumer, () => applyRange(consumer, min, max));
}

export function clk_set_rate_range(clk: Clk | null, min: number, max: number): number {
  const [low, high] = [checkUlong(min, 'min'), checkUlong(max, 'max')];
  return consumerCall('clk_set_rate_range', clk, [low, high], (consumer) => setRange(consumer, low, high));
}

export function clk_set_min_rate(clk: Clk | null, rate: number): number {
  const min = checkUlong(rate, 'rate');
  return consumerCall('clk_set_min_rate', clk, [min], (consumer) => {
    tracePoints().clk_set_min_rate?.({ point: 'clk_set_min_rate', clock: consumer.core.name, rate: min });
    return setRange(consumer, min, consumer.maxRate);
  });
}

export function clk_set_max_rate(clk: Clk | null, rate: number): number {
  const max = checkUlong(rate, 'rate');
  return consumerCall('clk_set_max_rate', clk, [max], (consumer) => {
    tracePoints().clk_set_max_rate?.({ point: 'clk_set_max_rate', clock: consumer.core.name, rate: max });
    return setRange(consumer, consumer.minRate, max);
  });
}

export function clk_drop_range(clk: Clk | null): number {
  return consumerCall('clk_drop_range', clk, [], (consumer) => setRange(consumer, 0, ULONG_MAX));
}

/** Sets the provider's own limits. The rate stays as it is until it is next set. */
export function clk_hw_set_rate_range(hw: ClkHw, min_rate: number, max_rate: number): void {
  const core = coreOf(hw);
  const range = [checkUlong(min_rate, 'min_rate'), checkUlong(max_rate, 'max_rate')] as const;
  tracedCall('clk_hw_set_rate_range', core, null, range, () => {
    [core.minRate, core.maxRate] = range;
    return 0;
  });
}

/** The provider's limits and every consumer's, taken together. */
export function clk_hw_get_rate_range(hw: ClkHw): { min_rate: number; max_rate: number } {
  return limitsOf(coreOf(hw));
}
