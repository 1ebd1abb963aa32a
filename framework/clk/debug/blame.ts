/** Works out whose limit or hold decided a call, for those who trace it. */

import { CLK_SET_RATE_GATE } from '../flags.ts';
import type { Consumer, Core } from '../tree/core.ts';
import { tracePoints } from './trace.ts';
import type { ConsumerId, Party, RefusalReason } from './trace-events.ts';

interface Limits {
  readonly minRate: number;
  readonly maxRate: number;
}

export function identify(consumer: Consumer): ConsumerId {
  return { dev_id: consumer.devId, con_id: consumer.conId, provider: consumer.core.hw.clk === consumer };
}

function parties(core: Core, itself: boolean, takesPart: (consumer: Consumer) => boolean): Party[] {
  const consumers = [...core.consumers].reverse().filter(takesPart).map(identify);
  return [...(itself ? [null] : []), ...consumers].map((consumer) => ({ clock: core.name, consumer }));
}

/** Those whose limits on `core` pass `test`. */
export function limiters(core: Core, test: (limits: Limits) => boolean): Party[] {
  return parties(core, test(core), test);
}

/** Those whose holds, on `core` or below it, protect its rate. */
export function holders(core: Core): Party[] {
  if (core.protectCount === 0) return [];
  const gated = core.has(CLK_SET_RATE_GATE) && core.prepareCount > 0;
  const own = parties(core, gated, (consumer) => consumer.exclusiveCount > 0);
  return own.concat([...core.children].flatMap(holders));
}

/** Those who have `core` itself prepared. */
export function preparers(core: Core): Party[] {
  return parties(core, false, (consumer) => consumer.prepareCount > 0);
}

export function traceRefusal(core: Core, reason: RefusalReason, blame?: (core: Core) => Party[]): void {
  tracePoints().refused?.({ point: 'refused', clock: core.name, reason, by: blame?.(core) ?? [] });
}
