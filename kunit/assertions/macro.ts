import { printf } from '../printf.ts';
import { type FailureText, running, TestAbort } from '../running-test.ts';
import { callArguments } from '../source/call-arguments.ts';
import type { OriginalPosition } from '../source/original.ts';
import { callerOf } from '../source/stack.ts';
import type { Kunit } from '../test.ts';
import type { Check, Operand } from './checks.ts';
import { failureText, type Severity } from './failure-text.ts';

export type Macro = (test: Kunit, ...args: unknown[]) => void;

const isPromise = (value: unknown): boolean => value instanceof Promise;

/** The lines under the heading of a failed check. */
export function explain(
  test: Kunit,
  check: Pick<Check, 'operands' | 'explain'>,
  args: unknown[],
  caller: OriginalPosition | undefined,
): string[] {
  const written = caller && callArguments(caller);
  // A spread, or a call made through some other function, leaves text that does not line up with the values.
  const texts = written?.length === args.length + 1 ? written.slice(1) : [];
  const operand = (index: number): Operand => ({
    text: texts[index] ?? check.operands[index] ?? '',
    value: args[index],
  });
  const [format, ...formatArgs] = args.slice(check.operands.length);
  const unawaited = check.operands.map((_, index) => operand(index)).filter(({ value }) => isPromise(value));
  return [
    ...(unawaited.length > 0
      ? unawaited.map(({ text }) => `${text} is a promise that was not awaited`)
      : check.explain(running(test).host.environment, operand(0), operand(1), operand(2))),
    ...(format === undefined ? [] : [printf(test, format, ...formatArgs)]),
  ];
}

/** The one path that every assertion takes. */
function createMacro(severity: Severity, check: Check): Macro {
  const { operands, required = operands.length } = check;
  const macro: Macro = (test, ...args) => {
    const state = running(test);
    // Suites run without a type check, and either slip would make a check such as NE hold whatever the code did.
    if (args.length < required) {
      throw new TypeError(
        `this check takes the test and then ${operands.join(', ')}; ${operands[args.length]} is missing`,
      );
    }
    const lacksAwait = args.some((value, index) => index < operands.length && isPromise(value));
    if (!lacksAwait && check.holds(args[0], args[1], args[2])) return;
    const text = (): FailureText => {
      const caller = callerOf(macro)();
      return failureText(test, severity, caller, explain(test, check, args, caller));
    };
    if (lacksAwait) state.failOutright(text);
    else state.fail(text);
    if (severity === 'ASSERTION') throw new TestAbort('an assertion failed');
  };
  return macro;
}

export const expectation = (check: Check): Macro => createMacro('EXPECTATION', check);
export const assertion = (check: Check): Macro => createMacro('ASSERTION', check);
