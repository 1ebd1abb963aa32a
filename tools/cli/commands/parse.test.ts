import { execFileSync, spawnSync } from 'node:child_process';
import { chmodSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { verdicts } from '../../results/logs/fixtures/reading.ts';
import { BIN, CLEAN_ENV, kunit, scratch, startKunit } from '../../testing/front-door.ts';

const PASS = 'KTAP version 1\n1..1\nok 1 rate\n';
const FAIL = 'KTAP version 1\n1..1\nnot ok 1 range\n';
const unstamped = (output: string) => output.replace(/^\[\d\d:\d\d:\d\d\] /gm, '');
const manyCases = (count: number) =>
  `    # Subtest: s\n    1..${count}\n${Array.from({ length: count }, (_, i) => `    ok ${i + 1} case_${i}\n`).join('')}ok 1 s\n`;

/** Runs a shell line in which `kunit` is the command. */
function shell(line: string, cwd: string) {
  const script = `kunit() { "${process.execPath}" "${BIN}" "$@"; }; set -o pipefail; ${line}`;
  return spawnSync('bash', ['-c', script], { cwd, env: CLEAN_ENV, encoding: 'utf8', timeout: 100_000 });
}

test('prints what kunit.py prints', () => {
  const { status, stdout, stderr } = kunit(['parse'], { input: verdicts('ktap') });
  const wanted = unstamped(verdicts('txt')).replace(/^Starting.*\n|^Elapsed.*\n\n/gm, '');
  // The recording is of 6.12, which did not yet say why a test was skipped.
  const printed = unstamped(stdout).replace(/^(\[SKIPPED\] .*?) \(.*\)$/gm, '$1');
  expect({ status, stdout: printed, stderr }).toEqual({ status: 1, stdout: wanted, stderr: '' });
});

test.each([
  ['everything was skipped', 'ok 1 a # SKIP\n', 0, 'Ran 1 tests: skipped: 1'],
  ['there were no tests', 'TAP version 14\n1..0\n', 1, 'Ran 0 tests: errors: 1'],
  ['the log is empty', '', 1, 'standard input: no KTAP results were found'],
  ['the log is cut', '1..2\nok 1 a\n', 1, '[CRASHED] (missing test 2 of 2)'],
])('when %s', (_, input, status, said) => {
  expect(kunit(['parse'], { input })).toMatchObject({ status, stdout: expect.stringContaining(said) });
});

test('several logs give one total, to which an empty shard adds nothing and a silent one an error', () => {
  const cwd = scratch({ a: PASS, b: FAIL, silent: 'booting\n' });
  kunit(['parse', '--ktap=empty'], { cwd, input: 'KTAP version 1\n1..0\n' });
  expect(kunit(['parse', 'a', 'empty', '-', '--', 'b'], { cwd, input: PASS }).stdout).toMatch(
    /Ran 3 tests: passed: 2, failed: 1\n$/,
  );
  expect(kunit(['parse', 'a', 'silent'], { cwd })).toMatchObject({
    status: 1,
    stdout: expect.stringContaining('[ERROR] silent: '),
  });
});

test('--fail_on_warn fails a test that warned', () => {
  const input = '1..1\nWARNING: CPU: 0 PID: 1 at clk.c:1\nok 1 rate\n';
  expect([kunit(['parse'], { input }).status, kunit(['parse', '--fail-on-warn'], { input }).status]).toEqual([0, 1]);
});

test("--format=tap reads node's test runner", () => {
  const cwd = scratch({
    'a.test.mjs': `import { describe, it } from 'node:test';
      describe('outer', () => { it('good', () => {}); it('bad', () => { throw new Error('too slow'); }); it.skip('later'); });`,
  });
  const input = spawnSync(process.execPath, ['--test-reporter=tap', 'a.test.mjs'], { cwd, env: CLEAN_ENV }).stdout;
  const { status, stdout } = kunit(['parse', '--format=tap'], { input });
  expect(status).toBe(1);
  expect(stdout).toMatch(/error: too slow[\s\S]*\[FAILED\] bad[\s\S]*Ran 3 tests: passed: 1, failed: 1, skipped: 1\n$/);
});

test.each([
  ['absent.log', 'kunit: absent.log: cannot read it: no such file or directory\n'],
  ['.', 'kunit: .: cannot read it: it is a folder\n'],
])('refuses %s before it reads anything', (file, stderr) => {
  expect(kunit(['parse', 'a', file], { cwd: scratch({ a: PASS }) })).toEqual({ status: 2, stdout: '', stderr });
});

test('past a limit, it keeps the results so far and says why it stopped', () => {
  const { status, stdout, stderr } = kunit(['parse', 'a', '/dev/zero', '--json'], { cwd: scratch({ a: PASS }) });
  expect(status).toBe(2);
  expect(stderr).toContain('kunit: /dev/zero:1: the line is longer than the limit');
  expect(JSON.parse(stdout).totals).toMatchObject({ passed: 1, errors: 1 });
});

test('reads a pipe that is named as a file', () => {
  expect(shell('kunit parse <(cat a) <(sleep 1; cat a)', scratch({ a: PASS })).stdout).toContain(
    'Ran 2 tests: passed: 2',
  );
});

test('--summary needs no more memory for a long log', () => {
  const input = `${manyCases(200_000)}1..1\n${'noise\n'.repeat(500_000)}ok 1 last\n`;
  expect(kunit(['parse', '--summary'], { input, nodeFlags: ['--max-old-space-size=24'] }).stdout).toContain(
    'passed: 200001',
  );
});

describe('when things go wrong', () => {
  test('it prints results as they arrive, and Ctrl-C keeps them', async () => {
    const cwd = scratch();
    const { child, output, ended } = startKunit(['parse', '--json=out.json'], { cwd });
    child.stdin.write('1..1\n    # Subtest: s\n    1..2\n    ok 1 early\n');
    await vi.waitFor(() => expect(output.stdout).toContain('[PASSED] early'), { timeout: 60_000 });
    child.kill('SIGINT');
    expect(await ended).toBe(130);
    expect(output.stdout).toContain('Ran 2 tests: passed: 1, crashed: 1, errors: 1');
    expect(readdirSync(cwd)).toEqual(['out.json']);
    expect(JSON.parse(readFileSync(join(cwd, 'out.json'), 'utf8')).totals.passed).toBe(1);
  });

  test('Ctrl-C ends the wait for a pipe that nobody writes to', async () => {
    const cwd = scratch({ a: PASS });
    execFileSync('mkfifo', [join(cwd, 'pipe')]);
    const { child, output, ended } = startKunit(['parse', 'a', 'pipe'], { cwd });
    await vi.waitFor(() => expect(output.stdout).toContain('[PASSED] rate'), { timeout: 60_000 });
    child.kill('SIGINT');
    expect(await ended).toBe(130);
  });

  test('a closed pipe ends it quietly', () => {
    const { stdout, stderr } = shell(
      'kunit parse < <(yes "ok 1 a" 2>/dev/null) | head -1 >/dev/null; echo $?',
      scratch(),
    );
    expect({ stdout, stderr }).toEqual({ stdout: '141\n', stderr: '' });
  });

  test('a closed pipe costs no report', () => {
    const cwd = scratch({ a: manyCases(20_000) });
    expect(shell('kunit parse a --json=out.json | head -1', cwd)).toMatchObject({ status: 141, stderr: '' });
    expect(JSON.parse(readFileSync(join(cwd, 'out.json'), 'utf8')).totals.passed).toBe(20_000);
  });

  test.runIf(existsSync('/dev/full')).each([
    ['--junit=/dev/full', '/dev/full'],
    ['>/dev/full', 'standard output'],
  ])('a full disk under %s costs no other report', (target, name) => {
    const cwd = scratch({ a: PASS });
    const stderr = `kunit: ${name}: cannot write it: no space left on device\n`;
    expect(shell(`kunit parse a --ktap=out ${target}`, cwd)).toMatchObject({ status: 2, stderr });
    expect(readFileSync(join(cwd, 'out'), 'utf8')).toBe(PASS);
  });

  test('a report that cannot be written fails before the log is read, and leaves nothing behind', () => {
    const cwd = scratch({ a: PASS });
    expect(kunit(['parse', 'a', '--json=good.json', '--junit=a/out.xml'], { cwd })).toMatchObject({
      status: 2,
      stdout: '',
    });
    expect(readdirSync(cwd)).toEqual(['a']);
  });

  // No folder is read-only to root.
  test.skipIf(process.getuid?.() === 0)('a read-only folder matters only to a report file', () => {
    const cwd = scratch();
    chmodSync(cwd, 0o555);
    expect(kunit(['parse'], { cwd, input: PASS }).status).toBe(0);
    expect(kunit(['parse', '--junit=out.xml'], { cwd, input: PASS }).stderr).toContain('permission denied');
  });
});
