/** Marks in the trace where each call from outside begins and ends, so that the events between can be told as its story. */

import type { Clk } from '../contracts.ts';
import { type Consumer, type Core, consumerOf } from '../tree/core.ts';
import { identify } from './blame.ts';
import { tracePoints } from './trace.ts';
import type { CallFields } from './trace-events.ts';

export type CallArgs = CallFields['args'];

/** A call that throws has no `call_done`. */
export function tracedCall(
  call: string,
  core: Core | null,
  consumer: Consumer | null,
  args: CallArgs,
  work: () => number,
) {
  const points = tracePoints();
  if (!points.call_start && !points.call_done) return work();
  const fields = { call, clock: core?.name ?? '', consumer: consumer && identify(consumer), args };
  points.call_start?.({ point: 'call_start', ...fields });
  const result = work();
  points.call_done?.({ point: 'call_done', ...fields, result });
  return result;
}

/** A call on a consumer's handle. A null handle is an optional clock that is absent, and every call on it gives 0. */
export function consumerCall(
  call: string,
  clk: Clk | null,
  args: CallArgs,
  work: (consumer: Consumer) => number,
): number {
  if (!clk) return 0;
  const consumer = consumerOf(clk);
  return tracedCall(call, consumer.core, consumer, args, () => work(consumer));
}
