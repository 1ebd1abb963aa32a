/** A look at the framework's private state for tests and tools. It calls no driver and changes nothing. */

import type { ClkDuty, ClkHw } from '../contracts.ts';
import { identify } from '../debug/blame.ts';
import type { ConsumerId } from '../debug/trace-events.ts';
import { limitsOf } from '../rates/requests.ts';
import type { Consumer, Core } from './core.ts';
import { lastCoreOf, topClocks } from './registry.ts';

export interface ClockState {
  readonly name: string;
  readonly flags: number;
  /** As `clk_hw_get_rate` gives it. */
  readonly rate: number;
  readonly req_rate: number;
  readonly parent: string | null;
  readonly orphan: boolean;
  readonly prepare_count: number;
  readonly enable_count: number;
  readonly protect_count: number;
  /** With `max_rate`, the provider's limits and every consumer's, taken together. */
  readonly min_rate: number;
  readonly max_rate: number;
  readonly accuracy: number;
  readonly phase: number;
  readonly duty: Readonly<ClkDuty>;
}

export interface ConsumerSnapshot extends ConsumerId {
  readonly min_rate: number;
  readonly max_rate: number;
  readonly exclusive_count: number;
  /** With `enable_count`, the calls made through this handle and not yet undone through it. */
  readonly prepare_count: number;
  readonly enable_count: number;
}

export interface ClockSnapshot extends ClockState {
  readonly hw: ClkHw;
  readonly provider_min_rate: number;
  readonly provider_max_rate: number;
  /** Newest first. */
  readonly consumers: readonly ConsumerSnapshot[];
  /** Newest first. */
  readonly children: readonly ClockSnapshot[];
}

function stateOf(core: Core): ClockState {
  const { min_rate, max_rate } = limitsOf(core);
  return {
    name: core.name,
    flags: core.flags,
    rate: core.visibleRate,
    req_rate: core.requestedRate,
    parent: core.parent?.name ?? null,
    orphan: core.orphan,
    prepare_count: core.prepareCount,
    enable_count: core.enableCount,
    protect_count: core.protectCount,
    min_rate,
    max_rate,
    accuracy: core.accuracy,
    phase: core.phase,
    duty: { num: core.duty.num, den: core.duty.den },
  };
}

// Object.assign, because a spread is many times slower and tools take a snapshot after every call.
function consumerSnapshot(consumer: Consumer): ConsumerSnapshot {
  return Object.assign(identify(consumer), {
    min_rate: consumer.minRate,
    max_rate: consumer.maxRate,
    exclusive_count: consumer.exclusiveCount,
    prepare_count: consumer.prepareCount,
    enable_count: consumer.enableCount,
  });
}

function snapshotOf(core: Core): ClockSnapshot {
  return Object.assign(stateOf(core), {
    hw: core.hw,
    provider_min_rate: core.minRate,
    provider_max_rate: core.maxRate,
    consumers: [...core.consumers].reverse().map(consumerSnapshot),
    children: [...core.children].map(snapshotOf),
  });
}

export function clockState(hw: ClkHw): ClockState {
  return stateOf(lastCoreOf(hw));
}

/** The roots and then the parentless orphans, each with all that hangs below it. */
export function clockTree(): ClockSnapshot[] {
  return topClocks().map(snapshotOf);
}
