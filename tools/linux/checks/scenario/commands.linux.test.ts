import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { kunit, scratch } from '../../../testing/front-door.ts';
import { kunitOnLinux } from '../../../testing/linux.ts';
import { sample } from './fixtures/samples.ts';

const SIBLING = `case sibling
  clock pll pll rate=24MHz
  clock pixel divider parents=pll width=4 flags=SET_RATE_PARENT
  clock audio divider parents=pll width=4 flags=SET_RATE_PARENT
  clk_get codec audio
  clk_prepare_enable codec
  clk_prepare_enable pixel
  clk_disable pixel
  clk_set_rate pixel 48MHz => 0
    expect audio rate=24MHz
`;
const CYCLE = 'case cycle\n  clock a gate parents=b\n  clock b gate parents=a\n';

describe('without a board', () => {
  test('record writes what the recordings say', () => {
    const cwd = scratch({ 's.clk': sample(2).replace(/^ *(expect|events) .*\n| => .*$/gm, '') });
    const { status, stdout } = kunitOnLinux(['record', 's.clk'], { cwd });
    expect(stdout).toMatch(/events set_rate.*req_rate=.*=> oops/s);
    expect(stdout).toBe(kunit(['record', 's.clk'], { cwd }).stdout);
    expect(status).toBe(0);
  });

  test.each([
    ['explain', 0],
    ['run --explain', 1],
  ])('%s tells what moved, who holds a clock on, and of a crash that ends the kernel', (command, code) => {
    const cwd = scratch({ 's.clk': SIBLING + CYCLE });
    const { status, stdout } = kunitOnLinux([...command.split(' '), 's.clk'], { cwd });
    expect(stdout).toContain('pll stays on, held by audio\'s consumer "codec"');
    expect(stdout).toMatch(/bystanders moved:\n.*audio: rate 24 MHz -> 48 MHz.*\n.*MISMATCH on line 10/);
    expect(stdout).toMatch(/OOPS: stack overflow\n.*at .*drivers\/clk\/clk\.c:\d+/);
    expect(status).toBe(code);
  });

  test('tree draws what the model does, and nothing of a kernel that is gone', () => {
    const cwd = scratch({ 's.clk': SIBLING + CYCLE });
    const { stdout } = kunit(['tree', 's.clk', 'sibling'], { cwd });
    expect(kunitOnLinux(['tree', 's.clk', 'sibling'], { cwd })).toMatchObject({ status: 0, stdout });
    expect(kunitOnLinux(['tree', 's.clk', 'cycle'], { cwd })).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('s.clk:13: the kernel crashes here, and'),
    });
  });

  test('fuzz finds what it finds on the model, and each scenario shows its fault on the kernel', () => {
    const cwd = scratch();
    const search = ['fuzz', '--seed=1', '--runs=100'];
    const headings = ({ stdout }) => stdout.match(/^.*, in run .*$/gm);
    const found = kunitOnLinux(search, { cwd });
    expect(headings(found)).toEqual(headings(kunit([...search, '-o', 'model'], { cwd })));
    expect(headings(found).join()).toMatch(/no-oops.*counts-balance/);
    expect(found.status).toBe(1);
    const count = headings(found).length;
    expect(kunitOnLinux(['run', 'breaches'], { cwd }).stdout).toContain(`Ran ${count} tests: skipped: ${count}`);
  });
});

test('run --explain tells the calls of a TypeScript case', () => {
  const cwd = scratch();
  kunit(['new', 'pll', '--ts'], { cwd });
  const text = readFileSync(join(cwd, 'pll.ts'), 'utf8').replace('clk_get_rate(clk), 48', 'clk_get_rate(clk), 47');
  const { status, stdout } = kunitOnLinux(['run', 'wrong.ts', '--explain'], { cwd: scratch({ 'wrong.ts': text }) });
  expect(stdout).toMatch(/clk_set_rate\(pll, 48 MHz\) => 0\n.*sets the rate of pll\n.*\n.*pll: rate 24 MHz -> 48 MHz/);
  expect(stdout).toMatch(/The tree as it stands:\n.*\n.*pll +48 MHz/);
  expect(status).toBe(1);
});

describe('on a board', () => {
  test('fuzz writes scenarios that start the board alike, and show their faults', () => {
    const cwd = scratch({
      'in/b.clk': 'board th1520-lichee-pi-4a\nregisters md.txt\ncase c\n  clk_prepare_enable padctrl0\n',
      'in/md.txt': 'ffef010000: 01206401 00000000\n',
    });
    const { status, stdout } = kunitOnLinux(['fuzz', 'in/b.clk', '--seed=1', '--runs=30'], { cwd });
    expect(stdout).toMatch(/^within-range, in run/m);
    expect(stdout).not.toContain('counts-balance');
    expect(status).toBe(1);
    const files = readdirSync(join(cwd, 'breaches'));
    expect(readFileSync(join(cwd, 'breaches', files[0]), 'utf8')).toContain('  registers ../in/md.txt\n');
    expect(kunitOnLinux(['run', 'breaches'], { cwd }).stdout).toContain(`tests: skipped: ${files.length}\n`);
  });

  test('tolerances, lookups and failing ops work as without one', () => {
    const text = `board th1520-lichee-pi-4a
case holds
  of_clk_get mine /soc/clock-controller@ffef010000 0 => osc_24m
  of_clk_get_from_provider /oscillator => osc_24m
  clk_get_rate mine => 24000024~1ppm
    expect osc_12m hw_rate=12000120~10ppm
  fail padctrl0 enable
  clk_prepare_enable padctrl0 => -EIO
case too_far
  expect osc_12m rate=12000120~9ppm
case no_node
  of_clk_get mine /nowhere 0
`;
    const { stdout } = kunitOnLinux(['run', 'b.clk'], { cwd: scratch({ 'b.clk': text }) });
    expect(stdout).toContain('[PASSED] holds');
    expect(stdout).toMatch(/got: +rate=12MHz \(-9.9999 ppm\)\n.*\[FAILED] too_far/);
    expect(stdout).toMatch(/has no node \/nowhere\n.*\[FAILED] no_node/);
  });
});
