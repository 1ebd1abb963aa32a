/** Handing out consumers' handles, and taking them back. */
import { dev_name } from '../../device/index.ts';
import { type ErrPtr, IS_ERR, IS_ERR_OR_NULL } from '../../kernel/err-ptr.ts';
import { ULONG_MAX } from '../../kernel/integers.ts';
import { WARN_ONCE } from '../../kernel/printk.ts';
import { addResident, removeResident } from '../../kernel/state.ts';
import type { Clk, ClkHw } from '../contracts.ts';
import { consumerCall } from '../debug/calls.ts';
import { dropLeakedHolds } from '../rates/protection.ts';
import { setRange } from '../rates/ranges.ts';
import { Consumer, consumerOf } from './core.ts';
import { freeHandle } from './lifetime.ts';
import { coreOf } from './registry.ts';

function newHandle(hw: ClkHw, devId: string | null, conId: string | null): Clk {
  const consumer = new Consumer(coreOf(hw), devId, conId);
  addResident(consumer, () => String(consumer));
  return consumer;
}

/** A new handle on what a lookup found. An error or null passes through. */
export function handleOn(hw: ClkHw | ErrPtr | null, devId: string | null, conId: string | null): Clk | ErrPtr | null {
  return hw && (IS_ERR(hw) ? hw : newHandle(hw, devId, conId));
}

/** A new handle, to be given back with `clk_put`. */
export function clk_hw_get_clk(hw: ClkHw, con_id: string | null): Clk {
  const { dev } = coreOf(hw);
  return newHandle(hw, dev && dev_name(dev), con_id);
}

function put(consumer: Consumer): number {
  dropLeakedHolds(consumer);
  consumer.core.consumers.delete(consumer);
  removeResident(consumer);
  if (consumer.minRate > 0 || consumer.maxRate < ULONG_MAX) setRange(consumer, 0, ULONG_MAX);
  freeHandle(consumer, 'clk_put');
  return 0;
}

/** The handle's range and holds end with it. Its prepare and enable counts do not. */
export function clk_put(clk: Clk | ErrPtr | null): void {
  if (IS_ERR(clk)) WARN_ONCE(true, 'clk_put of an error pointer');
  else consumerCall('clk_put', clk, [], put);
}

/** Whether two handles lead to the same clock. */
export function clk_is_match(p: Clk | ErrPtr | null, q: Clk | ErrPtr | null): boolean {
  return p === q || (!IS_ERR_OR_NULL(p) && !IS_ERR_OR_NULL(q) && consumerOf(p).core === consumerOf(q).core);
}
