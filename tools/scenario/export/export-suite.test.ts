import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { ROOT } from '../../testing/front-door.ts';
import { eventsCheckOf, expectsOf } from '../language/checks.ts';
import { printFieldCheck } from '../language/fields.ts';
import { parseScenario } from '../language/parse.ts';
import { exportSuite } from './export-suite.ts';

const casesIn = (file) => parseScenario(file, readFileSync(file, 'utf8')).cases;
const conformance = join(ROOT, 'suites/conformance');
const SAMPLES = [
  ...casesIn(join(ROOT, 'tools/scenario/export/fixtures/awkward.clk')),
  ...casesIn(join(ROOT, 'tools/scenario/export/fixtures/wired.clk')),
  ...readdirSync(conformance)
    .filter((name) => name.endsWith('.clk'))
    .flatMap((name) => casesIn(join(conformance, name)).slice(0, 6)),
];

const exported = (text) => exportSuite('x.clk', parseScenario('x.clk', text).cases).text;
const body = (text) => /^static void clk_test_.*?^}/ms.exec(exported(text))[0];

describe('in any export', () => {
  const suites = SAMPLES.map((scenarioCase) => ({ scenarioCase, ...exportSuite('x.clk', [scenarioCase]) }));

  test('every check is made or listed', () => {
    for (const { scenarioCase, lines, text } of suites) {
      const comments = text.replace(/\n \* +/g, ' ');
      const made = (line) =>
        lines.filter((each) => each.from === line && /EXPECT_|ASSERT_|FAIL/.test(each.text)).length;
      const listed = (line) =>
        comments.match(new RegExp(`(?<=line ${line}: ).*?(?= line \\d+:|\\*/)`, 'gs'))?.join() ?? '';
      for (const step of scenarioCase.steps) {
        const { line, result } = step;
        const [events, expects] = [eventsCheckOf(step), expectsOf(step)];
        if (result !== undefined) expect(made(line) || listed(line)).toBeTruthy();
        if (events) expect(made(events.line) || listed(events.line)).toBeTruthy();
        for (const check of expects) {
          const unlisted = check.fields.filter((field) => !listed(check.line).includes(printFieldCheck(field)));
          expect(made(check.line)).toBeGreaterThanOrEqual(unlisted.length);
        }
      }
    }
  });

  test('whatever is defined is used, and defined first', () => {
    for (const { text } of suites) {
      const code = text.replace(/"(?:[^"\\\n]|\\.)*"|\/\*.*?\*\//gs, '');
      const definitions = [...code.matchAll(/^(?:static (?:__printf\(2, 3\) )?[^(=\n]*?|#define )(\w+)[(](?!2)/gm)];
      for (const { 1: name, index } of definitions) {
        const mentions = [...code.matchAll(new RegExp(`(?<!\\.|->)\\b${name}\\b`, 'g'))];
        expect(mentions.length, name).toBeGreaterThan(1);
        expect(mentions[0].index, name).toBeGreaterThanOrEqual(index);
      }
    }
  });
});

test('only the doubles in use are printed, whatever the clocks are called', () => {
  const text = exported('case a\n  clock add_pll fixed-rate rate=1 # add_gate\n');
  expect(text).toContain('static int add_fixed_rate(');
  expect(text).not.toMatch(/device_node|parent_spec|test_pll|clk_gate|clk_divider|register_trace|notifier|may_crash/);
});

test("a header of drivers/clk's own is included by its bare name", () => {
  expect(exported('case a\n  clock f fractional-divider\n')).toContain('#include "clk-fractional-divider.h"');
});

test('a count is checked as far as the API shows it', () => {
  const text = exported('case a\n  clock g gate\n  expect g prepare=0 protect>0 prepare=2 prepare<2 enable<2\n');
  expect(text.match(/KUNIT_EXPECT_\w+\(test, \w+\((test, )?g_hw.*/g)).toEqual([
    'KUNIT_EXPECT_FALSE(test, clk_hw_is_prepared(g_hw));',
    'KUNIT_EXPECT_TRUE(test, is_protected(test, g_hw));',
    'KUNIT_EXPECT_TRUE(test, clk_hw_is_prepared(g_hw));',
    'KUNIT_EXPECT_LT(test, __clk_get_enable_count(g_hw->clk), 2);',
  ]);
  expect(text.match(/line 3: .*/g)).toEqual([
    'line 3: g prepare=2 (checked only to be above 0)',
    'line 3: g prepare<2 (the count is private)',
  ]);
});

test('a case stops at clk_disable_unused, and lists what it leaves', () => {
  const scenario = 'case a\n  clock g gate reg=1\n  clk_disable_unused\n    events disable(g)\n  clk_get_rate g => 0\n';
  expect(body(scenario)).toMatch(/skip_the_rest\(test, .*\);\n}$/);
  expect(exported(scenario)).toMatch(
    /line 3: clk_disable_unused\n.*line 4: events disable\(g\)\n.*line 5: clk_get_rate g => 0/,
  );
});

test.each([
  ['a stated oops', 'clk_get_rate osc => oops', /expects a crash/],
  ['an oops that only the model knows of', 'clk_round_rate div 48MHz => 24MHz', /crashes here/],
  ['a consumer left behind', 'clk_get user div\nclk_unregister div', /a consumer pointing at freed/],
  ['a notifier left behind', 'clk_get user div\nclk_notifier_register user\nclk_put user', /a notifier pointing/],
  ['a child that keeps its parent', 'clk_rate_exclusive_get div\nclk_unregister osc', /a child pointing/],
])('the call is made only on request for %s', (_, steps, why) => {
  const tree = 'case a\nclock osc fixed-rate rate=24MHz\nclock div divider parents=osc width=4 mode=ROUND_CLOSEST\n';
  const [before, after] = body(`${tree}${steps}\n`).split('\tif (!may_crash(test))\n\t\treturn;\n');
  expect(before).toMatch(why);
  expect(after).toMatch(/clk_get_rate|clk_round_rate|unregister_clk|put_clk/);
  expect(body(tree)).not.toContain('may_crash');
});

test('an enable is managed unless the case takes some back itself', () => {
  const scenario = 'case a\n  clock g gate\n  clk_prepare_enable g => 0\n';
  expect(body(scenario)).toContain('clk_prepare_enable_kunit(test, g_hw->clk)');
  expect(body(`${scenario}  clk_disable g\n`)).toContain('clk_prepare_enable(g_hw->clk)');
});

test('the WARN that unregistering gives once a boot is rearmed for each case that could give it', () => {
  expect(body('case a\n  clock g gate\n  clk_unregister g\n')).toMatch(/rearm_warnings\(\);.*unregister_clk/s);
  expect(exported('case a\n  clock g gate\n')).not.toContain('rearm_warnings');
});

test('a known fault cannot be declared mended while one of its checks is not made', () => {
  const scenario = (field) => `case a xfail why\n  clock g gate\n  expect g ${field}=1\n`;
  expect(body(scenario('rate'))).toContain('mark_known_fault(test, true, "why");');
  expect(body(scenario('req_rate'))).toContain('mark_known_fault(test, false, "why");');
});

test('a WARN is looked for before a step whose events are checked, and at the end', () => {
  const text = body('case a\n  clock g gate\n  clk_prepare g\n  clk_enable g\n    events enable(g)\n  clk_disable g\n');
  expect(text.match(/clk_(prepare|enable|disable)|take_warnings|EXPECT_EVENTS/g).join(' ')).toBe(
    'clk_prepare take_warnings clk_enable EXPECT_EVENTS clk_disable take_warnings',
  );
});

test('a tolerance becomes the hertz that it allows, and its call is made once', () => {
  const text = body(
    'case a\n  clock g gate\n  expect g rate=48MHz~12.5ppm\n  clk_round_rate g 1 => 999999~1ppm\n',
  ).replace(/\s+/g, ' ');
  expect(text).toContain('KUNIT_EXPECT_LE(test, hertz_between(clk_hw_get_rate(g_hw), 48000000), 600);');
  expect(text).toContain('KUNIT_EXPECT_LE(test, hertz_between(clk_round_rate(g_hw->clk, 1), 999999), 0);');
});
