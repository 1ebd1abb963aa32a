import type { Clock } from '../../board/clocks.ts';
import type { BoardStep } from '../scenario/syntax.ts';
import type { Trials } from './trials.ts';

export interface Finding {
  readonly status: 'failed' | 'crashed';
  /** What is wrong, in one line, and then any details. */
  readonly text: readonly string[];
  /** A scenario's steps that fail for this reason, and pass once it is mended. */
  readonly steps: readonly BoardStep[];
  /** What it has in common with other clocks' findings, if they all come of one fault in code that they share. */
  readonly sign?: string;
  /** The clock at fault, if it is not the one that was tried. */
  readonly culprit?: Clock;
}

export type Verdict = { readonly status: 'passed' } | { readonly status: 'skipped'; readonly reason: string } | Finding;

export const PASSED: Verdict = { status: 'passed' };

export const skipped = (reason: string): Verdict => ({ status: 'skipped', reason });

export const failed = (text: readonly string[], steps: readonly BoardStep[]): Finding => ({
  status: 'failed',
  text,
  steps,
});

export const isFinding = (verdict: Verdict): verdict is Finding => 'text' in verdict;

/** Something that holds for every clock of every sound driver. */
export interface Law {
  readonly name: string;
  /** It goes by what the driver registered and not by what it does, so that results keep their names. */
  appliesTo(clock: Clock): boolean;
  /** A verdict for each trial that it makes. */
  judge(clock: Clock, trials: Trials): Promise<Verdict[]> | Verdict[];
}

/** Any finding fails a clock, and one of its own comes before a crowd's. Otherwise one trial that could be judged is enough. */
export function sumUp(verdicts: readonly Verdict[]): Verdict {
  const findings = verdicts.filter(isFinding);
  const finding = findings.find(({ sign }) => sign === undefined) ?? findings[0];
  return (
    finding ??
    verdicts.find(({ status }) => status === 'passed') ??
    verdicts[0] ??
    skipped('none of its inputs exists here')
  );
}
