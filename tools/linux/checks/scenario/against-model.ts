/** Whether the model would have told the same story as the kernel. */
import { InputError } from '../../../../framework/input/input-error.ts';
import { Kernel } from '../../../../framework/kernel/state.ts';
import { indented } from '../../../scenario/explain/words.ts';
import { printCase } from '../../../scenario/language/print.ts';
import type { ScenarioCase, Step } from '../../../scenario/language/syntax.ts';
import { type CaseVerdict, checkCase, type Mismatch } from '../../../scenario/play/check.ts';
import { recordCase } from '../../../scenario/play/record.ts';
import { type Limits, stoppably, Unfinished } from './stoppable.ts';

export interface ModelsView {
  /** The first of the case's checks that fails on the model. */
  readonly mismatch: Mismatch | undefined;
  /**
   * The same steps, checked for all that the model does. On the kernel it shows the differences that the case's own
   * checks miss. Absent if the case is that already.
   */
  readonly recording?: readonly Step[];
}

function viewOf(file: string, one: ScenarioCase): ModelsView {
  let mismatch: Mismatch | undefined;
  try {
    [mismatch] = checkCase(file, one).mismatches;
    const { steps } = recordCase(file, one);
    return { mismatch, recording: printCase({ ...one, steps }) === printCase(one) ? undefined : steps };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return { mismatch: mismatch ?? { line: one.line ?? 1, message: error.message } };
  }
}

/** Undefined if the model takes too long. */
export function askModel(
  file: string,
  one: ScenarioCase,
  commandLine: readonly string[],
  limits: Limits,
): Promise<ModelsView | undefined> {
  return stoppably(new Kernel({ commandLine }), limits, () => viewOf(file, one)).catch((error) =>
    error instanceof Unfinished ? undefined : Promise.reject(error),
  );
}

/** How model and kernel differ, a line each. Empty if they agree. */
export function disagreement(file: string, { mismatch }: ModelsView, { mismatches, departure }: CaseVerdict): string[] {
  const lead = 'model and kernel disagree:';
  const [failure] = mismatches;
  const told = ({ message }: Mismatch): string[] => indented(message.split('\n'));
  if (mismatch && !failure)
    return [`${lead} the kernel passes, and the model fails line ${mismatch.line}`, ...told(mismatch)];
  if (failure && !mismatch) return [`${lead} the model passes, and the kernel fails line ${failure.line}`];
  if (!departure) return [];
  return [`${lead} at ${file}:${departure.line} the kernel does not do what the model does`, ...told(departure)];
}
