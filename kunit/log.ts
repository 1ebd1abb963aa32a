import { activeTests } from './current.ts';
import { type Message, printf } from './printf.ts';
import { type RunningTest, running, TestAbort } from './running-test.ts';
import type { KunitSuite } from './suite.ts';
import type { Kunit } from './test.ts';

/** In `suite_init` and `suite_exit`, the suite stands in for the test. */
type Subject = Kunit | KunitSuite;

function stateOf(subject: Subject): RunningTest {
  return activeTests.find(({ identity }) => identity.suite && identity.suite === subject) ?? running(subject as Kunit);
}

export function kunit_info(test: Subject, ...message: Message): void {
  const state = stateOf(test);
  state.log(`# ${test.name}: ${printf(state, ...message)}`);
}

// The kernel's three differ only in a log level, which KTAP does not carry. None fails the case.
export const kunit_warn: typeof kunit_info = kunit_info;
export const kunit_err: typeof kunit_info = kunit_info;

/** Marks the case, or the whole suite, as skipped and lets it go on. A failure, before or after, outweighs the mark. */
export function kunit_mark_skipped(test: Subject, ...reason: Message): void {
  const state = stateOf(test);
  state.markSkipped(printf(state, ...reason));
}

export function kunit_skip(test: Subject, ...reason: Message): never {
  kunit_mark_skipped(test, ...reason);
  throw new TestAbort('the case was skipped');
}
