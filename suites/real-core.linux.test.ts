import { expect, test } from 'vitest';
import { scratch } from '../tools/testing/front-door.ts';
import { isSince, kunitOnLinux, LINUX } from '../tools/testing/linux.ts';
import { patchOf } from '../tools/testing/patch-of.ts';
import { verdictsIn } from '../tools/testing/suite-source.ts';

const SUITES = ['run', '--kunitconfig=clk', '--ts', '--raw_output=kunit'];
/** On 6.12 each of their cases runs, but for one that the kernel's own suite skips too. */
const WHOLE = /^(clk-rate-propagation|clk-range-.*|clk-orphan.*|clk_register_clk_parent_data_.*|clk_of_parents)$/;

test('the suites pass on the real clock core, and cover it', () => {
  const gate = ['--coverage_include=drivers/clk/clk.c', '--coverage_min=92', '--coverage_min_branches=83'];
  const { status, stdout, stderr } = kunitOnLinux([...SUITES, ...gate]);
  const verdicts = verdictsIn(stdout);
  expect(verdicts.filter((verdict) => verdict.startsWith('not ok'))).toEqual([]);
  expect(status, stderr).toBe(0);
  expect(Number(/passed: (\d+)/.exec(stderr)[1])).toBeGreaterThan(720);
  const suites = stdout.split(/^ {4}# Subtest: /m).filter((text) => WHOLE.test(text.split('\n')[0]));
  expect(suites.length).toBeGreaterThan(10);
  if (!isSince(6, 13)) expect(suites.join('')).not.toMatch(/# SKIP (only the model|Linux)/);
  if (isSince(7, 1)) expect(stdout).toMatch(/# SKIP Linux 7\.\S+ has no clk_ops.round_rate/);
});

test('a known fault that the tree has mended passes, and says so', () => {
  const fix = { after: 'clk_factor_', from: '/ fix->div) * fix->mult', to: '* fix->mult) / fix->div' };
  const cwd = scratch({ 'fix.patch': patchOf(LINUX, 'drivers/clk/clk-fixed-factor.c', [fix]) });
  const fault = [...SUITES, '*.fixed_factor_round_differs_from_get'];
  expect(verdictsIn(kunitOnLinux(fault).stdout)[0]).toMatch(/^ok \w+ # SKIP /);
  const { status, stdout } = kunitOnLinux([...fault, '--patch=fix.patch'], { cwd });
  expect([status, verdictsIn(stdout)[0]]).toEqual([0, 'ok fixed_factor_round_differs_from_get']);
  expect(stdout).toContain('has mended a known fault');
});
