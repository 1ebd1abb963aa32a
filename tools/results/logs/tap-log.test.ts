import { expect, test } from 'vitest';
import { eventsOf, outline } from './fixtures/reading.ts';
import { TapLog } from './tap-log.ts';

const read = (lines: string) => eventsOf(`${lines.replaceAll('|', '\n')}\n`, { format: TapLog });

test.each([
  ['results with no numbers', '1..2|ok|not ok b', '(test 1):passed b:failed'],
  ['directives', '1..3|ok 1 a # skip|not ok 2 b # TODO later|ok 3 c # TODO', 'a:skipped b:skipped c:passed'],
  [
    'subtests',
    '# Subtest: s|    ok 1 - a|    1..1|ok 1 - s|# Subtest: b|ok 2 - b|1..2',
    '[ a:passed ]s:passed b:passed',
  ],
  ['a subtest in braces', '1..1|not ok 1 - s {|    1..1|    not ok 1 - a|}', '[ a:failed ]s:failed'],
  ['two documents', 'TAP version 13|1..1|ok 1 a|TAP version 13|1..1|not ok 1 b', 'a:passed b:failed'],
  ['a file that skips', '1..0 # SKIP no network', '(all tests):skipped'],
  ['a line separator in a name', '1..2|ok 1 a\u2028b|not ok 2 c', 'a\\u2028b:passed c:failed'],
  ['a cut', '1..3|ok 1 a', 'a:passed ?:crashed ?:crashed'],
  ['a cut in a subtest', '1..1|# Subtest: s|    1..2|    ok 1 a', '[ a:passed ?:crashed ]s:crashed'],
  ['a missing plan', 'ok 1 a', 'a:passed error'],
  ['a failure after the plan', 'ok 1 a|1..1|not ok 2 b', 'a:passed error'],
  ['a bail-out', '1..2|ok 1 a|Bail out! no disk', 'a:passed ?:crashed error'],
  ['a kernel log', '[ 1.000000] 1..1|[ 1.000001] ok 1 a', 'error'],
])('reads %s', (_, lines, wanted) => {
  expect(outline(read(lines))).toBe(wanted);
});

test("a failure has its YAML, its place, its time and the comments that follow it, and nobody else's", () => {
  const yaml = "  ---|  duration_ms: 1.5|  location: '/src/a.js:7:1'|  error: too slow|  ...";
  expect(read(`1..2|not ok 1 a|${yaml}|# got 3|ok 2 b`)).toMatchObject([
    {
      log: ['location: /src/a.js:7:1', 'error: too slow', '# got 3'],
      location: { file: '/src/a.js', line: 7 },
      durationMs: 1.5,
    },
    { log: [] },
  ]);
});

test("node-tap's own YAML tags are shown", () => {
  expect(read('1..1|not ok 1 a|  ---|  found: !symbol s|  ...')[0].log.join()).toContain('Symbol(s)');
});

test('YAML that does not parse is shown a line at a time', () => {
  expect(read('1..1|not ok 1 a|  ---|  found: [|  ...')[0].log.map((line) => line.trim())).toEqual([
    '---',
    'found: [',
    '...',
  ]);
});
