import type { FieldName } from '../../../scenario/language/fields.ts';
import { printStep } from '../../../scenario/language/print.ts';
import type { Check, Value } from '../../../scenario/language/syntax.ts';
import type { Command } from '../../agent/commands.ts';
import type { Clock } from '../../board/clocks.ts';
import { wordFor } from '../../board/words.ts';
import type { TrialStep } from '../scenario/batch.ts';

/** A call that a trial makes, which is both a command for the agent and a step for the scenario that repeats it. */
export type Call = Extract<Command, { 0: TrialStep['verb'] }>;

/** `result` and `checks` say what the law wants, and not what happened. */
export function stepOf([verb, ...args]: Call, result?: Value, ...checks: Check[]): TrialStep {
  const words = args.flatMap((one): TrialStep['args'] => {
    if (typeof one === 'object') return ['id' in one ? wordFor(one.name) : one];
    return one === undefined ? [] : [one];
  });
  return { verb, args: words, result, checks };
}

export const startStep = (check: Check): TrialStep => ({ verb: 'start', args: [], checks: [check] });

export const spell = (call: Call): string => printStep(stepOf(call));

export function expects({ name }: Clock, field: FieldName, value: Value, ppm?: number): Check {
  return { kind: 'expect', clock: wordFor(name), fields: [{ field, comparison: '=', value, ...(ppm && { ppm }) }] };
}

export const NO_BUGS: Check = { kind: 'bugs', list: [] };
