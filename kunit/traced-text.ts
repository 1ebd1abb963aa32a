import { inspect } from 'node:util';
import { type FailureText, type RunningTest, TestAbort } from './running-test.ts';
import { testFrames } from './source/stack.ts';
import type { Kunit } from './test.ts';

const INNER_FRAMES = 6;
const CAUSES_SHOWN = 4;

/** A failure with the calls that led to it. Its location is the line of the test where they began. */
export function tracedText(test: Kunit, heading: string, cause: string, stack = ''): FailureText {
  const frames = testFrames(stack);
  const outermost = frames.at(-1);
  const location = outermost && { file: outermost.file, line: outermost.line };
  const calls = frames.map(
    ({ name, file, line }) => `    at ${name ? `${name} (${file}:${line})` : `${file}:${line}`}`,
  );
  if (calls.length > INNER_FRAMES + 2) calls.splice(INNER_FRAMES, calls.length - INNER_FRAMES - 1, '    ...');
  const at = location ? ` at ${location.file}:${location.line}` : '';
  return { lines: [`# ${test.name}: ${heading}${at}`, cause, ...calls], location };
}

export function describeThrown(thrown: unknown, causes = CAUSES_SHOWN): string {
  if (!(thrown instanceof Error)) return inspect(thrown);
  const own = `${thrown.name}: ${thrown.message}`;
  if (thrown.cause === undefined || causes === 0) return own;
  return `${own}\ncaused by ${describeThrown(thrown.cause, causes - 1)}`;
}

/** Records an exception that escaped from a test. */
export function receiveThrown(test: RunningTest, thrown: unknown, heading = 'UNCAUGHT EXCEPTION'): void {
  if (thrown instanceof TestAbort) return;
  // V8 writes out a stack when it is first read, and a known fault's is never shown.
  const stack = () => (thrown instanceof Error ? thrown.stack : undefined);
  if (thrown instanceof Error && test.host.environment.isOops(thrown)) {
    test.fail(() => tracedText(test, 'OOPS', `Oops: ${thrown.message}`, stack()));
  } else {
    test.failOutright(() => tracedText(test, heading, describeThrown(thrown), stack()));
  }
}
