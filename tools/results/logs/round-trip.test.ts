import fc from 'fast-check';
import { Parser } from 'tap-parser';
import { expect, test } from 'vitest';
import { UNNAMED } from '../../../kunit/ktap/syntax.ts';
import { noCounts } from '../../../kunit/ktap/tally.ts';
import { hostileRuns, toKtap } from './fixtures/hostile-runs.ts';
import { countsOf, eventsOf, verdicts } from './fixtures/reading.ts';

const SETTINGS = { seed: 1, numRuns: 400 };

/** KTAP keeps all of an event but an empty name, and white space at the end of a line of output. */
function essence(event) {
  const { type, name, status, reason, log = [], notices = [], message } = event;
  const attributes = type === 'group-start' ? undefined : event.attributes;
  const lines = log.map((line) => line.trimEnd());
  return { type, name: name === '' ? UNNAMED : name, status, reason, lines, notices, message, attributes };
}

test('what we write, we read back', () => {
  fc.assert(
    fc.property(hostileRuns, (events) => {
      const wanted = events.filter(({ type }) => type !== 'plan');
      expect(eventsOf(toKtap(events)).map(essence)).toEqual(wanted.map(essence));
    }),
    SETTINGS,
  );
});

test('tap-parser counts what we write as we do', () => {
  fc.assert(
    fc.property(hostileRuns, (events) => {
      const counts = noCounts();
      const faults = [];
      const watch = (parser) => {
        parser.on('child', watch);
        parser.on('complete', ({ failures }) => faults.push(...failures.filter(({ tapError }) => tapError)));
        parser.on('assert', ({ ok, skip, closingTestPoint }) => {
          if (!closingTestPoint) counts[skip ? 'skipped' : ok ? 'passed' : 'failed']++;
        });
        return parser;
      };
      const { ok } = watch(new Parser()).end(toKtap(events));
      const { passed, skipped, failed, crashed, errors } = countsOf(events);
      expect({ counts, faults, ok }).toEqual({
        counts: { passed, skipped, failed: failed + crashed, crashed: 0 },
        faults: [],
        ok: failed + crashed + errors === 0,
      });
    }),
    SETTINGS,
  );
});

test("the kernel's KTAP is written as it was read, with a plan for the parameters", () => {
  const lines = (ktap: string) =>
    ktap.split('\n').map((line) => (/ok \d|1\.\.|TAP|Subtest|total:/.test(line) ? line : line.trim()));
  const header = '        # Subtest: with_parameters\n';
  expect(lines(toKtap(eventsOf(verdicts('ktap'))))).toEqual(
    lines(verdicts('ktap').replace(header, `${header}        1..3\n`)),
  );
});

test('a case that is named as its suite is set apart for kunit.py', () => {
  expect(toKtap(eventsOf('    # Subtest: s\n    1..1\n    ok 1 s\nok 1 s\n'))).toContain('    ok 1  s\nok 1 s\n');
});

test.each([
  [0, []],
  [1, []],
  [
    2,
    [
      '    # a: pass:1 fail:0 skip:0 total:1',
      '# s: pass:1 fail:0 skip:0 total:1',
      '# Totals: pass:1 fail:0 skip:0 total:1',
    ],
  ],
])('at stats level %i, a suite of one case has these totals: %j', (level, wanted) => {
  const ktap = toKtap(eventsOf('    # Subtest: s\n    ok 1 a\nok 1 s\n'), level);
  expect(ktap.split('\n').filter((line) => line.includes('total:'))).toEqual(wanted);
});
