import type { Value } from '../../../scenario/language/syntax.ts';
import type { Command } from '../../agent/commands.ts';
import type { Clock } from '../../board/clocks.ts';
import { wordFor } from '../../board/words.ts';
import type { BoardField } from '../scenario/fields.ts';
import { printBoardStep } from '../scenario/print.ts';
import type { BoardVerb } from '../scenario/steps.ts';
import type { BoardStep, Check } from '../scenario/syntax.ts';

/** A call that a trial makes, which is both a command for the agent and a step for the scenario that repeats it. */
export type Call = Extract<Command, { 0: BoardVerb }>;

/** `result` and `checks` say what the law wants, and not what happened. */
export function stepOf([verb, ...args]: Call, result?: Value, ...checks: Check[]): BoardStep {
  const words = args.flatMap((one): BoardStep['args'] => {
    if (typeof one === 'object') return ['id' in one ? wordFor(one.name) : one];
    return typeof one === 'string' || typeof one === 'number' ? [one] : one ? ['veto'] : [];
  });
  return { verb, args: words, result, checks };
}

export const startStep = (check: Check): BoardStep => ({ verb: 'start', args: [], checks: [check] });

export const spell = (call: Call): string => printBoardStep(stepOf(call));

export function expects({ name }: Clock, field: BoardField, value: Value): Check {
  return { kind: 'expect', clock: wordFor(name), fields: [{ field, comparison: '=', value }] };
}
