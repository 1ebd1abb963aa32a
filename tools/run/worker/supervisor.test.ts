import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { BIN, CLEAN_ENV, kunit, scratch, startKunit } from '../../testing/front-door.ts';
import { runSource, suiteOf, suiteSource } from '../../testing/suite-source.ts';

// Long enough for a busy machine to get through the cases that do not hang.
const TIMEOUT = '--timeout=3';

describe('--timeout', () => {
  test('names each kind of hang, runs its cleanup and goes on', () => {
    const hangs = {
      spins: 'for (;;) {}',
      spins_later: 'await 0; for (;;) {}',
      waits: 'await new Promise(() => setInterval(() => {}, 50));',
    };
    const cases = Object.entries(hangs).map(
      ([name, hang]) =>
        `async function ${name}(test) { kunit_add_action(test, () => kunit_info(test, 'released')); ${hang} }`,
    );
    const run = runSource(suiteOf(['function before() {}', ...cases, 'function after() {}'].join('\n')), [TIMEOUT]);
    expect(run.verdicts.map((verdict) => verdict.replace(/ #.*/, ''))).toEqual([
      'ok before',
      'not ok spins',
      'not ok spins_later',
      'not ok waits',
      'ok after',
      'not ok demo',
    ]);
    for (const name of Object.keys(hangs)) {
      expect(run.stdout).toContain(`# ${name}: timed out after 3 s`);
      expect(run.stdout).toContain(`# ${name}: released`);
    }
    expect(run.stdout).toContain('stuck at demo.ts:2');
    expect(run.stderr).toContain('passed: 2, crashed: 3');
    expect(run.status).toBe(1);
  });

  test('takes up again inside a parameter set and after the hooks of a suite', () => {
    const run = runSource(
      suiteSource(`
const hang = () => { for (;;) {} };
function each(test, n) { if (n === 2) hang(); }
export default kunit_test_suites(
  { name: 'a', suite_init: hang, test_cases: [KUNIT_CASE(each)] },
  { name: 'b', suite_exit: hang, test_cases: [KUNIT_CASE_PARAM(each, [1, 2, 3], String)] },
  { name: 'c', test_cases: [KUNIT_CASE(each)] },
);`),
      [TIMEOUT],
    );
    expect(run.verdicts.map((verdict) => verdict.replace(/ #.*/, ''))).toEqual([
      'not ok a',
      'ok 1',
      'not ok 2',
      'ok 3',
      'not ok each',
      'not ok b',
      'ok each',
      'ok c',
    ]);
  });

  test('names a scenario that hangs at once, and keeps the results around it', () => {
    const divider = (name, parent) => `clock ${name} divider parents=${parent} width=31 flags=SET_RATE_PARENT`;
    const endless = ['clock p pll rate=1000 step=7', divider('d', 'p'), divider('e', 'd'), 'clk_round_rate e 3'];
    const cwd = scratch({ 'demo.clk': ['case before', 'case slow', ...endless, 'case after'].join('\n') });
    expect(kunit(['run', 'demo.clk', TIMEOUT], { cwd }).stdout).toMatch(
      /\[PASSED\] before\n.*# slow: timed out after 3 s[\s\S]*\[CRASHED\] slow\n.*\[PASSED\] after/,
    );
  });

  test('covers loading', () => {
    const run = runSource('for (;;) {}', ['--timeout=0.5']);
    expect(run).toMatchObject({
      status: 2,
      stdout: '',
      stderr: 'kunit: loading demo.ts timed out after 5 s (--timeout)\n',
    });
  });
});

test('a case that exhausts memory is named, and the rest run', () => {
  const cwd = scratch({
    'demo.ts': suiteOf('function hog() { const all = []; for (;;) all.push({ n: all.length }); }\nfunction after() {}'),
  });
  const run = kunit(['run', 'demo.ts'], { cwd, nodeFlags: ['--max-old-space-size=96'] });
  expect(run.stdout).toMatch(/# hog: ran out of memory\n.*\[CRASHED\] hog\n.*\[PASSED\] after/);
  expect(run.status).toBe(1);
});

test.each([
  ['SIGINT', 130],
  ['SIGTERM', 143],
])('%s keeps the results so far and writes whole reports', async (signal, status) => {
  const source = suiteOf(`import { writeFileSync } from 'node:fs';
function before() {}
function stuck(test) { kunit_add_action(test, () => writeFileSync('released', '')); writeFileSync('started', ''); for (;;) {} }
function never() {}`);
  const cwd = scratch({ 'demo.ts': source });
  const { child, output, ended } = startKunit(['run', 'demo.ts', '--json=out.json'], { cwd });
  await vi.waitUntil(() => existsSync(join(cwd, 'started')), 60_000);
  child.kill(signal);
  expect(await ended).toBe(status);
  expect(output.stdout).toMatch(/\[PASSED\] before[\s\S]*\[CRASHED\] stuck[\s\S]*Testing complete/);
  expect(JSON.parse(readFileSync(join(cwd, 'out.json'), 'utf8')).sub_groups[0].test_cases[0]).toMatchObject({
    name: 'before',
    status: 'PASS',
  });
  expect(readdirSync(cwd).sort()).toEqual(['.kunit', 'demo.ts', 'out.json', 'released', 'started']);
});

test('Ctrl-C does not file one isolated suite under another', async () => {
  const source = suiteSource(`import { writeFileSync } from 'node:fs';
const stuck = (name) => ({ name, test_cases: [{ name: 'c', run_case() { writeFileSync(name, ''); for (;;) {} } }] });
export default [stuck('a'), stuck('b')];`);
  const cwd = scratch({ 'demo.ts': source });
  const { child, output, ended } = startKunit(['run', 'demo.ts', '--json', '--run_isolated=suite', '--jobs=2'], {
    cwd,
  });
  await vi.waitUntil(() => existsSync(join(cwd, 'a')) && existsSync(join(cwd, 'b')), 60_000);
  child.kill('SIGINT');
  expect(await ended).toBe(130);
  expect(JSON.parse(output.stdout).sub_groups.map(({ name }) => name)).toEqual(['a', 'b']);
});

describe('output that cannot be written', () => {
  const many = suiteSource(
    "function c() {}\nexport default kunit_test_suite({ name: 's', test_cases: Array(20000).fill(KUNIT_CASE(c)) });",
  );
  const shell = (line) =>
    spawnSync('bash', ['-c', `set -o pipefail; "$0" "$1" run demo.ts ${line}`, process.execPath, BIN], {
      cwd: scratch({ 'demo.ts': many }),
      env: CLEAN_ENV,
      encoding: 'utf8',
    });

  test('a closed pipe ends the run quietly', () => {
    expect(shell('| head -n 1')).toMatchObject({ status: 141, stderr: '' });
  });

  test.runIf(existsSync('/dev/full'))('a full disk is an error', () => {
    expect(shell('> /dev/full')).toMatchObject({ status: 2, stderr: expect.stringContaining('no space left') });
    expect(shell('--summary --junit=/dev/full')).toMatchObject({
      status: 2,
      stdout: expect.stringContaining('passed: 20000'),
    });
  });

  test('a build folder that cannot be made costs the run only its files', () => {
    const run = kunit(['run', '--kunitconfig=kunit', '--summary'], { cwd: scratch({ '.kunit': 'a file' }) });
    expect(run).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('Testing complete'),
      stderr: expect.stringContaining('cannot write'),
    });
  });
});

test('two runs in one folder leave the whole log of one of them', async () => {
  const suite = (name) =>
    suiteSource(
      `function ${name}() {}\nexport default kunit_test_suite({ name: '${name}', test_cases: Array(3000).fill(KUNIT_CASE(${name})) });`,
    );
  const cwd = scratch({ 'a.ts': suite('a'), 'b.ts': suite('b') });
  const runs = ['a.ts', 'b.ts'].map((file) => startKunit(['run', file, '--raw_output'], { cwd }));
  expect(await Promise.all(runs.map(({ ended }) => ended))).toEqual([0, 0]);
  expect(runs.map(({ output }) => output.stdout)).toContain(readFileSync(join(cwd, '.kunit/test.log'), 'utf8'));
  expect(readdirSync(join(cwd, '.kunit'))).toEqual(['test.log']);
});
