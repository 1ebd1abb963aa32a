/** Rate protection, and the exclusive holds through which consumers ask for it. */

import { WARN } from '../../kernel/printk.ts';
import type { Clk } from '../contracts.ts';
import { type CallArgs, consumerCall } from '../debug/calls.ts';
import type { Consumer, Core } from '../tree/core.ts';
import { alive } from '../tree/lifetime.ts';

/** Only a clock's first count reaches its parent. */
export function protect(core: Core): void {
  if (core.protectCount++ === 0 && core.parent) protect(alive(core.parent));
}

export function unprotect(core: Core): void {
  if (WARN(core.protectCount === 0, `${core.name} already unprotected`)) return;
  if (--core.protectCount === 0 && core.parent) unprotect(alive(core.parent));
}

/** Does `work` as though nobody protected `core`. */
export function withoutProtection<T>(core: Core, work: () => T): T {
  const count = core.protectCount;
  if (count === 0) return work();
  core.protectCount = 1;
  unprotect(core);
  const result = work();
  protect(core);
  core.protectCount = count;
  return result;
}

/** Does `work` with one of the consumer's own holds lifted: a holder may change its clock, unless it holds it twice. */
export function asHolder(consumer: Consumer, work: (core: Core) => number): number {
  if (consumer.exclusiveCount > 0) unprotect(consumer.core);
  const result = work(consumer.core);
  if (consumer.exclusiveCount > 0) protect(consumer.core);
  return result;
}

/** A consumer's call that its own hold does not block. */
export function holderCall(call: string, clk: Clk | null, args: CallArgs, work: (core: Core) => number): number {
  return consumerCall(call, clk, args, (consumer) => asHolder(consumer, work));
}

/** Drops the holds of a consumer that was put without giving them back. */
export function dropLeakedHolds(consumer: Consumer): void {
  const { core, exclusiveCount } = consumer;
  if (!WARN(exclusiveCount > 0, `${consumer} is put while it holds the rate`)) return;
  // The count is unsigned, and wraps if unbalanced calls have already taken some of the holds.
  core.protectCount = (core.protectCount - (exclusiveCount - 1)) >>> 0;
  unprotect(core);
  consumer.exclusiveCount = 0;
}

export function hold(consumer: Consumer): number {
  protect(consumer.core);
  consumer.exclusiveCount++;
  return 0;
}

export function clk_rate_exclusive_get(clk: Clk | null): number {
  return consumerCall('clk_rate_exclusive_get', clk, [], hold);
}

export function clk_rate_exclusive_put(clk: Clk | null): void {
  consumerCall('clk_rate_exclusive_put', clk, [], (consumer) => {
    if (WARN(consumer.exclusiveCount === 0, `${consumer} does not hold the rate`)) return 0;
    unprotect(consumer.core);
    consumer.exclusiveCount--;
    return 0;
  });
}
