/** A proposal, in no kernel: a driver that knows the consequences may gate a critical clock, and restore it. */
import { WARN } from '../../kernel/printk.ts';
import type { Clk } from '../contracts.ts';
import { consumerCall } from '../debug/calls.ts';
import { CLK_IS_CRITICAL } from '../flags.ts';
import { clk_disable, clk_enable } from './consumer-gating.ts';
import { disable, enable } from './gating.ts';

/**
 * Gives up the enable count that the framework holds on a critical clock, which gates it unless a consumer has it
 * enabled too. On any other clock it is `clk_disable`.
 */
export function clk_disable_critical(clk: Clk | null): void {
  consumerCall('clk_disable_critical', clk, [], ({ core }) => {
    if (!core.has(CLK_IS_CRITICAL)) {
      clk_disable(clk);
    } else if (!WARN(core.criticalHoldLifted, `critical ${core.name} already disabled`)) {
      core.criticalHoldLifted = true;
      disable(core);
    }
    return 0;
  });
}

/** Undoes `clk_disable_critical`. On a clock that is not critical it is `clk_enable`. */
export function clk_enable_critical(clk: Clk | null): number {
  return consumerCall('clk_enable_critical', clk, [], ({ core }) => {
    if (!core.has(CLK_IS_CRITICAL)) return clk_enable(clk);
    const error = core.criticalHoldLifted ? enable(core) : 0;
    if (!error) core.criticalHoldLifted = false;
    return error;
  });
}
