import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { kunit } from '../../tools/testing/front-door.ts';
import { node, project, VITEST } from '../../tools/testing/installed.ts';
import { suiteOf, suiteSource } from '../../tools/testing/suite-source.ts';

const IMPORT = "import { describeKunit } from 'kunit-ts/vitest';";

function vitest(cwd, ...args) {
  const run = node([VITEST, 'run', '--maxWorkers=1', '--reporter=json', '--outputFile=out.json', ...args], cwd);
  const files = JSON.parse(readFileSync(join(cwd, 'out.json'), 'utf8')).testResults;
  const tests = files.flatMap(({ assertionResults }) => assertionResults);
  return { ...run, files, tests, verdicts: tests.map(({ fullName, status }) => `${fullName}: ${status}`) };
}

const SUITES = suiteSource(`function passes() {}
function fails(test) { KUNIT_EXPECT_EQ(test, 1 + 1, 3); }
function skips(test) { kunit_skip(test, 'no bus'); }
function warns() { WARN(true, 'unbalanced'); }
function floats() { Promise.reject(new Error('floating')); }
function stalls() { return new Promise(() => {}); }
function even(test, n) { KUNIT_EXPECT_EQ(test, n % 2, 0); }
export const mixed = kunit_test_suite({ name: 'mixed', test_cases: [
  ...[passes, fails, skips, warns, floats, stalls].map(KUNIT_CASE),
  KUNIT_CASE_KNOWN_FAULT({ name: 'known', run_case: fails }, 'not mended'),
  KUNIT_CASE_PARAM(even, [1, 2], (n) => 'n=' + n),
  { ...KUNIT_CASE_PARAM(even, function* () { yield 3; yield 4; }), name: 'generated' },
] });
export const broken = kunit_test_suite({ name: 'broken', suite_init: () => -22, test_cases: [KUNIT_CASE(passes)] });
export const absent = kunit_test_suite({ name: 'absent', suite_init: (suite) => kunit_skip(suite, 'no'), test_cases: [KUNIT_CASE(fails)] });`);

test('each case is a Vitest test with its own verdict, even when Vitest is told to shuffle and retry', () => {
  const cwd = project({
    'suites.ts': SUITES,
    'all.test.ts': `${IMPORT} describeKunit(import.meta.glob('./suites.ts', { eager: true }), { timeoutSeconds: 0.2 });`,
  });
  const run = vitest(cwd, '--sequence.shuffle.tests', '--retry=1');
  expect(run.status).toBe(1);
  expect(run.verdicts).toEqual([
    'mixed passes: passed',
    'mixed fails: failed',
    'mixed skips: skipped',
    'mixed warns: failed',
    'mixed floats: failed',
    'mixed stalls: failed',
    'mixed known: skipped',
    'mixed even n=1: failed',
    'mixed even n=2: passed',
    'mixed generated: failed',
    'broken passes: failed',
    'absent fails: skipped',
  ]);
  expect(run.tests[1].failureMessages[0]).toContain('EXPECTATION FAILED at suites.ts:2\nExpected 1 + 1 == 3, but');
});

const inBoth = (body, hooks) =>
  `${IMPORT} ${suiteOf(body, { hooks }).replace('export default', 'const suite =')}\nexport default suite; describeKunit(suite);`;

test('one file serves both runners, and a case that Vitest leaves out does not run', () => {
  const body = 'let runs = 0;\nfunction first() { runs++; }\nfunction second(test) { KUNIT_EXPECT_EQ(test, runs, 0); }';
  const cwd = project({ 'demo.test.ts': inBoth(body) });
  expect(vitest(cwd, '-t', 'second')).toMatchObject({
    status: 0,
    verdicts: ['demo first: skipped', 'demo second: passed'],
  });
  expect(kunit(['run', '--summary'], { cwd }).stdout).toContain('passed: 1, failed: 1');
});

test('a failure that belongs to no case fails its file', () => {
  const cwd = project({
    'exit.test.ts': inBoth('function c() {}', "suite_exit() { throw new Error('in exit'); }"),
    'late.test.ts': inBoth("function c(test) { setTimeout(KUNIT_FAIL, 50, test, 'late'); }"),
    'none.test.ts': `${IMPORT} describeKunit({});`,
  });
  expect(vitest(cwd).files.map(({ status }) => status)).toEqual(['failed', 'failed', 'failed']);
});
