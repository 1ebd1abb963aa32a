import type { DeviceNode } from '../../../../framework/of/live/device-node.ts';
import type { SourceLocation } from '../../../../kunit/events.ts';
import type { Clock } from '../../board/clocks.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import type { TrialStep } from '../scenario/batch.ts';
import type { Trials } from './trials.ts';

export interface Violation {
  readonly status: 'failed' | 'crashed';
  /** What is wrong, in one line, and then any details. */
  readonly text: readonly string[];
  /** A scenario's steps that fail for this reason, and pass once it is mended. None if no scenario can tell. */
  readonly steps: readonly TrialStep[];
  /** What it has in common with other clocks' violations, if they all come of one fault in code that they share. */
  readonly signature?: string;
  /** The clock at fault, if it is not the one that was tried. */
  readonly culprit?: Clock;
  /** Where the fault is written, if not in the driver: in a file, or in the devicetree. */
  readonly place?: SourceLocation;
  readonly property?: { readonly node: DeviceNode; readonly name: string };
}

export type Verdict =
  { readonly status: 'passed' } | { readonly status: 'skipped'; readonly reason: string } | Violation;

export const PASSED: Verdict = { status: 'passed' };

export const skipped = (reason: string): Verdict => ({ status: 'skipped', reason });

export const failed = (text: readonly string[], steps: readonly TrialStep[]): Violation => ({
  status: 'failed',
  text,
  steps,
});

export const isViolation = (verdict: Verdict): verdict is Violation => 'text' in verdict;

/** Something that holds for every clock of every sound driver. */
export interface Law {
  readonly name: string;
  /** It goes by what the driver registered and not by what it does, so that results keep their names. */
  appliesTo(clock: Clock, board: RunningBoard): boolean;
  /** A verdict for each trial that it makes. */
  judge(clock: Clock, trials: Trials): Promise<Verdict[]> | Verdict[];
}

/** Any violation fails a clock, and one of its own comes before a group's. Otherwise one trial that could be judged is enough. */
export function sumUp(verdicts: readonly Verdict[]): Verdict {
  const violations = verdicts.filter(isViolation);
  const violation = violations.find(({ signature }) => signature === undefined) ?? violations[0];
  return (
    violation ??
    verdicts.find(({ status }) => status === 'passed') ??
    verdicts[0] ??
    skipped('none of its inputs exists here')
  );
}
