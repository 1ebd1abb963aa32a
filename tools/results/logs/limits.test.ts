import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../framework/input/input-error.ts';
import { hostileText } from './fixtures/hostile-runs.ts';
import { countsOf, eventsOf, verdicts } from './fixtures/reading.ts';
import { MAX_LINE_CHARACTERS, MAX_OUTPUT_CHARACTERS } from './limits.ts';
import { TapLog } from './tap-log.ts';

const nested = (depth: number, line: string) =>
  Array.from({ length: depth }, (_, i) => `${'    '.repeat(i + 1)}${line}\n`).join('');

describe.each([
  ['kernel output', undefined],
  ['TAP', TapLog],
])('%s', (_, format) => {
  test.each([
    ['a long line', `1..1\n${'x'.repeat(MAX_LINE_CHARACTERS + 1)}\n`, /^a.log:2: the line is longer than the limit/],
    ['a line with no end', 'x'.repeat(MAX_LINE_CHARACTERS * 2), /^a.log:1: the line is longer than the limit/],
    ['deep nesting', nested(70, '# Subtest: s'), /^a.log:65: tests are nested deeper than the limit of 64/],
    ['an absurd plan', '1..99999999999\n', /^a.log:2: its plans promise more than the limit/],
  ])('refuses %s', (_, log, message) => {
    expect(() => eventsOf(log, { format })).toThrow(message);
  });

  test('gives paired events or a located error, whatever it is fed', () => {
    const realLine = fc.constantFrom(...verdicts('ktap').split('\n'));
    const ktapLine = fc.constantFrom('ok 1 a', 'not ok 2 s', '1..1', '1..0 # SKIP', '# Subtest: s', 'TAP version 14');
    const margin = fc.constantFrom('', '', '    ', '        ', '# ', '# # ', '[ 1.000000] ', 'vm| ');
    const line = fc.tuple(margin, fc.oneof(realLine, ktapLine, ktapLine, hostileText)).map((parts) => parts.join(''));
    const log = fc.array(line, { maxLength: 40, size: 'max' }).map((lines) => lines.join('\n'));
    fc.assert(
      fc.property(fc.oneof(log, log, fc.uint8Array()), (input) => {
        try {
          countsOf(eventsOf(input, { format, failOnWarn: true }));
        } catch (error) {
          if (!(error instanceof InputError && error.place?.line)) throw error;
        }
      }),
      { seed: 1, numRuns: 800 },
    );
  });
});

test('a flood of output keeps its start and its end', () => {
  const [{ log }] = eventsOf(`1..1\nfirst\n${'noise\n'.repeat(200_000)}last\nnot ok 1 a\n`);
  expect([log[0], log.at(-1)]).toEqual(['first', 'last']);
  expect(log.join('\n').length).toBeLessThan(MAX_OUTPUT_CHARACTERS);
  const [, leftOut] = /^\((\d+) lines left out\)$/m.exec(log.join('\n'));
  expect(Number(leftOut) + log.length - 1).toBe(200_002);
});
