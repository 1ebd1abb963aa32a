import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { RECORDINGS } from '../../../scenario/fixtures/recordings.ts';
import { scratch, startKunit } from '../../../testing/front-door.ts';
import { BUILD_DIR, BUILDS_EVERY_KERNEL, kunitOnLinux, LINUX } from '../../../testing/linux.ts';
import { patchOf } from '../../../testing/patch-of.ts';
import { casesIn, FALSIFIED, resultsIn, sample, WRITTEN } from './fixtures/samples.ts';

function run(files) {
  const ran = kunitOnLinux(['run', ...Object.keys(files), '--raw_output=kunit'], { cwd: scratch(files) });
  return { ...ran, cases: Object.values(files).flatMap(casesIn), results: resultsIn(ran.stdout) };
}

test('recorded and written cases pass on the kernel, and the model agrees', () => {
  const { status, stderr, cases, results } = run({ 'sample.clk': sample(4), ...WRITTEN });
  expect(stderr).toContain(`model and kernel agree on the ${cases.length} cases that ran`);
  expect(results.map(({ status }) => status)).toEqual(cases.map(({ xfail }) => (xfail ? 'skipped' : 'passed')));
  expect(status).toBe(0);
});

test('a check that is wrong fails on the kernel, at its own step', () => {
  const { status, cases, results } = run({ 'falsified.clk': FALSIFIED });
  expect(new Set(cases.map(({ name }) => name.replace(/_\d+$/, ''))).size).toBeGreaterThan(20);
  expect(results).toHaveLength(cases.length);
  for (const [index, { name, status, log }] of results.entries()) {
    const [, line] = /at falsified\.clk:(\d+)/.exec(log.join('\n')) ?? [];
    expect(status, name).not.toMatch(/passed|skipped/);
    expect(Number(line), name).toBeGreaterThanOrEqual(cases[index].steps.at(-1).line);
  }
  expect(status).toBe(1);
});

const OSC = '  clock osc fixed-rate rate=1000\n';
const DIVIDES_BY_ZERO = `${OSC}  clock div divider parents=osc width=4 mode=ROUND_CLOSEST\n  clk_round_rate div 4000`;
/** The divider asks its parent for each of some two thousand million rates. */
const ENDLESS = `  clock pll pll rate=3 max=3
  clock div divider parents=pll width=31 flags=SET_RATE_PARENT
  clk_round_rate div 1000
`;

const verdictsIn = (stdout) => stdout.match(/(?<=\[)[A-Z]+] \w+(?!\w| =)/g);

function runFile(text, flags = [], files = {}) {
  return kunitOnLinux(['run', 'bug.clk', ...flags], { cwd: scratch({ 'bug.clk': text, ...files }) });
}

test("the verdicts are the kernel's, and each disagreement with the model is pointed out", () => {
  const edit = { after: 'clk_fixed_rate_recalc_rate(', from: '{', to: '{ return 7;' };
  const rates = { fails: 'rate=1000', passes: 'rate=7', differs: 'enable=0', fails_on_both: 'rate=5' };
  const text = Object.entries(rates).map(([name, check]) => `case ${name}\n${OSC}  expect osc ${check}\n`);
  const files = { p: patchOf(LINUX, 'drivers/clk/clk-fixed-rate.c', [edit]) };
  const { status, stdout, stderr } = runFile(text.join(''), ['--patch=p'], files);
  expect(stdout).toMatch(/# fails: EXPECTATION FAILED at bug.clk:3\n.*Step \(line 2\): clock osc.*\n.*state of osc/);
  expect(stdout).toContain('model and kernel disagree: the model passes, and the kernel fails line 3');
  expect(stdout).toContain('model and kernel disagree: the kernel passes, and the model fails line 6');
  expect(stdout).toMatch(/disagree: at bug.clk:8 the kernel does not do what the model does\n(.*\n)+.*got: +rate=7/);
  expect(stdout).toContain('Ran 4 tests: passed: 2, failed: 2');
  expect(stderr).toContain('disagree on 4 of 4 cases that ran:\n  bug.fails\n  bug.passes\n');
  expect(status).toBe(1);
});

test('crashes, known faults, impossible steps and endless calls are judged, and the run goes on after each', () => {
  const text = `case crashes_unasked\n${DIVIDES_BY_ZERO}
case crashes_as_stated\n${DIVIDES_BY_ZERO} => oops
case crashes_as_known xfail divides by zero\n${DIVIDES_BY_ZERO} => 1000
case mended xfail used to fail\n${OSC}
case impossible xfail no excuse\n${OSC}  fail osc enable
case endless xfail no excuse\n${ENDLESS}
case last\n${OSC}`;
  const { status, stdout } = runFile(text, ['--timeout=10']);
  expect(verdictsIn(stdout)).toEqual([
    'CRASHED] crashes_unasked',
    'PASSED] crashes_as_stated',
    'SKIPPED] crashes_as_known',
    'FAILED] mended',
    'FAILED] impossible',
    'CRASHED] endless',
    'PASSED] last',
  ]);
  expect(stdout).toMatch(/Step: clk_round_rate div 4000\n(.*\n){3}.*at \w+ \(drivers\/clk\/clk-divider.c:\d+\)/);
  expect(stdout).toMatch(/"osc" has no enable op.*timed out after 10 s/s);
  expect(status).toBe(1);
});

test('Ctrl-C ends a call that would never return', async () => {
  const cwd = scratch({ 'bug.clk': `case first\n${OSC}case endless\n${ENDLESS}` });
  const words = ['run', 'bug.clk', '--timeout=0', `--kernel=${LINUX}`, `--build_dir=${BUILD_DIR}`];
  const { child, output, ended } = startKunit(words, { cwd });
  await expect.poll(() => output.stdout, { timeout: 600_000, interval: 200 }).toContain('[PASSED] first');
  child.kill('SIGINT');
  expect(await ended).toBe(130);
  expect(output.stdout).not.toContain('[PASSED] endless');
});

test("filters choose cases, and the kernel's command line is the user's", () => {
  const sweep = '  clock g gate reg=1\n  clk_disable_unused\n    events none\n';
  const text = `case this\n${sweep}case that\n${sweep}`;
  expect(verdictsIn(runFile(text, ['bug.this']).stdout)).toEqual(['FAILED] this']);
  expect(verdictsIn(runFile(text, ['bug.this', '--kernel_args=clk_ignore_unused']).stdout)).toEqual(['PASSED] this']);
  expect(runFile(text, ['--filter=speed=slow', '--filter_action=skip']).stdout).toContain('Ran 2 tests: skipped: 2');
});

test('the configuration of the recordings runs them', () => {
  const { length } = casesIn(RECORDINGS['kernel-faults.clk']);
  const { stdout } = kunitOnLinux(['run', '--kunitconfig=conformance', '--ts', 'kernel-faults'], { cwd: scratch() });
  expect(stdout).toMatch(new RegExp(`Engine: Linux.*\n.*Ran ${length} tests: passed: \\d+`));
});

const WRAPS = readFileSync(new URL('../../suites/fixtures/wraps.clk', import.meta.url), 'utf8');

test("coverage counts the tree's C that a scenario reaches, and none of ours", () => {
  const cwd = scratch({ 'wraps.clk': WRAPS });
  const flags = ['--coverage_include=drivers/clk/clk.c', '--coverage_dir=c', '--coverage_min=90'];
  const { status, stdout, stderr } = kunitOnLinux(['run', 'wraps.clk', ...flags], { cwd });
  expect(stdout).toContain('Ran 1 tests: passed: 1');
  expect(stderr).toMatch(/coverage of lines is [\d.]+%, below the 90%/);
  expect(status).toBe(1);
  const lcov = readFileSync(join(cwd, 'c/lcov.info'), 'utf8');
  expect(lcov).toMatch(/^FNDA:3,clk_hw_register$/m);
  expect(lcov).toMatch(/^FNDA:0,clk_set_phase$/m);
  const lastLine = Math.max(...lcov.match(/(?<=^DA:)\d+/gm).map(Number));
  expect(lastLine).toBeLessThan(readFileSync(join(LINUX, 'drivers/clk/clk.c'), 'utf8').split('\n').length);
});

test.runIf(BUILDS_EVERY_KERNEL)('with --arch=i386 a long overflows, and an oops is still one', () => {
  const oops = 'case cycle\n  clock a gate parents=b\n  clock b gate parents=a => oops\n';
  const cwd = scratch({ 'wraps.clk': WRAPS + oops });
  const { status, stdout } = kunitOnLinux(['run', 'wraps.clk', '--arch=i386', '--timeout=20'], { cwd });
  expect(stdout).toMatch(
    /got: +rate=341006540\n[\s\S]*\[FAILED] through-a-fast-stage\n.*\[PASSED] cycle\n[\s\S]*\(i386\)/,
  );
  expect(status).toBe(1);
});
