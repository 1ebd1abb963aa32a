/** Exercises for the reset lines and the power domains that a board's clock drivers give. */

import { describeDeath } from '../../agent/places.ts';
import { wordFor } from '../../board/words.ts';
import type { TrialStep } from '../scenario/batch.ts';
import type { Exercise } from './exercises.ts';
import { type Sides, stepOf, WAITS } from './finding.ts';

export interface NamedExercise extends Exercise {
  readonly subject: string;
}

const RESET_CALLS = ['reset_control_assert', 'reset_control_deassert', 'reset_control_reset'] as const;
/** The second time, it is known to start from off. */
const POWER_CALLS = ['power_on', 'power_off', 'power_on'] as const;

/** `notTried` says which could not be listed, and why. */
export async function resetAndDomainExercises({
  before,
  after,
}: Sides): Promise<{ exercises: NamedExercise[]; notTried: string[] }> {
  const runs = (node: string): boolean =>
    [before, after].every(({ boot }) => boot.failedProviders.every((one) => one.node.path !== node));
  const exercises = new Map<string, NamedExercise>();
  const notTried = new Set<string>();
  const add = (kind: Exercise['kind'], subject: string, verbs: readonly TrialStep['verb'][], args: TrialStep['args']) =>
    exercises.set(subject, { kind, subject, steps: verbs.map((verb) => stepOf(verb, args, WAITS)) });
  for (const { agent, symbols } of [after, before]) {
    const [[resets], [domains]] = await Promise.all([agent.try([['resets']]), agent.try([['domains']])]);
    if (resets.death) notTried.add(`listing its reset lines ${describeDeath(symbols, resets.death)}`);
    else
      for (const { node, cell } of resets.answer)
        if (runs(node)) add('reset', `${node} reset ${cell}`, RESET_CALLS, [node, cell]);
    if (domains.death) notTried.add(`listing its power domains ${describeDeath(symbols, domains.death)}`);
    else for (const name of domains.answer) add('power', name, POWER_CALLS, [wordFor(name)]);
  }
  return { exercises: [...exercises.values()], notTried: [...notTried] };
}
