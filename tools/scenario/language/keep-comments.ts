/** Recording replaces a case's checks. Their comments go to the checks that take their place, or else stay nearby. */
import type { ExpectCheck, ScenarioCase, Step, Written } from './syntax.ts';

function commentsOf({ comments = [], remark }: Written): string[] {
  return remark === undefined ? [...comments] : [...comments, remark];
}

function inherit<Check extends Written>(check: Check, { comments, remark }: Written): Check {
  return { ...check, comments, remark };
}

/** Returns the new step, and the comments of the old checks that have no successor in it. */
function carryOver(old: Step, step: Step): [Step, string[]] {
  const events = step.events && inherit(step.events, old.events ?? {});
  const unattached = !events && old.events ? commentsOf(old.events) : [];
  const waiting = new Map<string, ExpectCheck[]>();
  for (const check of old.expects ?? []) waiting.set(check.clock, [...(waiting.get(check.clock) ?? []), check]);
  const expects = step.expects?.map((check) => inherit(check, waiting.get(check.clock)?.shift() ?? {}));
  return [{ ...step, events, expects }, unattached.concat([...waiting.values()].flat().flatMap(commentsOf))];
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
