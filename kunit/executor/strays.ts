import { setTimeout } from 'node:timers';
import { activeTests } from '../current.ts';
import { type RunningTest, TestAbort } from '../running-test.ts';
import { describeThrown, receiveThrown, tracedText } from '../traced-text.ts';
import { owners } from './pending-work.ts';

/** How long timers and promises that the tests left running are given to fail. */
export const LINGER_MS = 1000;
/** Deep enough to get from a fault inside the framework back out to the test. */
export const STACK_FRAMES = 100;

/** Where things go when no test is to blame, as while a file loads. */
export interface StrayListener {
  error(message: string): void;
  output(text: string): void;
}

function culprit(): RunningTest | undefined {
  return owners.getStore() ?? activeTests.at(-1);
}

/**
 * Makes an uncaught exception, an unhandled rejection or `process.exit` fail the test behind it, and not end the run.
 * Returns the function that undoes this.
 */
export function catchStrays(listener: Pick<StrayListener, 'error'>): () => void {
  const blame = (heading: string) => (thrown: unknown) => {
    const test = culprit();
    if (test) receiveThrown(test, thrown, heading);
    else listener.error(`${heading.toLowerCase()} outside any test: ${describeThrown(thrown)}`);
  };
  const [onException, onRejection] = [blame('UNCAUGHT EXCEPTION'), blame('UNHANDLED REJECTION')];
  const { exit } = process;
  process.on('uncaughtException', onException).on('unhandledRejection', onRejection);
  process.exit = (code): never => {
    const test = culprit();
    const cause = `process.exit(${code ?? ''}) was called`;
    if (!test) throw new Error(cause);
    test.failOutright(() => tracedText(test, 'EARLY EXIT', cause, new Error().stack));
    throw new TestAbort(cause);
  };
  return () => {
    process.off('uncaughtException', onException).off('unhandledRejection', onRejection);
    process.exit = exit;
  };
}

/** Sends `console.log` and the like to the running test's log, so that nothing but the report reaches standard output. */
export function captureOutput(listener: Pick<StrayListener, 'output'>): void {
  for (const stream of [process.stdout, process.stderr]) {
    stream.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
      const text = (typeof chunk === 'string' ? chunk : Buffer.from(chunk).toString()).replace(/\n$/, '');
      const test = culprit();
      if (test && !test.ended) test.log(text);
      else listener.output(text);
      const done = rest.at(-1);
      if (typeof done === 'function') done();
      return true;
    };
  }
}

/** Waits a little for whatever the tests left running. */
export function linger(): Promise<void> {
  return new Promise((resolve) => {
    process.once('beforeExit', () => resolve());
    setTimeout(resolve, LINGER_MS).unref();
  });
}
