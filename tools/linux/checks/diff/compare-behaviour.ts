/** Exercises every clock on both sides, and cuts each difference down to the fewest steps that show it. */

import pLimit from 'p-limit';
import { expecting } from '../../../scenario/language/fields.ts';
import { wordFor } from '../../board/words.ts';
import type { TrialStep } from '../scenario/batch.ts';
import { sharedNames } from './compare-boots.ts';
import { type Contrast, contrast } from './compare-step.ts';
import { type Exercise, exercisesFor, type Sample } from './exercises.ts';
import type { Finding, Sides } from './finding.ts';
import { observe } from './observe.ts';
import type { NamedExercise } from './resets-and-domains.ts';

/** How much was tried. */
export interface Tally {
  clocks: number;
  gates: number;
  inputs: number;
  ratesAsked: number;
  ratesSet: number;
  waveforms: number;
  resets: number;
  domains: number;
  /** Of the search for other worlds. */
  trials?: number;
  boots?: number;
}

/** Enough to keep both kernels busy while their answers are read. */
const CLOCKS_AT_ONCE = 8;

/** The core sets rates from the top down, so the first are those that the others follow. */
const BYSTANDERS_NAMED = 2;

interface Divergence {
  /** Up to and with the step at which the sides part. */
  readonly steps: readonly TrialStep[];
  readonly found: Contrast;
}

/** A step that kills both sides alike is left out, and the rest start clean. */
async function firstDivergence(sides: Sides, steps: readonly TrialStep[]): Promise<Divergence | undefined> {
  if (steps.length === 0) return undefined;
  const [before, after] = await Promise.all([observe(sides.before, steps), observe(sides.after, steps)]);
  const taken = Math.min(before.length, after.length);
  for (let at = 0; at < taken; at++) {
    const [old, now] = [before[at], after[at]];
    const found = old && now && contrast(sides, old, now);
    if (found) return { steps: steps.slice(0, at + 1), found };
  }
  return firstDivergence(sides, steps.slice(Math.max(taken, 1)));
}

async function shorten(sides: Sides, divergence: Divergence): Promise<Divergence> {
  const { steps } = divergence;
  const lastOf = (verb: string): TrialStep[] =>
    steps
      .slice(0, -1)
      .filter((step) => step.verb === verb)
      .slice(-1);
  const pokes = [
    ...new Map(steps.filter(({ verb }) => verb === 'poke_address').map((step) => [step.args[0], step])).values(),
  ];
  const leads = [[], pokes, steps.slice(-2, -1), lastOf('clk_set_rate'), steps.slice(0, 1)];
  for (const lead of leads.filter((one, at) => (at === 0 || one.length > 0) && one.length < steps.length - 1)) {
    const shorter = await firstDivergence(sides, [...lead, ...steps.slice(-1)]);
    if (shorter) return shorter;
  }
  return divergence;
}

/** Registers say little to a reader, so the other clocks that were set differently are named too. */
async function withBystanders(sides: Sides, name: string, divergence: Divergence): Promise<Divergence> {
  const shared = (one: string): boolean =>
    one !== name && [sides.before, sides.after].every((board) => board.clock(one));
  const others = divergence.found.writers
    .filter(shared)
    .slice(0, BYSTANDERS_NAMED)
    .map((one) => expecting(wordFor(one), ['rate', 'parent']));
  const [last] = divergence.steps.slice(-1);
  if (!last || others.length === 0) return divergence;
  return (
    (await firstDivergence(sides, [
      ...divergence.steps.slice(0, -1),
      { ...last, checks: [...(last.checks ?? []), ...others] },
    ])) ?? divergence
  );
}

async function compareExercise(sides: Sides, name: string, { kind, steps }: Exercise): Promise<Finding[]> {
  const divergence = await firstDivergence(sides, steps);
  if (!divergence) return [];
  const { steps: shown, found } = await withBystanders(sides, name, await shorten(sides, divergence));
  const withChecks = shown.map((step, at) => ({ ...step, checks: at === shown.length - 1 ? found.checks : [] }));
  return [{ ...found, subject: name, kind, steps: withChecks, sides }];
}

function repeats(one: Finding, earlier: Finding): boolean {
  return one.kind === earlier.kind || JSON.stringify(one.differences) === JSON.stringify(earlier.differences);
}

export async function compareResetsAndDomains(
  sides: Sides,
  exercises: readonly NamedExercise[],
  tally: Tally,
): Promise<Finding[]> {
  tally.resets = exercises.filter(({ kind }) => kind === 'reset').length;
  tally.domains = exercises.length - tally.resets;
  return (await pLimit(CLOCKS_AT_ONCE).map(exercises, (one) => compareExercise(sides, one.subject, one))).flat();
}

/** Each clock's samples are put in `kept`. */
export async function compareBehaviour(
  sides: Sides,
  hints: readonly number[],
  tally: Tally,
  kept: Map<string, readonly Sample[]>,
): Promise<Finding[]> {
  const perClock = pLimit(CLOCKS_AT_ONCE).map(sharedNames(sides), async (name) => {
    const { exercises, answers, samples } = await exercisesFor(sides, name, hints);
    kept.set(name, samples);
    const findings = await Promise.all(exercises.map((exercise) => compareExercise(sides, name, exercise)));
    const count = (verb: RegExp): number =>
      new Set(
        exercises.flatMap(({ steps }) =>
          steps.filter((step) => verb.test(step.verb)).map(({ args }) => JSON.stringify(args)),
        ),
      ).size;
    tally.clocks++;
    tally.gates += exercises.filter(({ kind }) => kind === 'gate').length;
    tally.inputs += count(/set_parent/);
    tally.ratesAsked += answers.size;
    tally.ratesSet += count(/set_rate/);
    tally.waveforms += count(/set_(duty|phase)/);
    // Several exercises often meet the same difference.
    return findings.flat().filter((one, at, all) => !all.slice(0, at).some((earlier) => repeats(one, earlier)));
  });
  return (await perClock).flat();
}
