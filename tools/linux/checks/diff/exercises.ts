/** What is done to one clock on both sides. Each exercise is a run of steps from the board's clean start. */
import { MHZ } from '../../../../framework/kernel/units.ts';
import { expecting } from '../../../scenario/language/fields.ts';
import type { Clock } from '../../board/clocks.ts';
import { wordFor } from '../../board/words.ts';
import { type Answers, findRates, looksLikeTable, offeredRates, spread, USUAL_RATES } from '../rates.ts';
import type { TrialStep } from '../scenario/batch.ts';
import { type Finding, type Sides, stepOf, WAITS } from './finding.ts';
import { readingBack, withOtherStatus } from './register-exercises.ts';

export interface Exercise {
  readonly kind: Finding['kind'];
  readonly steps: readonly TrialStep[];
}

/** A few steps that stand for an exercise, where that is tried in many worlds. */
export interface Sample extends Exercise {
  /** It leaves the clock on, and set to something. */
  readonly isRunning?: boolean;
}

/** By the name of a clock. */
export type Samples = ReadonlyMap<string, readonly Sample[]>;

export interface ExercisePlan {
  readonly samples: readonly Sample[];
  readonly exercises: readonly Exercise[];
  readonly answers: Answers;
}

const RATES_SET_FOR_A_FORMULA = 12;
const DUTY_CYCLES = [
  { num: 1, den: 3 },
  { num: 3, den: 4 },
];
const PHASES = [90, 180, 45, 0];

class Subject {
  readonly word: string;
  readonly clocks: readonly Clock[];
  readonly sides: Sides;

  constructor(sides: Sides, name: string) {
    this.sides = sides;
    this.word = wordFor(name);
    this.clocks = [sides.after, sides.before].flatMap((board) => board.clock(name) ?? []);
  }

  bothHave = (op: string): boolean => this.clocks.every(({ ops }) => ops.has(op));
  eitherHas = (op: string): boolean => this.clocks.some(({ ops }) => ops.has(op));

  get isHeldOn(): boolean {
    const { before, after } = this.sides;
    return [before, after].some(({ states }) => states.get(this.clocks[0]?.name ?? '')?.enableCount);
  }

  setting(verb: TrialStep['verb'], ...args: TrialStep['args']): TrialStep {
    return stepOf(verb, [this.word, ...args], expecting(this.word, ['rate', 'parent', 'hw_rate', 'hw_parent']));
  }
}

function gating(subject: Subject): TrialStep[] {
  const { word } = subject;
  const state = expecting(word, ['hw_enabled']);
  if (!['enable', 'prepare', 'disable', 'unprepare'].some(subject.eitherHas)) return [];
  // The core will not switch a clock that something holds on.
  if (subject.isHeldOn)
    return ['disable', 'unprepare', 'prepare', 'enable']
      .filter(subject.bothHave)
      .map((op) => stepOf('op', [word, op], state));
  const round = [stepOf('clk_prepare_enable', [word], state), stepOf('clk_disable_unprepare', [word], state)];
  // The second time it is known to start from off, whatever a blank register means.
  return [...round, ...round.slice(0, 1)];
}

function reparenting(subject: Subject): TrialStep[] {
  const [now, old] = subject.clocks;
  if (!now || !old || !subject.eitherHas('set_parent')) return [];
  const steps = now.inputs.flatMap(({ clock }, at) => {
    if (clock !== undefined)
      return old.inputs.some((input) => input.clock === clock)
        ? [subject.setting('clk_set_parent', wordFor(clock))]
        : [];
    const isAbsentInBoth =
      at < old.inputs.length && old.inputs[at]?.clock === undefined && subject.bothHave('set_parent');
    return isAbsentInBoth ? [stepOf('op', [subject.word, 'set_parent', at])] : [];
  });
  // Going back as well shows a field that is not cleared first.
  return steps.length > 1 ? [...steps, ...steps.toReversed().slice(1)] : steps;
}

/** The first that differs is shown to the user, so rates that a consumer would ask for go before the extremes. */
function likeliestFirst(rates: readonly number[], answers: Answers): number[] {
  const offered = offeredRates(answers);
  const isWithinReach = (rate: number): boolean => rate >= (offered[0] ?? 0) && rate <= (offered.at(-1) ?? 0);
  const rank = (rate: number): number =>
    (rate < MHZ ? 4 : 0) + (isWithinReach(rate) ? 0 : 2) + (USUAL_RATES.includes(rate) ? 0 : 1) + (rate % 100 ? 8 : 0);
  const remoteness = (rate: number): number => Math.abs(Math.log(rate / (100 * MHZ)));
  return [...new Set(rates)].sort((a, b) => rank(a) - rank(b) || remoteness(a) - remoteness(b));
}

function ratesToSet(subject: Subject, answers: Answers): number[] {
  const requests = [...answers.keys()].sort((a, b) => a - b);
  if (!subject.eitherHas('set_rate')) return requests;
  const offered = offeredRates(answers).toReversed();
  const usual = requests.filter((rate) => USUAL_RATES.includes(rate));
  return [...usual, ...(looksLikeTable(answers) ? offered : spread(offered, RATES_SET_FOR_A_FORMULA))];
}

function shaping(subject: Subject, rates: readonly number[]): TrialStep[] {
  const { word } = subject;
  const duties = DUTY_CYCLES.map((duty) => stepOf('clk_set_duty_cycle', [word, duty], expecting(word, ['duty'])));
  const phases = PHASES.map((degrees) => stepOf('clk_set_phase', [word, degrees], expecting(word, ['phase'])));
  const steps = [
    ...(subject.eitherHas('set_duty_cycle') ? duties : []),
    ...(subject.eitherHas('set_phase') ? phases : []),
  ];
  // What either comes to in a register depends on the divider.
  const atRates = steps.length > 0 ? rates.flatMap((rate) => [stepOf('clk_set_rate', [word, rate]), ...steps]) : [];
  return [...steps, ...atRates];
}

const heedingWaits = (steps: readonly TrialStep[]): TrialStep[] =>
  steps.map((step) => ({ ...step, checks: [...(step.checks ?? []), WAITS] }));

function samplesOf(subject: Subject, answers: Answers, asking: readonly TrialStep[]): Sample[] {
  const { word } = subject;
  const rates = subject.eitherHas('set_rate') ? likeliestFirst(offeredRates(answers), answers).slice(0, 3) : [];
  const [settings, parents] = [
    rates.map((rate) => subject.setting('clk_set_rate', rate)),
    reparenting(subject).slice(0, 2),
  ];
  const [switches, changes] = [
    gating(subject).slice(0, subject.isHeldOn ? 4 : 2),
    [...parents.slice(1), ...settings.slice(0, 2)],
  ];
  // The core drops what a driver's set_rate() returns.
  const direct = subject.bothHave('set_rate')
    ? rates.slice(0, 2).map((rate) => stepOf('op', [word, 'set_rate', rate]))
    : [];
  const running = switches.length + changes.length > 0 ? [stepOf('clk_prepare_enable', [word]), ...changes] : [];
  const samples: Sample[] = [
    { kind: 'gate', steps: switches },
    { kind: 'parent', steps: parents },
    { kind: 'rate', steps: settings },
    { kind: 'rate', steps: direct },
    { kind: 'waveform', steps: spread(shaping(subject, []), 2) },
    { kind: 'reading', steps: asking },
    { kind: 'rate', steps: running, isRunning: true },
  ];
  return samples.filter(({ steps }) => steps.length > 0);
}

/** `hints` are more rates to ask for. */
export async function exercisesFor(sides: Sides, name: string, hints: readonly number[]): Promise<ExercisePlan> {
  const subject = new Subject(sides, name);
  const asking = ['recalc_rate', 'get_parent', 'is_enabled']
    .filter(subject.eitherHas)
    .map((op) => stepOf('op', [subject.word, op]));
  const [answers, readings] = await Promise.all([
    findRates([sides.before, sides.after], name, { hints }),
    readingBack(sides, asking),
  ]);
  const rates = likeliestFirst(ratesToSet(subject, answers), answers);
  const disputed = [...answers].filter(([, [old, now]]) => !Object.is(old, now)).map(([rate]) => rate);
  const [parents, settings] = [reparenting(subject), rates.map((rate) => subject.setting('clk_set_rate', rate))];
  const changes = [...spread(subject.eitherHas('set_rate') ? settings : [], 3), ...parents.slice(0, 2)];
  const switches = heedingWaits(gating(subject));
  // Many drivers take another path while the clock runs.
  const running = heedingWaits(changes.length > 0 ? [stepOf('clk_prepare_enable', [subject.word]), ...changes] : []);
  const exercises: Exercise[] = [
    { kind: 'gate', steps: switches },
    { kind: 'parent', steps: parents },
    { kind: 'rate', steps: settings },
    {
      kind: 'rate',
      steps: likeliestFirst(disputed, answers).map((rate) => stepOf('clk_round_rate', [subject.word, rate])),
    },
    { kind: 'rate', steps: running },
    { kind: 'waveform', steps: shaping(subject, spread(offeredRates(answers), 24)) },
    { kind: 'reading', steps: readings },
    { kind: 'status', steps: await withOtherStatus(sides, [...switches, ...running]) },
  ];
  return {
    exercises: exercises.filter(({ steps }) => steps.length > 0),
    answers,
    samples: samplesOf(subject, answers, asking),
  };
}
