import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../../../testing/front-door.ts';
import { BUILDS_EVERY_KERNEL, kunitOnLinux, LINUX } from '../../../testing/linux.ts';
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
  expect(stdout).toMatch(/== 341006540 [\s\S]*\[FAILED] through-a-fast-stage\n.*\[PASSED] cycle\n[\s\S]*\(i386\)/);
  expect(status).toBe(1);
});
