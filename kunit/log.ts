import { type Message, printf } from './printf.ts';
import { running, TestAbort } from './running-test.ts';
import type { Kunit } from './test.ts';

export function kunit_info(test: Kunit, ...message: Message): void {
  running(test).log(`# ${test.name}: ${printf(test, ...message)}`);
}

// The kernel's three differ only in a log level, which KTAP does not carry. None fails the case.
export const kunit_warn: typeof kunit_info = kunit_info;
export const kunit_err: typeof kunit_info = kunit_info;

/** Marks the case as skipped and lets it go on. A failure, before or after, outweighs the mark. */
export function kunit_mark_skipped(test: Kunit, ...reason: Message): void {
  running(test).markSkipped(printf(test, ...reason));
}

export function kunit_skip(test: Kunit, ...reason: Message): never {
  kunit_mark_skipped(test, ...reason);
  throw new TestAbort('the case was skipped');
}
