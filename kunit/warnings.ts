import { failureText } from './assertions/failure-text.ts';
import { type RunningTest, running } from './running-test.ts';
import { callerOf } from './source/stack.ts';
import type { Kunit } from './test.ts';
import { tracedText } from './traced-text.ts';

/** From here on, one kernel `WARN` that matches does not fail the case. The case fails if none comes. */
export function kunit_expect_warning(test: Kunit, pattern: string | RegExp = ''): void {
  const caller = callerOf(kunit_expect_warning);
  const wanted = pattern === '' ? '' : ` that matches ${typeof pattern === 'string' ? `"${pattern}"` : pattern}`;
  running(test).expectedWarnings.push({
    matches: (text) => (typeof pattern === 'string' ? text.includes(pattern) : text.search(pattern) >= 0),
    missed: () => failureText(test, 'EXPECTATION', caller(), [`Expected a kernel warning${wanted}, but none came`]),
  });
}

export function receiveWarning(test: RunningTest, text: string, trace: { readonly stack: string }): void {
  const index = test.expectedWarnings.findIndex((expected) => expected.matches(text));
  if (index >= 0) {
    test.expectedWarnings.splice(index, 1);
    test.log(`# ${test.name}: expected warning: ${text}`);
  } else if (test.suppression) {
    test.suppression.counter++;
  } else {
    test.fail(() => tracedText(test, 'UNEXPECTED WARNING', `WARNING: ${text}`, trace.stack));
  }
}
