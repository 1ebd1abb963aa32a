/** A call that a trial makes, which is both a command for the agent and a step for the scenario that repeats it. */
import type { Value } from '../../../scenario/language/syntax.ts';
import type { Command } from '../../agent/agent.ts';
import type { Clock } from '../../board/clocks.ts';
import { wordFor } from '../../board/words.ts';
import type { BoardField } from '../scenario/fields.ts';
import { printBoardStep } from '../scenario/print.ts';
import type { BoardVerb } from '../scenario/steps.ts';
import type { BoardStep, Check } from '../scenario/syntax.ts';

type Argument = Clock | string | number | { readonly num: number; readonly den: number };

export type Call = readonly [BoardVerb, ...Argument[]];

const isClock = (argument: Argument): argument is Clock => typeof argument === 'object' && 'id' in argument;

export function commandOf(call: Call): Command {
  return call.flatMap((one) => (isClock(one) ? one.id : typeof one === 'object' ? [one.num, one.den] : one));
}

/** `result` and `checks` say what the law wants, and not what happened. */
export function stepOf([verb, ...args]: Call, result?: Value, ...checks: Check[]): BoardStep {
  return { verb, args: args.map((one) => (isClock(one) ? wordFor(one.name) : one)), result, checks };
}

export const startStep = (check: Check): BoardStep => ({ verb: 'start', args: [], checks: [check] });

export const spell = (call: Call): string => printBoardStep(stepOf(call));

export function expects({ name }: Clock, field: BoardField, value: Value): Check {
  return { kind: 'expect', clock: wordFor(name), fields: [{ field, comparison: '=', value }] };
}
