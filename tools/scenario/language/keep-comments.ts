/** Recording replaces a case's checks. Their comments go to the checks that take their place, or else stay nearby. */
import type { Check, ScenarioCase, Step, Written } from './syntax.ts';

function commentsOf({ comments = [], remark }: Written): string[] {
  return remark === undefined ? [...comments] : [...comments, remark];
}

function inherit(check: Check, { comments, remark }: Written): Check {
  return { ...check, comments, remark };
}

const subjectOf = (check: Check): string => (check.kind === 'expect' ? `expect ${check.clock}` : check.kind);

/** Returns the new step, and the comments of the old checks that have no successor in it. */
function carryOver(old: Step, step: Step): [Step, string[]] {
  const waiting = new Map<string, Check[]>();
  for (const check of old.checks ?? [])
    waiting.set(subjectOf(check), [...(waiting.get(subjectOf(check)) ?? []), check]);
  const checks = step.checks?.map((check) => inherit(check, waiting.get(subjectOf(check))?.shift() ?? {}));
  return [{ ...step, checks }, [...waiting.values()].flat().flatMap(commentsOf)];
}

/** `old` with `recorded` in place of its steps. Those may be fewer. */
export function withRecordedSteps(old: ScenarioCase, recorded: readonly Step[]): ScenarioCase {
  let unattached: string[] = [];
  const steps = recorded.map((step, index) => {
    const comments = [...unattached, ...(step.comments ?? [])];
    const [updated, left] = carryOver(old.steps[index] ?? step, step);
    unattached = left;
    return { ...updated, comments };
  });
  return { ...old, steps, endComments: [...unattached, ...(old.endComments ?? [])] };
}
