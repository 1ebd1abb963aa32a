import { expect, test } from 'vitest';
import { kunit, scratch } from '../../testing/front-door.ts';

const CASES = `case passes
  clock pll pll rate=24MHz
case fails
  clock pll pll rate=24MHz
  clk_set_rate pll 48MHz => 0
    expect pll rate=100%s
case still_broken xfail it is too slow
  clock pll pll rate=24MHz
    expect pll rate=1GHz
case mended xfail it was too slow
  clock pll pll rate=24MHz
case impossible xfail a mark excuses no fault of the file
  clock osc fixed-rate
  fail osc enable
`;

test('a file is a suite, and each case gets its verdict', () => {
  const cwd = scratch({ 'my-bug.clk': CASES.replace('%s', '') });
  const { status, stdout } = kunit(['run', 'my-bug.clk', '--raw_output=kunit'], { cwd });
  expect(stdout.match(/(not )?ok \d.*/g)).toEqual([
    'ok 1 passes',
    'not ok 2 fails',
    'ok 3 still_broken # SKIP it is too slow',
    'not ok 4 mended',
    'not ok 5 impossible',
    'not ok 1 my-bug',
  ]);
  expect(stdout).toMatch(
    /FAILED at my-bug.clk:6\n.*Step \(line 5\): clk_set_rate pll 48MHz\n.*\n.*wanted: rate=100\n.*got: +rate=48000000/,
  );
  expect(stdout).toContain('my-bug.clk:14: "osc" has no enable op');
  expect(status).toBe(1);
});

test('a malformed file runs nothing', () => {
  const { status, stdout, stderr } = kunit(['run', 'f.clk'], { cwd: scratch({ 'f.clk': CASES }) });
  expect(stderr).toBe('kunit: f.clk:6:21: "100%s" is not a number\n');
  expect(stdout).not.toContain('passes');
  expect(status).toBe(2);
});

test('freed memory that the kernel survives is pointed out, and fails nothing', () => {
  const steps = [
    'case late',
    'clock osc fixed-rate rate=1kHz',
    'clk_get user osc',
    'clk_unregister osc',
    'clk_put user',
  ];
  const { status, stdout } = kunit(['run', 'late.clk'], { cwd: scratch({ 'late.clk': steps.join('\n  ') }) });
  expect(stdout).toMatch(/# late: line 4: consumer "user" of clock "osc" outlives clk_unregister.*freed memory/);
  expect(status).toBe(0);
});
