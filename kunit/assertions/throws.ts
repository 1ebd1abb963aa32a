/** Checks that a function throws. Given an async function, each returns a promise to await. */
import { isThenable } from '../is-thenable.ts';
import type { Message } from '../printf.ts';
import { running, TestAbort } from '../running-test.ts';
import { callerOf } from '../source/stack.ts';
import type { Kunit } from '../test.ts';
import { describeThrown } from '../traced-text.ts';
import type { Check } from './checks.ts';
import { failureText, type Severity } from './failure-text.ts';
import { explain } from './macro.ts';
import { valueText } from './values.ts';

/** Part of the message, a pattern for it, or a class of errors. */
type Wanted = string | RegExp | (abstract new (...args: never[]) => unknown) | undefined;
type Throws<Rest extends unknown[]> = <Result>(
  test: Kunit,
  code: () => Result,
  ...rest: Rest
) => Result extends PromiseLike<unknown> ? Promise<void> : undefined;
type Ending = { readonly thrown: unknown } | { readonly returned: unknown };

function isWanted(thrown: unknown, wanted: Wanted): boolean {
  if (wanted === undefined) return true;
  if (typeof wanted === 'function') return thrown instanceof wanted;
  const message = String((thrown as Partial<Error> | null)?.message ?? thrown);
  return typeof wanted === 'string' ? message.includes(wanted) : message.search(wanted) >= 0;
}

function failedCheck(ending: Ending, wanted: Wanted): Pick<Check, 'operands' | 'explain'> {
  return {
    operands: ['the function', 'what was wanted'],
    explain: (environment, code, error) => [
      `Expected ${code.text} to throw${wanted === undefined ? '' : ` ${error.text}`}, but`,
      'thrown' in ending
        ? `    it threw ${describeThrown(ending.thrown)}`
        : `    it returned ${valueText(ending.returned, environment)}`,
    ],
  };
}

function throwsMacro<Rest extends unknown[]>(severity: Severity): Throws<Rest> {
  function macro(test: Kunit, ...args: [code: () => unknown, wanted?: Wanted]): Promise<void> | undefined {
    const state = running(test);
    const [code, wanted] = args;
    // Calling what is not a function would throw, and so pass.
    if (typeof code !== 'function') throw new TypeError(`this check takes a function to call, not ${typeof code}`);
    if (!['undefined', 'string', 'function'].includes(typeof wanted) && !(wanted instanceof RegExp)) {
      throw new TypeError('say what is to be thrown with a string, a regular expression or a class');
    }
    const caller = callerOf(macro);
    function judge(ending: Ending): undefined {
      // A failed assertion or a skip inside the function ends the case, as it does anywhere.
      if ('thrown' in ending && ending.thrown instanceof TestAbort) throw ending.thrown;
      if ('thrown' in ending && isWanted(ending.thrown, wanted)) return;
      state.fail(() =>
        failureText(test, severity, caller(), explain(test, failedCheck(ending, wanted), args, caller())),
      );
      if (severity === 'ASSERTION') throw new TestAbort('an assertion failed');
    }
    let result: unknown;
    try {
      result = code();
    } catch (thrown) {
      return judge({ thrown });
    }
    if (!isThenable(result)) return judge({ returned: result });
    return Promise.resolve(result).then(
      (returned) => judge({ returned }),
      (thrown) => judge({ thrown }),
    );
  }
  return macro as unknown as Throws<Rest>;
}

export const KUNIT_EXPECT_THROWS: Throws<[wanted?: Wanted]> = throwsMacro('EXPECTATION');
export const KUNIT_ASSERT_THROWS: Throws<[wanted?: Wanted]> = throwsMacro('ASSERTION');
export const KUNIT_EXPECT_THROWS_MSG: Throws<[wanted: Wanted, ...message: Message]> = throwsMacro('EXPECTATION');
export const KUNIT_ASSERT_THROWS_MSG: Throws<[wanted: Wanted, ...message: Message]> = throwsMacro('ASSERTION');
