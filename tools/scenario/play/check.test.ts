import { describe, expect, test } from 'vitest';
import { withKernel } from '../../../framework/kernel/state.ts';
import { RECORDINGS } from '../fixtures/recordings.ts';
import { eventsCheckOf, expectsOf } from '../language/checks.ts';
import { parseScenario } from '../language/parse.ts';
import { checkCase } from './check.ts';

const TREE = 'case a\nclock pll pll rate=24MHz\nclock div divider parents=pll width=4 mode=ROUND_CLOSEST\n';
const check = (lines) => checkCase('f.clk', parseScenario('f.clk', TREE + lines).cases[0]).mismatches;

describe.each(Object.entries(RECORDINGS))('%s', (file, text) => {
  const { cases } = parseScenario(file, text);
  const changed = (value) => (typeof value === 'number' ? (value === 7 ? 8 : 7) : `not_${value}`);
  const withEvents = (step, change) => ({
    ...step,
    checks: step.checks.map((check) => (check.kind === 'events' ? { ...check, list: change(check.list) } : check)),
  });
  const LIES = [
    (step) => step.result !== undefined && { ...step, result: changed(step.result) },
    (step) => eventsCheckOf(step)?.list.length > 0 && withEvents(step, (list) => list.slice(0, -1)),
    (step) => eventsCheckOf(step) && withEvents(step, (list) => [...list, { kind: 'warn', args: [] }]),
    (step, turn) => {
      const last = expectsOf(step).at(-1);
      const field = last?.fields[turn % last.fields.length];
      const lie = field && { ...last, fields: [{ ...field, value: changed(field.value) }] };
      return lie && { ...step, checks: step.checks.map((check) => (check === last ? lie : check)) };
    },
  ];

  test('the model does as the kernel did', () => {
    expect(cases.flatMap((recorded) => checkCase(file, recorded).mismatches)).toEqual([]);
  });

  test('one false result, event or field is one mismatch', () => {
    for (const [turn, recorded] of cases.entries()) {
      for (const lie of LIES) {
        const index = recorded.steps.findLastIndex((step) => lie(step, turn));
        if (index < 0) continue;
        const steps = recorded.steps.with(index, lie(recorded.steps[index], turn));
        expect(checkCase(file, { ...recorded, steps }).mismatches).toHaveLength(1);
      }
    }
  });
});

test.each([
  ['rate!=24MHz', 'rate!=1'],
  ['rate<24MHz', 'rate<=24MHz'],
  ['rate>24MHz', 'rate>=24MHz'],
  ['rate<=1', 'rate>1'],
  ['rate=24000240~9ppm', 'rate=24000240~10ppm'],
  ['rate=23999760~10ppm', 'rate=23999761~10ppm'],
  ['rate=24000001~0ppm', 'rate=24000001~0.042ppm'],
  ['parent!=pll', 'parent!=div parent!=none'],
  ['flags=IS_CRITICAL', 'flags=none duty=1/2'],
  ['max>=ULONG_MAX rate>=1GHz', 'rate<ULONG_MAX'],
])('%s fails where %s holds', (wrong, right) => {
  expect(check(`expect div ${wrong}`)).toHaveLength(1);
  expect(check(`expect div ${right}`)).toEqual([]);
});

test.each([
  [
    'clk_set_rate div 12MHz\nevents set_rate(div,12MHz) enable(div)',
    5,
    /number 2:\n.*\[enable\(div\)\]\n.*set_rate\(div,12000000\) \[no more\]/,
  ],
  ['clk_disable div', 4, /wanted: no warn\n.*warn \(div already disabled\)/],
  ['clk_round_rate div 1GHz\nexpect div rate=1', 4, /wanted: no oops\n.*oops \(divide error/],
  ['clk_round_rate div 1MHz => oops', 4, /wanted: oops\n +got: +1500000/],
  ['clk_get_rate div => 25MHz~100ppm', 4, /wanted: 25000000~100ppm\n +got: +24000000 \(-40000 ppm\)/],
  ['fail pll determine_rate\nclk_round_rate pll 1 => 0~1000000ppm', 5, /got: +-EIO$/],
  ['clock div gate', 4, /wanted: 0\n +got: +-EEXIST/],
  ['clock g gate bit=16 mode=HIWORD_MASK\nexpect g rate=0\nclk_enable g', 4, /got: +-EINVAL/],
])('%j is one mismatch', (lines, line, message) => {
  expect(check(lines)).toEqual([{ line, message: expect.stringMatching(message) }]);
});

test.each([
  'clk_enable div\nevents warn',
  'clk_set_parent div div',
  'clk_get_rate div => 24000024~1ppm',
  'clk_round_rate div 1GHz => oops\nclk_get_rate div => 1',
  'clock top fixed-rate rate=ULONG_MAX\nclk_get_rate top => ULONG_MAX\nclk_get_rate top => -EPERM',
])('%j passes', (lines) => {
  expect(check(lines)).toEqual([]);
});

test('a case goes on after a mismatch, but not for ever', () => {
  expect(check('clk_get_rate div => 1\n'.repeat(50)).map(({ line }) => line)).toEqual([
    4, 5, 6, 7, 8, 9, 10, 11, 12, 13,
  ]);
});

test('a step that cannot be done is a fault of the file', () => {
  expect(() => check('fail div enable')).toThrow('f.clk:4: "div" has no enable op');
  expect(() => check('clock g gate bit=16 mode=HIWORD_MASK => -EINVAL\nclk_enable g')).toThrow(
    'f.clk:5: the clock "g" did not register',
  );
});

test("a case sees the kernel's command line", () => {
  const sweep = () => check('clock g gate reg=1\nclk_disable_unused\nevents none');
  expect(sweep()).toHaveLength(1);
  expect(withKernel({ commandLine: ['clk_ignore_unused'] }, sweep)).toEqual([]);
});
