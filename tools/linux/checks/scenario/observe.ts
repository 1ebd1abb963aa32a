/** Takes a case's steps on a copy of the board, and reads off whatever its checks ask about. */
import { errnoNamed } from '../../../../framework/kernel/errno-names.ts';
import { EVENTS, type EventKind } from '../../../scenario/language/events.ts';
import { RATIO } from '../../../scenario/language/forms.ts';
import type { Argument, ScenarioEvent, Value } from '../../../scenario/language/syntax.ts';
import type { Command } from '../../agent/agent.ts';
import { type Outcome, readOutcome, rowsOf } from '../../agent/outcome.ts';
import { describeDeath } from '../../agent/places.ts';
import { type Clock, hardwareFrom, stateFrom } from '../../board/clocks.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { wordFor } from '../../board/words.ts';
import { clockCalled, Handles, Impossible, realClock } from './commands.ts';
import { fieldNamed } from './fields.ts';
import { BOARD_STEPS } from './steps.ts';
import type { BoardStep, Check, Fault } from './syntax.ts';
import { bitByBit, waitsIn } from './waits.ts';

export interface Observation {
  readonly step: BoardStep;
  readonly result: Value;
  readonly outcome: Outcome;
  readonly events: readonly ScenarioEvent[];
  /** The step's checks with what was found in place of what is wanted. A field that the driver cannot give is `unknown`. */
  readonly found: readonly Check[];
}

export interface Observed {
  readonly observations: readonly Observation[];
  /** Why the next step was not taken or its checks not made, unless the last one oopsed or all were. */
  readonly stop?: { readonly step: BoardStep; readonly line: number | undefined; readonly reason: string };
  /** The outcomes of `afterwards`, if the case got that far. */
  readonly last: readonly Outcome[];
}

type Expect = Extract<Check, { kind: 'expect' }>;

const NOTHING = readOutcome([]);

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
  return [['state', clock.id], ...(needs(check, 'hardware') ? [['hardware', clock.id]] : [])];
}

function eventsIn({ rows }: Outcome, handles: Handles): ScenarioEvent[] {
  return rows.flatMap(([row, kind = '', subject = '', ...rest]): ScenarioEvent[] => {
    if (row === 'warn') return [{ kind: 'warn', args: [] }];
    if ((row !== 'op' && row !== 'notified') || !(kind in EVENTS)) return [];
    const read = (word: string): Argument =>
      kind === 'set_parent' ? wordFor(word) : kind === 'set_duty_cycle' ? RATIO.read(word) : Number(word);
    const name = row === 'op' ? wordFor(subject) : handles.nameOf(Number(subject));
    return [{ kind: kind as EventKind, args: [name, ...rest.map(read)] }];
  });
}

export function faultsIn({ warnings, divisions }: Outcome): Fault[] {
  return [
    ...(warnings.length > 0 ? ['warn' as const] : []),
    ...(divisions.length > 0 ? ['divide_by_zero' as const] : []),
  ];
}

/** All that the drivers of one node did during the boot, and how that ended. */
export function probeOf({ boot }: RunningBoard, node: string): { result: Value; outcome: Outcome } {
  const probes = boot.story.probes.filter((probe) => probe.node === node);
  const setback = boot.setbacks.find((one) => one.node.path === node)?.outcome;
  const ended = setback ?? (probes.length > 0 ? '0' : 'none');
  const result = /^-?\d/.test(ended)
    ? Number(ended)
    : ((ended.startsWith('-') ? errnoNamed(ended) : undefined) ?? ended);
  return { result, outcome: setback ? NOTHING : readOutcome(probes.flatMap(({ rows }) => rows)) };
}

function resultOf({ verb }: BoardStep, outcome: Outcome): Value {
  if (outcome.death) return 'oops';
  if (verb === 'of_clk_get') return wordFor(rowsOf(outcome, 'gives')[0]?.[1] ?? 'none');
  const [answer] = outcome.result;
  if (verb === 'start' || answer === undefined || !BOARD_STEPS[verb].result) return 'none';
  return verb === 'clk_get_parent' || verb === 'clk_has_parent' ? wordFor(answer) : Number(answer);
}

async function readExpect(board: RunningBoard, check: Expect, [state, hardware]: readonly Outcome[]): Promise<Check> {
  const clock = subjectOf(board, check);
  const provided = needs(check, 'provided') ? await board.provided() : [];
  const facts = clock &&
    state && {
      ...{ clock, state: stateFrom(state), hardware: hardware && hardwareFrom(hardware) },
      provided: provided.filter((one) => one.clock === clock.name),
    };
  const fields = check.fields.map(({ field }) => {
    return { field, comparison: '=', value: facts ? (fieldNamed(field).of(facts) ?? 'unknown') : 'false' } as const;
  });
  return { ...check, fields };
}

function readCheck(check: Exclude<Check, Expect>, outcome: Outcome, events: readonly ScenarioEvent[]): Check {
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

export async function observe(
  board: RunningBoard,
  steps: readonly BoardStep[],
  afterwards: readonly Command[] = [],
): Promise<Observed> {
  const handles = new Handles(board);
  const { planned, stop } = plan(board, steps, handles);
  const commands = planned.flatMap(({ command, questions }) => [...(command ? [command] : []), ...questions.flat()]);
  const outcomes = await board.agent.try([...commands, ...afterwards]);
  const asksWaits = steps.some(({ checks }) => checks.some(({ kind }) => kind === 'waits'));
  const slowly = asksWaits ? await bitByBit(board.agent, commands, outcomes) : undefined;
  const observations: Observation[] = [];
  for (const { step, command, questions } of planned) {
    const probe = step.verb === 'probe' ? probeOf(board, String(step.args[0])) : undefined;
    const outcome = probe?.outcome ?? (command && outcomes.shift()) ?? NOTHING;
    const [events, found]: [ScenarioEvent[], Check[]] = [eventsIn(outcome, handles), []];
    observations.push({ step, result: probe?.result ?? resultOf(step, outcome), outcome, events, found });
    if (outcome.death) return { observations, last: [] };
    for (const [at, check] of step.checks.entries()) {
      const answers = outcomes.splice(0, questions[at]?.length);
      const death = answers.at(-1)?.death;
      if (death) {
        const reason = `asked what the hardware says, the driver ${describeDeath(board.symbols, death)}`;
        return { observations, stop: { step, line: check.line, reason }, last: [] };
      }
      const source = (check.kind === 'waits' && slowly?.get(outcome)) || outcome;
      found.push(check.kind === 'expect' ? await readExpect(board, check, answers) : readCheck(check, source, events));
    }
  }
  return { observations, stop, last: outcomes };
}
