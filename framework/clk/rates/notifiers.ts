import { EINVAL, ENOENT } from '../../kernel/errno.ts';
import { NOTIFY_DONE, NOTIFY_STOP_MASK, type NotifierBlock, NotifierChain } from '../../kernel/notifier.ts';
import { oops } from '../../kernel/oops.ts';
import type { Clk, ClkNotifierData } from '../contracts.ts';
import { identify } from '../debug/blame.ts';
import { tracePoints } from '../debug/trace.ts';
import { type Core, consumerOf } from '../tree/core.ts';

export const PRE_RATE_CHANGE = 1 << 0;
export const POST_RATE_CHANGE = 1 << 1;
export const ABORT_RATE_CHANGE = 1 << 2;

export type ClkNotifierBlock = NotifierBlock<ClkNotifierData>;

/** Tells each listening handle, newest first. Returns the answer of the one that said stop, or `NOTIFY_DONE`. */
export function notify(core: Core, event: number, old_rate: number, new_rate: number): number {
  if (core.notifierCount === 0 || !core.listeners) return NOTIFY_DONE;
  for (const [clk, chain] of [...core.listeners].reverse()) {
    if (clk.freedBy) oops(`use after ${clk.freedBy}: a notifier is still registered on ${clk}`);
    const result = chain.call(event, { clk, old_rate, new_rate });
    const clock = core.name;
    tracePoints().notified?.({ point: 'notified', clock, consumer: identify(clk), event, old_rate, new_rate, result });
    if (result & NOTIFY_STOP_MASK) return result;
  }
  return NOTIFY_DONE;
}

// Both calls move the count even when they fail, as in the kernel, and a count of 0 silences the clock.

export function clk_notifier_register(clk: Clk | null, nb: ClkNotifierBlock | null): number {
  if (!clk || !nb) return -EINVAL;
  const consumer = consumerOf(clk);
  const { core } = consumer;
  core.listeners ??= new Map();
  const chain = core.listeners.get(consumer) ?? new NotifierChain();
  core.listeners.set(consumer, chain);
  core.notifierCount++;
  return chain.register(nb);
}

export function clk_notifier_unregister(clk: Clk | null, nb: ClkNotifierBlock | null): number {
  if (!clk || !nb) return -EINVAL;
  const consumer = consumerOf(clk);
  const { core } = consumer;
  const chain = core.listeners?.get(consumer);
  if (!chain) return -ENOENT;
  const error = chain.unregister(nb);
  core.notifierCount--;
  if (chain.isEmpty) core.listeners?.delete(consumer);
  return error;
}
