import { expect, test } from 'vitest';
import { scratch } from '../../testing/front-door.ts';
import { kunitOnLinux } from '../../testing/linux.ts';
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
