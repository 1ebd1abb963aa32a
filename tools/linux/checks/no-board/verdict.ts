/** The kernel's verdict on a case, and whether the model would have told the same story. */
import type { ResultEvent } from '../../../../kunit/events.ts';
import { indented } from '../../../scenario/explain/words.ts';
import { printCase } from '../../../scenario/language/print.ts';
import type { ScenarioCase } from '../../../scenario/language/syntax.ts';
import { checkCase, type Mismatch } from '../../../scenario/play/check.ts';
import { recordCase } from '../../../scenario/play/record.ts';
import type { Failure, Observed } from './observe.ts';

export interface ModelsView {
  /** The first of the case's checks that fails on the model. */
  readonly mismatch: Mismatch | undefined;
  /**
   * The same steps, checked for all that the model does. On the kernel it shows the differences that the case's own
   * checks miss. Absent if the case is that already.
   */
  readonly recording: ScenarioCase | undefined;
}

/** Throws an `InputError` for a step that cannot be done. */
export function askModel(file: string, scenarioCase: ScenarioCase): ModelsView {
  const [mismatch] = checkCase(file, scenarioCase).mismatches;
  const steps = recordCase(file, scenarioCase).steps.map(({ events, expects, ...step }) => ({
    ...step,
    events: events && { ...events, line: step.line },
    expects: expects?.map((check) => ({ ...check, line: step.line })),
  }));
  const recording = { ...scenarioCase, steps };
  return { mismatch, recording: printCase(recording) === printCase(scenarioCase) ? undefined : recording };
}

function placeOf({ location }: Failure): string {
  return `${location.file}:${location.line}`;
}

/** How model and kernel differ, a line each. Empty if they agree. */
export function disagreement({ mismatch }: ModelsView, own: Observed, recording: Observed | undefined): string[] {
  const lead = 'model and kernel disagree:';
  const failure = own.firstFailure;
  if (mismatch && !failure) {
    return [
      `${lead} the kernel passes, and the model fails line ${mismatch.line}`,
      ...indented(mismatch.message.split('\n')),
    ];
  }
  if (failure && !mismatch) return [`${lead} the model passes, and the kernel fails line ${failure.location.line}`];
  const difference = recording?.firstFailure;
  if (!difference) return [];
  return [`${lead} at ${placeOf(difference)} the kernel does not do what the model does`, ...indented(difference.text)];
}

/** A known fault excuses a failed check or an oops, as it does on the model, but not a hang. */
export function verdictOf({ name, xfail }: ScenarioCase, { ending, firstFailure, log }: Observed): ResultEvent {
  const result = { type: 'result', name, log, location: firstFailure?.location } as const;
  if (ending === 'hung' || ending === 'unreached') return { ...result, status: 'crashed' };
  if (xfail === undefined) {
    return { ...result, status: ending === 'oopsed' ? 'crashed' : firstFailure ? 'failed' : 'passed' };
  }
  if (firstFailure) return { ...result, status: 'skipped', reason: xfail };
  return {
    ...result,
    status: 'failed',
    log: [...log, `# ${name}: passes on this kernel, but is a known fault: ${xfail}`],
  };
}
