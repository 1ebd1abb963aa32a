import type { RunningBoard } from '../running-board.ts';
import type { BoardStep } from '../scenario/syntax.ts';

/** One board without the change and with it, started from the same registers. */
export interface Sides {
  readonly before: RunningBoard;
  readonly after: RunningBoard;
}

export interface Difference {
  /** Such as `flags`, or `0xfdd20100` for what is written there. */
  readonly what: string;
  readonly before: string;
  readonly after: string;
}

/** Something that differs about one clock or provider. */
export interface Finding {
  /** A clock's name, or a provider's path. */
  readonly subject: string;
  readonly kind: 'probe' | 'exists' | 'registration' | 'start' | 'gate' | 'parent' | 'rate' | 'waveform' | 'reading';
  /** The steps that show it, the last with checks of what differs. Their values are yet to be filled in. */
  readonly steps: readonly BoardStep[];
  readonly differences: readonly Difference[];
  /** The clocks whose drivers wrote something else. */
  readonly writers: readonly string[];
  /** On which it was seen. */
  readonly sides: Sides;
}

export const stepOf = (
  verb: BoardStep['verb'],
  args: BoardStep['args'],
  ...checks: BoardStep['checks']
): BoardStep => ({
  verb,
  args,
  checks,
});
