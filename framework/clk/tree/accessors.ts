/** What a provider may read of a registered clock. */
import type { Device } from '../../device/index.ts';
import type { DeviceNode } from '../../of/index.ts';
import type { Clk, ClkHw } from '../contracts.ts';
import { CLK_SET_RATE_PARENT } from '../flags.ts';
import { isEnabled, isPrepared } from '../gating/gating.ts';
import { consumerOf } from './core.ts';
import { coreNamed, coreOf, registry } from './registry.ts';

export function clk_hw_get_name(hw: ClkHw): string {
  return coreOf(hw).name;
}

export function clk_hw_get_flags(hw: ClkHw): number {
  return coreOf(hw).flags;
}

export function clk_hw_can_set_rate_parent(hw: ClkHw): boolean {
  return coreOf(hw).has(CLK_SET_RATE_PARENT);
}

/** The cached rate: 0 while the clock waits for its parent, and for a `clk_hw` that is not registered. */
export function clk_hw_get_rate(hw: ClkHw | null): number {
  return hw && !registry().byHw.has(hw) ? 0 : coreOf(hw).visibleRate;
}

export function clk_hw_is_prepared(hw: ClkHw): boolean {
  return isPrepared(coreOf(hw));
}

export function clk_hw_is_enabled(hw: ClkHw): boolean {
  return isEnabled(coreOf(hw));
}

export function clk_hw_rate_is_protected(hw: ClkHw): boolean {
  return coreOf(hw).protectCount > 0;
}

/** From kernels later than 6.12. */
export function clk_hw_get_dev(hw: ClkHw): Device | null {
  return coreOf(hw).dev;
}

/** From kernels later than 6.12. */
export function clk_hw_get_of_node(hw: ClkHw): DeviceNode | null {
  return coreOf(hw).node;
}

export function __clk_get_name(clk: Clk): string;
export function __clk_get_name(clk: Clk | null | undefined): string | null;
export function __clk_get_name(clk: Clk | null | undefined): string | null {
  return clk ? consumerOf(clk).core.name : null;
}

export function __clk_get_hw(clk: Clk): ClkHw;
export function __clk_get_hw(clk: Clk | null | undefined): ClkHw | null;
export function __clk_get_hw(clk: Clk | null | undefined): ClkHw | null {
  return clk ? consumerOf(clk).core.hw : null;
}

export function __clk_get_enable_count(clk: Clk | null): number {
  return clk ? consumerOf(clk).core.enableCount : 0;
}

export function __clk_is_enabled(clk: Clk | null): boolean {
  return clk ? isEnabled(consumerOf(clk).core) : false;
}

/** The provider's own handle on the clock of that name. */
export function __clk_lookup(name: string): Clk | null {
  return coreNamed(name)?.hw.clk ?? null;
}

/** Lets `dst`, a part of a larger clock, stand for the registered clock `src` in calls to the framework. */
export function __clk_hw_set_clk(dst: ClkHw, src: ClkHw): void {
  dst.clk = src.clk;
  registry().byHw.set(dst, coreOf(src));
}
