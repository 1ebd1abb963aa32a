import { InputError } from '../../../framework/input/input-error.ts';
import { printStep } from '../language/print.ts';
import type { ScenarioCase, Step } from '../language/syntax.ts';
import type { PlayedBoard } from './board.ts';
import { type Discrepancy, judgeStep } from './judge.ts';
import { withCase } from './play-case.ts';
import type { Observation } from './player.ts';

export interface Mismatch {
  readonly line: number;
  /** The step, what was wanted and what came, on several lines. */
  readonly message: string;
}

export interface CaseVerdict {
  /** Empty if the case passes. */
  readonly mismatches: readonly Mismatch[];
  /** The step that the kernel did not get through, whether or not the case expects that. */
  readonly oopsed?: Step;
  /** It hung there, or called what cannot run here. */
  readonly stalled?: boolean;
  /** What is wrong in the case although the kernel survives it, each with its line. */
  readonly notices: readonly string[];
  /** The first check of `recording` that does not hold. */
  readonly departure?: Mismatch;
}

export interface CheckOptions {
  readonly board?: PlayedBoard;
  /** The same steps with other checks, to be made in the same run. */
  readonly recording?: readonly Step[];
}

/** Later mismatches mostly follow from the first few, so the case ends at the step that reaches this number. */
const ENOUGH_MISMATCHES = 10;

function describe(step: Step, found: Discrepancy, { messages }: Pick<Observation, 'messages'>): Mismatch {
  const { line } = found;
  const title =
    step.verb === 'start'
      ? 'At the start:'
      : `Step${line === step.line || step.line === undefined ? '' : ` (line ${step.line})`}: ${printStep(step)}`;
  if ('cause' in found) return { line, message: `${title}\n${found.cause}` };
  const { what, wanted, got } = found;
  const log = messages.slice(0, 3).filter(({ text, notice }) => !notice && !got.includes(text.split('\n')[0] ?? ''));
  const lines = [
    title,
    `Mismatch in ${what}:`,
    `    wanted: ${wanted}`,
    `    got:    ${got}`,
    ...log.map(({ text, warning }) => `The kernel ${warning ? 'warned' : 'logged'}: ${text}`),
  ];
  return { line, message: lines.join('\n') };
}

/** Runs a case on a kernel of its own. Without a board, throws an `InputError` for a step that cannot be done. */
export function checkCase(
  file: string,
  { steps }: Pick<ScenarioCase, 'steps'>,
  { board, recording }: CheckOptions = {},
): CaseVerdict {
  const mismatches: Mismatch[] = [];
  const notices: string[] = [];
  let ending: Pick<CaseVerdict, 'oopsed' | 'stalled'> = {};
  let departure: Mismatch | undefined;
  try {
    const obstacle = withCase(file, steps, board, (play, { bench }) =>
      play((step, observation, index) => {
        if (observation.oops !== undefined) ending = { oopsed: step, stalled: observation.stalled };
        for (const { notice, text } of observation.messages) if (notice) notices.push(`line ${step.line}: ${text}`);
        if (!step.checks?.some(({ kind }) => kind === 'bugs'))
          for (const bug of observation.activity?.tellBugs() ?? []) notices.push(`line ${step.line}: ${bug}`);
        for (const found of judgeStep(step, observation, bench)) mismatches.push(describe(step, found, observation));
        const recorded = !departure && recording?.[index];
        const [difference] = recorded ? judgeStep(recorded, observation, bench) : [];
        if (difference) departure = describe(step, { ...difference, line: step.line ?? 0 }, observation);
        return mismatches.length >= ENOUGH_MISMATCHES ? 'stop' : undefined;
      }),
    );
    if (obstacle)
      mismatches.push(describe(obstacle.step, { line: obstacle.line ?? 0, cause: obstacle.reason }, { messages: [] }));
  } catch (error) {
    // After a mismatch, such as a clock that did not register, the file is not to blame.
    if (!(error instanceof InputError) || mismatches.length === 0) throw error;
  }
  return { mismatches, ...ending, notices, departure };
}
