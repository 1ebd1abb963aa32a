import { currentCase } from '../current.ts';
import type { SourceLocation } from '../events.ts';
import { type Message, printf } from '../printf.ts';
import { running } from '../running-test.ts';
import { callerOf } from '../source/stack.ts';
import type { Kunit } from '../test.ts';
import { FAIL } from './checks.ts';
import { failureText } from './failure-text.ts';
import { assertion, expectation } from './macro.ts';

type Abort = (test: Kunit, ...message: Message) => never;

export const KUNIT_FAIL: (test: Kunit, ...message: Message) => void = expectation(FAIL);
export const KUNIT_FAIL_AND_ABORT: Abort = assertion(FAIL) as Abort;

/** Checks nothing: it tells the reader that getting here is the test. */
export function KUNIT_SUCCEED(test: Kunit): void {
  running(test);
}

/** Fails the case at a place that is not in its code, such as a line of a data file. */
export function kunit_fail_at(test: Kunit, location: SourceLocation, ...message: Message): void {
  running(test).fail(() => failureText(test, 'EXPECTATION', location, [printf(test, ...message)]));
}

/** The running case, for code that was not handed it. Null outside one. */
export function kunit_get_current_test(): Kunit | null {
  return currentCase();
}

/** Fails the running case from code that was not handed it. Outside a case it does nothing. */
export function kunit_fail_current_test(...message: Message): void {
  const test = currentCase();
  test?.fail(() => failureText(test, 'EXPECTATION', callerOf(kunit_fail_current_test)(), [printf(test, ...message)]));
}
