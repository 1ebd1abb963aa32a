/** Compares the two sides over a few steps, and tells what is due to a change of the world from what differs anyway. */
import { eventsOf } from '../../../agent/events.ts';
import type { TrialStep } from '../../scenario/batch.ts';
import { type Contrast, contrast } from '../compare-step.ts';
import type { Exercise } from '../exercises.ts';
import type { Finding, Sides } from '../finding.ts';
import { type Observation, observe } from '../observe.ts';

/** After a resume, every clock of a board may differ. */
const [MOST_CHECKS, MOST_DIFFERENCES] = [4, 6];

const failuresIn = ({ outcome }: Observation): number => eventsOf(outcome, 'call_failed').length;

/** One for each step that both took. A call that only one side makes fails only there, so nothing after it counts. */
export async function contrastsOf(sides: Sides, steps: readonly TrialStep[]): Promise<(Contrast | undefined)[]> {
  const [before, after] = await Promise.all([observe(sides.before, steps), observe(sides.after, steps)]);
  const contrasts: (Contrast | undefined)[] = [];
  for (const [at, now] of after.entries()) {
    const old = before[at];
    if (!old || failuresIn(old) !== failuresIn(now) || (now.step.verb === 'fail_call' && old.result !== now.result))
      break;
    contrasts.push(contrast(sides, old, now));
  }
  return contrasts;
}

/** The first difference from the step `from` on, that is not among those which `usual` has for the same steps. */
export async function findingIn(
  sides: Sides,
  { subject, kind, steps }: Exercise & { readonly subject: string },
  from = 0,
  usual: readonly (Contrast | undefined)[] = [],
): Promise<Finding | undefined> {
  const contrasts = (await contrastsOf(sides, steps)).slice(from);
  const at = contrasts.findIndex((one, index) =>
    one?.differences.some(({ what }) => !usual[index]?.differences.some((known) => known.what === what)),
  );
  const found = contrasts[at];
  if (!found) return undefined;
  const checks = found.checks.slice(0, MOST_CHECKS);
  return {
    ...found,
    subject,
    kind,
    sides,
    differences: found.differences.slice(0, MOST_DIFFERENCES),
    steps: steps.slice(0, from + at + 1).map((step, index) => ({ ...step, checks: index === from + at ? checks : [] })),
  };
}
