import { InputError } from '../../../framework/input/input-error.ts';
import { printStep } from '../language/print.ts';
import type { ScenarioCase, Step } from '../language/syntax.ts';
import { type Discrepancy, judgeStep } from './judge.ts';
import { playSteps } from './play-case.ts';
import { type Observation, withPlayer } from './player.ts';

export interface Mismatch {
  readonly line: number;
  /** The step, what was wanted and what came, on several lines. */
  readonly message: string;
}

export interface CaseVerdict {
  /** Empty if the model passes the case. */
  readonly mismatches: readonly Mismatch[];
  /** The step that crashed the kernel, whether or not the case expects that. */
  readonly oopsed?: Step;
  /** What is wrong in the case although the kernel survives it, each with its line. */
  readonly notices: readonly string[];
}

/** Later mismatches mostly follow from the first few, so the case ends at the step that reaches this number. */
const ENOUGH_MISMATCHES = 10;

function describe(step: Step, { line, what, wanted, got }: Discrepancy, { messages }: Observation): Mismatch {
  const place = line === step.line ? '' : ` (line ${step.line})`;
  const log = messages.slice(0, 3).filter(({ text, notice }) => !notice && !got.includes(text));
  const lines = [
    `Step${place}: ${printStep(step)}`,
    `Mismatch in ${what}:`,
    `    wanted: ${wanted}`,
    `    got:    ${got}`,
    ...log.map(({ text, warning }) => `The kernel ${warning ? 'warned' : 'logged'}: ${text}`),
  ];
  return { line, message: lines.join('\n') };
}

/** Runs a case on a kernel of its own. Throws an `InputError` for a step that cannot be done. */
export function checkCase(file: string, { steps }: ScenarioCase): CaseVerdict {
  const mismatches: Mismatch[] = [];
  const notices: string[] = [];
  let oopsed: Step | undefined;
  try {
    withPlayer((player) =>
      playSteps(file, steps, player, (step, observation) => {
        if (observation.oops !== undefined) oopsed = step;
        for (const { notice, text } of observation.messages) if (notice) notices.push(`line ${step.line}: ${text}`);
        for (const found of judgeStep(step, observation, player.bench))
          mismatches.push(describe(step, found, observation));
        return mismatches.length >= ENOUGH_MISMATCHES ? 'stop' : undefined;
      }),
    );
  } catch (error) {
    // After a mismatch, such as a clock that did not register, the file is not to blame.
    if (!(error instanceof InputError) || mismatches.length === 0) throw error;
  }
  return { mismatches, oopsed, notices };
}
