import type { Check } from '../../../scenario/language/syntax.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import type { TrialStep } from '../scenario/batch.ts';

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
  /** The name of a clock or a power domain, a provider's path, or that with the number of a reset line. */
  readonly subject: string;
  readonly kind:
    | 'probe'
    | 'alias'
    | 'consumer'
    | 'exists'
    | 'registration'
    | 'start'
    | 'gate'
    | 'parent'
    | 'rate'
    | 'waveform'
    | 'reading'
    | 'status'
    | 'reset'
    | 'power'
    | 'failure'
    | 'timeout'
    | 'input'
    | 'notifier'
    | 'sleep'
    | 'sweep'
    | 'debugfs'
    | 'unbind';
  /** The steps that show it, the last with checks of what differs. Their values are yet to be filled in. */
  readonly steps: readonly TrialStep[];
  readonly differences: readonly Difference[];
  /** The clocks whose drivers wrote something else. */
  readonly writers: readonly string[];
  /** On which it was seen. */
  readonly sides: Sides;
}

/** A check of what a step waits for, which is yet to be found. */
export const WAITS: Check = { kind: 'waits', list: [] };

export const stepOf = (verb: TrialStep['verb'], args: TrialStep['args'], ...checks: Check[]): TrialStep => ({
  verb,
  args,
  checks,
});
