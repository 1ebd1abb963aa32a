/** What drivers do besides their job: with locks, memory, references and time. */
import { seam } from '../../framework/kernel/seam.ts';
import { onlyOnABoard } from './only-on-a-board.ts';

export const LOCKING_BUGS = ['lock_held', 'sleeps_in_atomic', 'deadlock', 'lock_order', 'bad_unlock'] as const;
export const MEMORY_BUGS = ['out_of_bounds', 'counted_by', 'use_after_free', 'double_free'] as const;
export const BUGS = [...LOCKING_BUGS, ...MEMORY_BUGS, 'bad_shift'] as const;

/** What lockdep, KASAN or UBSAN would report. */
export type Bug = (typeof BUGS)[number];

/** A `count` is a clock's prepare or enable count, a `clk` is a consumer's handle, and a `node` a reference to one. */
export const RESOURCES = [
  'clock',
  'provider',
  'mapping',
  'count',
  'clk',
  'memory',
  'node',
  'pm_usage',
  'pm_enable',
] as const;

export type Resource = (typeof RESOURCES)[number];

/** How many of each were taken and not given back. None is 0, and one that was put too often is negative. */
export type Kept = { readonly [Kind in Resource]?: number };

export interface Conduct {
  /** Each kind once, in a fixed order. */
  readonly bugs: readonly Bug[];
  /** Clocks, providers and their counts are among them only after a probe has failed or a driver is unbound. */
  readonly keeps: Kept;
  /** In nanoseconds, all that the drivers asked to pause, other than in a poll. */
  readonly delay: number;
  /** In nanoseconds, how long they waited for registers that are stuck. */
  readonly timeout: number;
}

/** A timeout is measured, and so moves a little with the code in its loop. */
export const isSameTimeout = (one: number, other: number): boolean =>
  Math.abs(one - other) <= 0.15 * Math.max(one, other);

interface ConductCalls {
  /** Does `work`, and returns how the drivers behaved meanwhile. */
  board_conduct(work: () => unknown): Conduct;
}

export const { board_conduct } = seam<ConductCalls>({ board_conduct: onlyOnABoard });
