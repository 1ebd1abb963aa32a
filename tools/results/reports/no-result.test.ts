import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { kunit, scratch, startKunit } from '../../testing/front-door.ts';
import { madeOnce } from '../../testing/made-once.ts';
import { suiteOf } from '../../testing/suite-source.ts';

const REPORTS = ['--ktap', 'k', '--json=j', '--junit=x'];
const STALLS =
  "process.getBuiltinModule('fs').writeFileSync('began', ''); await new Promise((done) => setTimeout(done, 9e4));";

const greenFolder = madeOnce(() => {
  const cwd = scratch({
    'ok.ts': suiteOf('function green() {}'),
    'broken.ts': 'syntax error',
    'throws.ts': 'throw new Error("at once");',
    'loads.ts': `${STALLS}\n${suiteOf('function c() {}')}`,
    'runs.ts': suiteOf(`function green() {}\nasync function c() { ${STALLS} }`),
  });
  expect(kunit(['run', 'ok.ts', ...REPORTS], { cwd }).status).toBe(0);
  return cwd;
});

function afterGreenRun() {
  const cwd = greenFolder();
  const read = (name) => readFileSync(join(cwd, name), 'utf8');
  function expectFailing(why, logs = ['k', '.kunit/test.log']) {
    for (const log of logs) expect(read(log)).toMatch(new RegExp(`^KTAP version 1\n1..0\n(.*\n)?#! error: .*${why}`));
    expect(JSON.parse(read('j'))).toMatchObject({
      totals: { passed: 0, errors: 1 },
      errors: [expect.stringMatching(why)],
    });
    expect(read('x')).toMatch(new RegExp(`tests="1" failures="0" errors="1".*${why}`, 's'));
  }
  return { cwd, read, expectFailing };
}

test.each([
  ['broken.ts', 'broken.ts:1:8'],
  ['throws.ts', 'at once'],
  ['gone.ts', 'no such file'],
  ['--kconfig_add=CONFIG_NO=y', 'no option'],
  ['--bogus', 'Unknown argument'],
  ['--shard=3/2', 'write I/N'],
  ['--baseline=absent', 'cannot read it'],
  ['--coverage_include=absent', 'matches no'],
  ['--kernel=absent', 'cannot read it'],
])('no green report outlives a run with %s', (word, why) => {
  const { cwd, expectFailing } = afterGreenRun();
  expect(kunit(['run', 'ok.ts', word, ...REPORTS], { cwd }).status).toBe(2);
  expectFailing(why);
});

test('nor a parse of a log that is not there', () => {
  const { cwd, expectFailing } = afterGreenRun();
  expect(kunit(['parse', 'absent', ...REPORTS], { cwd }).status).toBe(2);
  expectFailing('cannot read it', ['k']);
});

test('nor do the reports of coverage outlive a mistyped flag', () => {
  const cwd = scratch({ 'ok.ts': suiteOf('function c() {}'), 'src/a.ts': 'export const a = 1;' });
  const hasReportAfter = (...flags) => {
    kunit(['run', 'ok.ts', '--coverage_include=src', ...flags], { cwd });
    return existsSync(join(cwd, '.kunit/coverage/lcov.info'));
  };
  expect([hasReportAfter(), hasReportAfter('--bogus')]).toEqual([true, false]);
});

test.each(['loads.ts', 'runs.ts'])('nor SIGKILL during %s', async (file) => {
  const { cwd, expectFailing } = afterGreenRun();
  const { child, ended } = startKunit(['run', file, ...REPORTS], { cwd });
  await vi.waitUntil(() => existsSync(join(cwd, 'began')), 60_000);
  child.kill('SIGKILL');
  await ended;
  expectFailing('it was killed');
  expect(kunit(['parse', 'k'], { cwd }).status).toBe(1);
});

test('a listing, an input and a file that is no report are left alone', () => {
  const { cwd, read } = afterGreenRun();
  const before = [read('k'), read('ok.ts')];
  kunit(['run', 'broken.ts', '--list_tests', ...REPORTS], { cwd });
  kunit(['parse', 'k', '--ktap=k'], { cwd });
  kunit(['run', '--ktap', 'ok.ts', '--bogus'], { cwd });
  expect(kunit(['run', 'ok.ts', '--ktap=ok.ts'], { cwd }).stderr).toContain(
    'would overwrite a file that is being read',
  );
  expect([read('k'), read('ok.ts')]).toEqual(before);
});

test("a run's own log stays usable as the next one's baseline", () => {
  const { cwd } = afterGreenRun();
  const run = (file) => kunit(['run', file, '--baseline=.kunit/test.log'], { cwd });
  expect(run('ok.ts').stdout).toContain('no verdict has changed');
  run('broken.ts');
  expect(run('ok.ts')).toMatchObject({ status: 0, stdout: expect.stringContaining('that run gave no result') });
});
