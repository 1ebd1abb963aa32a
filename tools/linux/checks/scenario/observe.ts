/** Takes a case's steps on a copy of the board, and reads off whatever its checks ask about. */

import { EVENTS, type EventKind } from '../../../scenario/language/events.ts';
import { RATIO } from '../../../scenario/language/forms.ts';
import type { Argument, ScenarioEvent, Value } from '../../../scenario/language/syntax.ts';
import type { AnswerTo, ClockState, HardwareState } from '../../agent/answers.ts';
import type { Command } from '../../agent/commands.ts';
import type { Outcome, Trace } from '../../agent/outcome.ts';
import { answerOr, traceOf } from '../../agent/outcome.ts';
import { describeDeath } from '../../agent/places.ts';
import { waitsIn } from '../../agent/waits.ts';
import type { Clock } from '../../board/clocks.ts';
import { probeOf } from '../../board/probes.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { wordFor } from '../../board/words.ts';
import { clockCalled, Handles, Impossible, realClock } from './commands.ts';
import { fieldNamed } from './fields.ts';
import { BOARD_STEPS } from './steps.ts';
import type { BoardStep, Check, Fault } from './syntax.ts';
import { bitByBit } from './waits.ts';

export interface Observation {
  readonly step: BoardStep;
  readonly result: Value;
  readonly outcome: Trace;
  readonly events: readonly ScenarioEvent[];
  /** The step's checks with what was found in place of what is wanted. A field that the driver cannot give is `unknown`. */
  readonly found: readonly Check[];
}

export interface Observed {
  readonly observations: readonly Observation[];
  /** Why the next step was not taken or its checks not made, unless the last one oopsed or all were. */
  readonly stop?: { readonly step: BoardStep; readonly line: number | undefined; readonly reason: string };
}

type Expect = Extract<Check, { kind: 'expect' }>;

const NOTHING: Outcome = { ...traceOf([]), death: undefined, answer: 0 };

const needs = ({ fields }: Expect, what: string): boolean =>
  fields.some(({ field }) => fieldNamed(field).needs === what);

function subjectOf(board: RunningBoard, { clock, fields }: Expect): Clock | undefined {
  return fields.every(({ field }) => field === 'exists') && !clockCalled(board, clock)
    ? undefined
    : realClock(board, clock);
}

function questionsFor(board: RunningBoard, check: Check): Command[] {
  const clock = check.kind === 'expect' ? subjectOf(board, check) : undefined;
  if (check.kind !== 'expect' || !clock) return [];
  return needs(check, 'hardware')
    ? [
        ['state', clock],
        ['hardware', clock],
      ]
    : [['state', clock]];
}

function eventsIn({ events }: Trace, handles: Handles): ScenarioEvent[] {
  return events.flatMap((event): ScenarioEvent[] => {
    if (event.kind === 'warn') return [{ kind: 'warn', args: [] }];
    if ((event.kind !== 'op' && event.kind !== 'notified') || !(event.name in EVENTS)) return [];
    const kind = event.name as EventKind;
    const read = (word: string): Argument =>
      kind === 'set_parent' ? wordFor(word) : kind === 'set_duty_cycle' ? RATIO.read(word) : Number(word);
    const subject = event.kind === 'op' ? wordFor(event.clock) : handles.nameOf(event.handle);
    return [{ kind, args: [subject, ...event.args.map(read)] }];
  });
}

export function faultsIn({ warnings, divisions }: Trace): Fault[] {
  return [
    ...(warnings.length > 0 ? ['warn' as const] : []),
    ...(divisions.length > 0 ? ['divide_by_zero' as const] : []),
  ];
}

function resultOf({ verb }: BoardStep, outcome: Outcome): Value {
  if (outcome.death) return 'oops';
  const answer = outcome.answer as AnswerTo<'provided' | 'clk_get_parent' | 'op'>;
  if (verb === 'start' || !BOARD_STEPS[verb].result) return 'none';
  if (typeof answer === 'number') return answer;
  return wordFor(typeof answer === 'string' ? answer : (answer[0]?.clock ?? 'none'));
}

async function readExpect(board: RunningBoard, check: Expect, answers: readonly unknown[]): Promise<Check> {
  const [state, hardware] = answers as [ClockState?, HardwareState?];
  const clock = subjectOf(board, check);
  const provided = needs(check, 'provided') ? await board.provided() : [];
  const facts = clock &&
    state && {
      clock,
      state,
      hardware,
      provided: provided.filter((one) => one.clock === clock.name),
    };
  const fields = check.fields.map(({ field }) => {
    return { field, comparison: '=', value: facts ? (fieldNamed(field).of(facts) ?? 'unknown') : 'false' } as const;
  });
  return { ...check, fields };
}

function readCheck(check: Exclude<Check, Expect>, outcome: Trace, events: readonly ScenarioEvent[]): Check {
  if (check.kind === 'waits') return { ...check, list: waitsIn(outcome) };
  if (check.kind === 'events') return { ...check, list: events };
  if (check.kind === 'faults') return { ...check, list: faultsIn(outcome) };
  if (check.kind === 'writes')
    return { ...check, list: outcome.writes.map(({ address, value }) => ({ address, value })) };
  return {
    ...check,
    list: outcome.writes.filter(({ address }) => address === check.address).map(({ value }) => value),
  };
}

interface Planned {
  readonly step: BoardStep;
  readonly command: Command | undefined;
  readonly questions: readonly Command[][];
}

function plan(
  board: RunningBoard,
  steps: readonly BoardStep[],
  handles: Handles,
): Pick<Observed, 'stop'> & { planned: Planned[] } {
  const planned: Planned[] = [];
  for (const step of steps) {
    let { line } = step;
    try {
      const command = handles.commandFor(step);
      const questions = step.checks.map((check) => {
        line = check.line;
        return questionsFor(board, check);
      });
      planned.push({ step, command, questions });
    } catch (error) {
      if (!(error instanceof Impossible)) throw error;
      return { planned, stop: { step, line, reason: error.message } };
    }
  }
  return { planned };
}

export async function observe(board: RunningBoard, steps: readonly BoardStep[]): Promise<Observed> {
  const handles = new Handles(board);
  const { planned, stop } = plan(board, steps, handles);
  const commands = planned.flatMap(({ command, questions }) => [...(command ? [command] : []), ...questions.flat()]);
  const outcomes = await board.agent.try(commands);
  const asksWaits = steps.some(({ checks }) => checks.some(({ kind }) => kind === 'waits'));
  const slowly = asksWaits ? await bitByBit(board.agent, commands, outcomes) : undefined;
  const observations: Observation[] = [];
  for (const { step, command, questions } of planned) {
    const probe = step.verb === 'probe' ? probeOf(board, String(step.args[0])) : undefined;
    const ran = (command && outcomes.shift()) ?? NOTHING;
    const outcome = probe?.outcome ?? ran;
    const [events, found]: [ScenarioEvent[], Check[]] = [eventsIn(outcome, handles), []];
    observations.push({ step, result: probe?.result ?? resultOf(step, ran), outcome, events, found });
    if (outcome.death) return { observations };
    for (const [at, check] of step.checks.entries()) {
      const asked = outcomes.splice(0, questions[at]?.length);
      const answers = asked.map((one) => answerOr(one, undefined));
      const death = asked.at(-1)?.death;
      if (death) {
        const reason = `asked what the hardware says, the driver ${describeDeath(board.symbols, death)}`;
        return { observations, stop: { step, line: check.line, reason } };
      }
      const source = (check.kind === 'waits' && slowly?.get(outcome)) || outcome;
      found.push(check.kind === 'expect' ? await readExpect(board, check, answers) : readCheck(check, source, events));
    }
  }
  return { observations, stop };
}
