/** The consumer's calls that start and stop a clock. */
import { type ErrPtr, IS_ERR } from '../../kernel/err-ptr.ts';
import type { Clk } from '../contracts.ts';
import { consumerCall } from '../debug/calls.ts';
import { type Core, consumerOf } from '../tree/core.ts';
import { disable, enable, prepare, unprepare } from './gating.ts';

type Count = 'prepareCount' | 'enableCount';

function take(call: string, clk: Clk | null, count: Count, act: (core: Core) => number): number {
  return consumerCall(call, clk, [], (consumer) => {
    const error = act(consumer.core);
    if (!error) consumer[count]++;
    return error;
  });
}

/** An error pointer is passed over, so that a driver's error path need not check what it got. */
function giveBack(call: string, clk: Clk | ErrPtr | null, count: Count, act: (core: Core) => void): void {
  if (IS_ERR(clk)) return;
  consumerCall(call, clk, [], (consumer) => {
    act(consumer.core);
    consumer[count] = Math.max(0, consumer[count] - 1);
    return 0;
  });
}

export function clk_prepare(clk: Clk | null): number {
  return take('clk_prepare', clk, 'prepareCount', prepare);
}

export function clk_unprepare(clk: Clk | ErrPtr | null): void {
  giveBack('clk_unprepare', clk, 'prepareCount', unprepare);
}

export function clk_enable(clk: Clk | null): number {
  return take('clk_enable', clk, 'enableCount', enable);
}

export function clk_disable(clk: Clk | ErrPtr | null): void {
  giveBack('clk_disable', clk, 'enableCount', disable);
}

export function clk_prepare_enable(clk: Clk | null): number {
  return consumerCall('clk_prepare_enable', clk, [], () => {
    const unprepared = clk_prepare(clk);
    if (unprepared) return unprepared;
    const error = clk_enable(clk);
    if (error) clk_unprepare(clk);
    return error;
  });
}

export function clk_disable_unprepare(clk: Clk | ErrPtr | null): void {
  if (IS_ERR(clk)) return;
  consumerCall('clk_disable_unprepare', clk, [], () => {
    clk_disable(clk);
    clk_unprepare(clk);
    return 0;
  });
}

export function clk_is_enabled_when_prepared(clk: Clk | null): boolean {
  if (!clk) return false;
  const { ops } = consumerOf(clk).core;
  return !(ops.enable && ops.disable);
}
