/** Sends a trial's steps to a copy of the board in one batch, and reads off whatever its checks ask about. */
import { asksFor } from '../../../scenario/language/fields.ts';
import { resultKind } from '../../../scenario/language/steps.ts';
import type { Check, ExpectCheck, Fault, Value } from '../../../scenario/language/syntax.ts';
import { foundFields } from '../../../scenario/play/found.ts';
import { ImpossibleStep } from '../../../scenario/play/impossible-step.ts';
import type { Agent } from '../../agent/agent.ts';
import type { AnswerTo, ClockState, HardwareState } from '../../agent/answers.ts';
import type { Command } from '../../agent/commands.ts';
import { answerOr, type Outcome, type Trace, traceOf, untilDeath } from '../../agent/outcome.ts';
import { waitsIn } from '../../agent/waits.ts';
import { probeOf } from '../../board/probes.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { wordFor } from '../../board/words.ts';
import { commandFor, type TrialStep } from '../scenario/batch.ts';
import { factsOf, subjectOf } from '../scenario/clocks.ts';

export interface Observation {
  readonly step: TrialStep;
  readonly result: Value;
  readonly outcome: Trace;
  /** The step's `expect` and `waits` checks, with what was found in place of what is wanted. */
  readonly found: readonly Check[];
}

const NOTHING: Outcome = { ...traceOf([]), death: undefined, answer: 0 };

function questionsFor(board: RunningBoard, check: Check): Command[] {
  const clock = check.kind === 'expect' ? subjectOf(board, check) : undefined;
  if (check.kind !== 'expect' || !clock) return [];
  const state: Command = ['state', clock];
  return asksFor(check, 'hardware') ? [state, ['hardware', clock]] : [state];
}

export function faultsIn({ warnings, divisions }: Trace): Fault[] {
  return [
    ...(warnings.length > 0 ? ['warn' as const] : []),
    ...(divisions.length > 0 ? ['divide_by_zero' as const] : []),
  ];
}

function resultOf({ verb }: TrialStep, outcome: Outcome): Value {
  if (outcome.death) return 'oops';
  const answer = outcome.answer as AnswerTo<'provided' | 'clk_has_parent' | 'op'>;
  if (resultKind(verb) === 'nothing') return 'none';
  return typeof answer === 'object' ? wordFor(answer[0]?.clock ?? 'none') : answer;
}

async function readExpect(board: RunningBoard, check: ExpectCheck, answers: readonly unknown[]): Promise<Check> {
  const [state, hardware] = answers as [ClockState?, HardwareState?];
  const clock = subjectOf(board, check);
  const provided = asksFor(check, 'origin') ? await board.provided() : [];
  return foundFields(check, clock && state && factsOf(clock, state, hardware, provided));
}

/**
 * For each outcome, the same command's when waits are shown one bit at a time. That takes longer than some drivers
 * will wait, so it is a run of its own, from which nothing else is judged.
 */
async function bitByBit(
  agent: Agent,
  commands: readonly Command[],
  outcomes: readonly Trace[],
): Promise<Map<Trace, Trace>> {
  if (outcomes.every(({ waits }) => waits.length === 0)) return new Map();
  const again = untilDeath(await agent.try([['guess_bits'], ...commands])).slice(1);
  return new Map(outcomes.map((outcome, at) => [outcome, again[at] ?? outcome]));
}

interface Planned {
  readonly step: TrialStep;
  readonly command: Command | undefined;
  readonly questions: readonly Command[][];
}

/** Up to the first step that the board cannot take. */
function plan(board: RunningBoard, steps: readonly TrialStep[]): Planned[] {
  const planned: Planned[] = [];
  try {
    for (const step of steps) {
      const questions = step.checks?.map((check) => questionsFor(board, check)) ?? [];
      planned.push({ step, command: commandFor(board, step), questions });
    }
  } catch (error) {
    if (!(error instanceof ImpossibleStep)) throw error;
  }
  return planned;
}

/** One for each step that was taken. */
export async function observe(board: RunningBoard, steps: readonly TrialStep[]): Promise<Observation[]> {
  const planned = plan(board, steps);
  const commands = planned.flatMap(({ command, questions }) => [...(command ? [command] : []), ...questions.flat()]);
  const outcomes = await board.agent.try(commands);
  const asksWaits = steps.some(({ checks }) => checks?.some(({ kind }) => kind === 'waits'));
  const slowly = asksWaits ? await bitByBit(board.agent, commands, outcomes) : undefined;
  const observations: Observation[] = [];
  for (const { step, command, questions } of planned) {
    const probe = step.verb === 'probe' ? probeOf(board, String(step.args[0])) : undefined;
    const ran = (command && outcomes.shift()) ?? NOTHING;
    const outcome = probe?.outcome ?? ran;
    const found: Check[] = [];
    observations.push({ step, result: probe?.result ?? resultOf(step, ran), outcome, found });
    if (outcome.death) return observations;
    for (const [at, check] of (step.checks ?? []).entries()) {
      const asked = outcomes.splice(0, questions[at]?.length);
      if (asked.at(-1)?.death) return observations;
      const answers = asked.map((one) => answerOr(one, undefined));
      if (check.kind === 'expect') found.push(await readExpect(board, check, answers));
      if (check.kind === 'waits') found.push({ ...check, list: waitsIn(slowly?.get(outcome) ?? outcome) });
    }
  }
  return observations;
}
