import type { Outcome } from '../../../kunit/events.ts';

/** One line that says why a test failed: KUnit's `Expected …` line where there is one. */
export function failureMessage({ log, status }: Outcome): string {
  const at = log.findIndex((line) => / FAILED at /.test(line));
  const telling = at < 0 ? log.find((line) => /\b(?:Kernel panic|BUG:|WARNING:)/.test(line)) : log[at + 1] || log[at];
  return (telling ?? log.find((line) => line.trim()) ?? status).trim();
}
