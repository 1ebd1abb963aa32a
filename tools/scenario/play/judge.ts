/** Holds what a step did against the checks written beside it. */
import { clockState } from '../../../framework/clk/index.ts';
import { toLong } from '../../../framework/kernel/integers.ts';
import { printEvent } from '../language/events.ts';
import { FIELDS, printFieldCheck } from '../language/fields.ts';
import { printResult } from '../language/print.ts';
import type { Argument, Comparison, ExpectCheck, ScenarioEvent, Step, Value } from '../language/syntax.ts';
import type { Bench } from './bench.ts';
import type { Observation } from './player.ts';

/** A check that does not hold. */
export interface Discrepancy {
  readonly line: number;
  readonly what: string;
  readonly wanted: string;
  readonly got: string;
}

/** How many events to show on each side of the first difference. */
const CONTEXT = 4;

export const COMPARISONS: Record<Comparison, (got: Value, wanted: Value) => boolean> = {
  '=': (got, wanted) => got === wanted,
  '!=': (got, wanted) => got !== wanted,
  '<': (got, wanted) => got < wanted,
  '<=': (got, wanted) => got <= wanted,
  '>': (got, wanted) => got > wanted,
  '>=': (got, wanted) => got >= wanted,
};

/** A result is a C `long`, in which `ULONG_MAX` and `-EPERM` are the same. */
export function asLong(result: Value): Value {
  return typeof result === 'number' ? toLong(result) : result;
}

function judgeResult(step: Step, { result, oops }: Observation): Discrepancy | undefined {
  const wanted = step.result ?? (step.verb === 'clock' ? 0 : undefined);
  if (wanted === undefined ? oops === undefined : asLong(wanted) === asLong(result)) return undefined;
  return {
    line: step.line ?? 0,
    what: 'the result',
    wanted: wanted === undefined ? 'no oops' : printResult(step.verb, wanted, true),
    got: oops === undefined ? printResult(step.verb, result, true) : `oops (${oops})`,
  };
}

function sameArgument(one: Argument, other: Argument | undefined): boolean {
  if (typeof one !== 'object' || typeof other !== 'object') return one === other;
  return one.num === other.num && one.den === other.den;
}

function sameEvent(one: ScenarioEvent | undefined, other: ScenarioEvent | undefined): boolean {
  if (!one || one.kind !== other?.kind) return false;
  return one.args.every((value, index) => sameArgument(value, other.args[index]));
}

/** The events around the one at `index`, which is in brackets. */
function excerpt(events: readonly ScenarioEvent[], index: number): string {
  const first = Math.max(0, index - CONTEXT);
  const words = events.slice(first, index + CONTEXT + 1).map((event) => printEvent(event, true));
  words[index - first] = `[${words[index - first] ?? (index > 0 ? 'no more' : 'none')}]`;
  return `${first > 0 ? '… ' : ''}${words.join(' ')}${events.length > index + CONTEXT + 1 ? ' …' : ''}`;
}

function judgeEvents(step: Step, { events, messages, oops }: Observation): Discrepancy | undefined {
  if (!step.events) {
    const warning = oops === undefined && messages.find((message) => message.warning);
    if (!warning) return undefined;
    return { line: step.line ?? 0, what: 'the events', wanted: 'no warn', got: `warn (${warning.text})` };
  }
  const { list, line = 0 } = step.events;
  let index = 0;
  while (sameEvent(list[index], events[index])) index++;
  if (index === list.length && index === events.length) return undefined;
  const what = `the events, which first differ at number ${index + 1}`;
  return { line, what, wanted: excerpt(list, index), got: excerpt(events, index) };
}

function judgeState({ clock, fields, line = 0 }: ExpectCheck, bench: Bench): Discrepancy | undefined {
  const { hw, register } = bench.clock(clock);
  const state = clockState(hw);
  const wrong = fields.filter(({ field, comparison, value }) => {
    const actual = FIELDS[field].of(state, register);
    return actual === undefined || !COMPARISONS[comparison](actual, value);
  });
  if (wrong.length === 0) return undefined;
  const wanted = wrong.map((check) => printFieldCheck(check, true));
  const got = wrong.map(({ field }) => {
    const value = FIELDS[field].of(state, register);
    return value === undefined ? `no ${field}` : printFieldCheck({ field, comparison: '=', value }, true);
  });
  return { line, what: `the state of ${clock}`, wanted: wanted.join(' '), got: got.join(' ') };
}

/** Call it right after the step, since it reads the clocks as they are now. */
export function judgeStep(step: Step, observation: Observation, bench: Bench): Discrepancy[] {
  const result = judgeResult(step, observation);
  const crashed = observation.oops !== undefined;
  // What follows from a crash or a failed registration that nobody expected would only bury it.
  if (result && (crashed || (step.verb === 'clock' && !bench.clocks.has(step.name)))) return [result];
  const states = crashed ? [] : (step.expects?.map((check) => judgeState(check, bench)) ?? []);
  return [result, judgeEvents(step, observation), ...states].filter((discrepancy) => discrepancy !== undefined);
}
