/** Holds what a step did against the checks written beside it. */
import { EOPNOTSUPP } from '../../../framework/kernel/errno.ts';
import { toLong } from '../../../framework/kernel/integers.ts';
import { isSameTimeout } from '../../../suites/board/conduct.ts';
import { describePpm, isWithinPpm } from '../../../suites/helpers/ppm.ts';
import { FAULTS, printCheckValue } from '../language/checks.ts';
import { printEvent } from '../language/events.ts';
import { fieldValue, printFieldCheck } from '../language/fields.ts';
import { printAddress } from '../language/numbers.ts';
import { printResult, printWanted } from '../language/print.ts';
import { STEPS } from '../language/steps.ts';
import type {
  Argument,
  BoardCheck,
  Check,
  Comparison,
  EventsCheck,
  ExpectCheck,
  Fault,
  FieldCheck,
  ScenarioEvent,
  Step,
  Value,
} from '../language/syntax.ts';
import type { Bench } from './bench.ts';
import { foundList } from './found.ts';
import { faultOf, type Observation } from './player.ts';

/** A check that does not hold, or the cause for which a line tests nothing. */
export type Discrepancy = { readonly line: number } & (
  | { readonly what: string; readonly wanted: string; readonly got: string }
  | { readonly cause: string }
);

/** How many events to show on each side of the first difference. */
const CONTEXT = 4;

const COMPARISONS: Record<Comparison, (got: Value, wanted: Value) => boolean> = {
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

/** Such as ` (+12.5 ppm)`, where a tolerance was given. */
function distance(got: Value, wanted: Value | undefined, ppm: number | undefined): string {
  const words = ppm === undefined ? '' : describePpm(got, wanted);
  return words && ` (${words})`;
}

/** A real kernel's crash or warning goes on with its stack, which stays outside the brackets. */
const named = (word: string, text: string): string => `${word} (${text.replace(/\n|$/, ')$&')}`;

function judgeResult(step: Step, observation: Observation, plain: boolean): Discrepancy | undefined {
  const { result, cause, oops, stalled } = observation;
  const { verb, ppm, line = 0 } = step;
  const wanted = step.result ?? (verb === 'clock' || STEPS[verb].mustSucceed ? 0 : undefined);
  if (step.verb === 'op' && wanted === undefined && result === -EOPNOTSUPP)
    return { line, cause: `its driver has no ${step.args[1]} op` };
  const matches = (one: Value): boolean =>
    ppm === undefined ? asLong(one) === asLong(result) : isWithinPpm(result, one, ppm);
  if (!stalled && (wanted === undefined ? oops === undefined : matches(wanted))) return undefined;
  const got = `${printResult(verb, result, plain)}${cause ? ` (${cause})` : distance(result, wanted, ppm)}`;
  return {
    line,
    what: 'the result',
    wanted: wanted === undefined ? 'no oops' : printWanted({ ...step, result: wanted }, plain),
    got: oops === undefined ? got : named(stalled ? 'no return' : 'oops', oops),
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
function excerpt(events: readonly ScenarioEvent[], index: number, plain: boolean): string {
  const first = Math.max(0, index - CONTEXT);
  const words = events.slice(first, index + CONTEXT + 1).map((event) => printEvent(event, plain));
  words[index - first] = `[${words[index - first] ?? (index > 0 ? 'no more' : 'none')}]`;
  return `${first > 0 ? '… ' : ''}${words.join(' ')}${events.length > index + CONTEXT + 1 ? ' …' : ''}`;
}

function judgeEvents(
  { list, line = 0 }: EventsCheck,
  { events }: Observation,
  plain: boolean,
): Discrepancy | undefined {
  let index = 0;
  while (sameEvent(list[index], events[index])) index++;
  if (index === list.length && index === events.length) return undefined;
  const what = `the events, which first differ at number ${index + 1}`;
  return { line, what, wanted: excerpt(list, index, plain), got: excerpt(events, index, plain) };
}

/** A warning or a division by zero fails a step that has no check which would list it. */
function judgeUnlisted({ checks, line = 0 }: Step, { messages }: Observation, fault: Fault): Discrepancy | undefined {
  const message = messages.find((one) => faultOf(one) === fault);
  if (!message || checks?.some(({ kind }) => kind === 'faults' || (kind === 'events' && fault === 'warn')))
    return undefined;
  const what = fault === 'warn' ? 'the events' : 'the faults';
  return { line, what, wanted: `no ${fault}`, got: named(fault, message.text) };
}

function holds({ comparison, value, ppm }: FieldCheck, actual: Value | undefined): boolean {
  if (actual === undefined) return false;
  return ppm === undefined ? COMPARISONS[comparison](actual, value) : isWithinPpm(actual, value, ppm);
}

function judgeState(check: ExpectCheck, bench: Bench): Discrepancy | undefined {
  const { clock, fields, line = 0 } = check;
  const { board } = bench;
  const facts = bench.factsFor(check);
  // A name that is misspelt would differ from any parent.
  const slip =
    board &&
    fields.find(
      ({ field, comparison, value }) =>
        comparison === '!=' && field.endsWith('parent') && value !== 'none' && !board.has(String(value)),
    );
  if (slip) return { line, cause: `${board.name} has no clock "${slip.value}"` };
  const wrong = fields.filter((one) => !holds(one, fieldValue(one.field, facts)));
  if (wrong.length === 0) return undefined;
  const wanted = wrong.map((one) => printFieldCheck(one, !board));
  const got = wrong.map(({ field, value: asked, ppm }) => {
    const value = fieldValue(field, facts);
    if (value === undefined) return `no ${field}`;
    return printFieldCheck({ field, comparison: '=', value }, !board) + distance(value, asked, ppm);
  });
  return { line, what: `the state of ${clock}`, wanted: wanted.join(' '), got: got.join(' ') };
}

const SUBJECTS = {
  writes: 'the registers written',
  waits: 'what it waits for',
  sends: 'the messages to the firmware',
  faults: 'the faults',
  bugs: 'the bugs',
  keeps: 'what it keeps',
  delay: 'the delay',
  timeout: 'the timeout',
};

function isOnTime({ kind, comparison, ns }: Extract<Check, { ns: number }>, { activity }: Observation): boolean {
  const got = activity?.[kind] ?? 0;
  return COMPARISONS[comparison](kind === 'timeout' && isSameTimeout(got, ns) ? ns : got, ns);
}

function judgeList(check: BoardCheck, observation: Observation): Discrepancy | undefined {
  const [wanted, got] = [printCheckValue(check), printCheckValue(foundList(check, observation))];
  if ('ns' in check ? isOnTime(check, observation) : wanted === got) return undefined;
  const places = check.kind === 'bugs' ? (observation.activity?.tellBugs() ?? []) : [];
  const what = check.kind === 'writes_to' ? `what is written to ${printAddress(check.address)}` : SUBJECTS[check.kind];
  return { line: check.line ?? 0, what, wanted, got: [got, ...places].join('\n') };
}

function judgeCheck(check: Check, observation: Observation, bench: Bench): Discrepancy | undefined {
  const crashed = observation.oops !== undefined;
  if (check.kind === 'events' && !(crashed && bench.board)) return judgeEvents(check, observation, !bench.board);
  if (crashed || check.kind === 'events') return undefined;
  return check.kind === 'expect' ? judgeState(check, bench) : judgeList(check, observation);
}

/** Call it right after the step, since it reads the clocks as they are now. */
export function* judgeStep(step: Step, observation: Observation, bench: Bench): Generator<Discrepancy> {
  const crashed = observation.oops !== undefined;
  const result = judgeResult(step, observation, !bench.board);
  if (result) yield result;
  // What follows from a crash or a failed registration that nobody expected would only bury it.
  if (result && (crashed || (step.verb === 'clock' && !bench.clocks.has(step.name)))) return;
  for (const fault of crashed || observation.messages.length === 0 ? [] : FAULTS) {
    const unlisted = judgeUnlisted(step, observation, fault);
    if (unlisted) yield unlisted;
  }
  for (const check of step.checks ?? []) {
    const discrepancy = judgeCheck(check, observation, bench);
    if (discrepancy) yield discrepancy;
  }
}
