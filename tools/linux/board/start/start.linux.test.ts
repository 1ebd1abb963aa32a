import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scratch } from '../../../testing/front-door.ts';
import { isSince, kunitOnLinux, LINUX } from '../../../testing/linux.ts';
import { patchOf } from '../../../testing/patch-of.ts';

const PI = 'bcm2711-rpi-4-b';
const AUX = 'drivers/clk/bcm/clk-bcm2835-aux.c';

function treeOf(board, args = [], files = {}) {
  const { status, stdout, stderr } = kunitOnLinux(['tree', board, '--json', ...args], { cwd: scratch(files) });
  expect(status, stderr).toBe(0);
  const { clocks } = JSON.parse(stdout);
  return { stdout, stderr, clocks, clock: (name) => clocks.find((clock) => clock.name === name) };
}

function expectToPass(scenario, files = {}) {
  const { status, stdout, stderr } = kunitOnLinux(['run', 'a.clk'], { cwd: scratch({ 'a.clk': scenario, ...files }) });
  expect(status, stdout + stderr).toBe(0);
}

/** A patch that puts `code` into the Raspberry Pi's small driver, by default first in its probe, and the line where it lands. */
function patchedProbe(code, before = 'parent_clk = ') {
  const text = readFileSync(join(LINUX, AUX), 'utf8');
  const line = text.slice(0, text.indexOf(before)).split('\n').length;
  return { line, files: { 'p.patch': patchOf(LINUX, AUX, [{ after: '', from: before, to: `${code}\n${before}` }]) } };
}

describe('the start', () => {
  test('a PLL that its driver cannot set has the rate that the tables count on', () => {
    expectToPass(`board sdm845-db845c
case uart
  expect gpll0 rate=600MHz
  clk_set_rate gcc_qupv3_wrap0_s0_clk_src 7372800 => 0
  expect gcc_qupv3_wrap0_s0_clk_src rate=7372800
`);
  });

  test('no PLL stands still, and no divider warns of a zero', () => {
    const { clocks, stderr } = treeOf('rk3568-rock-3a');
    const plls = clocks.filter(({ name }) => name.startsWith('pll_'));
    expect(plls.length).toBeGreaterThan(6);
    expect(plls.filter(({ rate }) => !rate)).toEqual([]);
    expect(stderr).not.toMatch(/by zero|Zero divisor/);
  });

  test('a mux leaves an unwired input', () => {
    expect(treeOf(PI).clock('uart').parent).toBe('osc');
  });

  test('a processor and its buses leave the sleep clock, unless the user has set their register', () => {
    const parents = ({ clock }) => ['cpux', 'apb2', 'ahb1'].map((name) => clock(name).parent);
    expect(parents(treeOf('sun50i-a64-pine64'))).toEqual(['pll-cpux', 'osc24M', 'osc24M']);
    const given = treeOf('sun50i-a64-pine64', ['--registers=regs.txt'], { 'regs.txt': '0x1c20058 0\n' });
    expect(parents(given)).toEqual(['pll-cpux', 'osc32k', 'osc24M']);
  });

  // A fault of the driver in 6.12.
  test.skipIf(isSince(6, 18))('an orphan that the driver makes stays one', () => {
    expect(treeOf('th1520-lichee-pi-4a').clock('c910')).toMatchObject({ parent: null, rate: 0 });
  });

  test("a user's rule gives a rate, and a user's register wins over it", () => {
    const files = { 'a.hw': 'for brcm,bcm2711-cprman\n  start plld 2700MHz\n', 'regs.txt': '0xfe102140 0\n' };
    expect(treeOf(PI, ['--hardware=a.hw'], files).clock('plld').rate).toBe(2_700_000_000);
    expect(treeOf(PI, ['--hardware=a.hw', '--registers=regs.txt'], files).clock('plld').rate).toBe(0);
  });

  test('a comment changes nothing', () => {
    expect(treeOf(PI, ['--patch=p.patch'], patchedProbe('/* moves every line */').files).stdout).toBe(
      treeOf(PI).stdout,
    );
  });
});

describe('a driver that lets the boot down is named, and the others run', () => {
  test.each([
    ['fails', 'return -EINVAL;', 'fails with -EINVAL'],
    ['defers', 'return dev_err_probe(dev, -EPROBE_DEFER, "no supply\\n");', 'defers for ever: no supply'],
    ['gives nothing', 'return 0;', 'gave no clocks'],
    ['crashes', 'dev->id = *(volatile int *)8;', 'crashes at LINE'],
    ['spins', 'for (;;) barrier();', 'hangs at LINE'],
    ['sleeps', '{ DECLARE_COMPLETION_ONSTACK(never); wait_for_completion(&never); }', 'hangs at LINE'],
    ['writes for ever', 'for (reg = ioremap(0x1000, 4);;) writel(1, reg);', 'hangs at LINE'],
    [
      'calls what is absent',
      '{ int acme_call(void); acme_call(); }',
      'calls acme_call(), which cannot run here, at LINE',
    ],
  ])('it %s', (_, code, cause) => {
    const { line, files } = patchedProbe(code);
    const { stderr, clock } = treeOf(PI, ['--patch=p.patch'], files);
    expect(stderr).toContain(
      `(brcm,bcm2835-aux) has a stand-in: its driver ${cause.replace('LINE', `${AUX}:${line}`)}`,
    );
    expect([clock('aux_uart'), clock('plld').rate > 0]).toEqual([undefined, true]);
  });

  test('it crashes in an initcall, which no change to the devicetree would avoid', () => {
    const { line, files } = patchedProbe(
      'static int f(void) { return *(volatile int *)8; } core_initcall(f);',
      'builtin_platform_driver',
    );
    const { stderr, clock } = treeOf(PI, ['--patch=p.patch'], files);
    expect(stderr).toContain(`(brcm,bcm2835-aux) has a stand-in: its driver crashes at ${AUX}:${line}`);
    expect(clock('plld').rate).toBeGreaterThan(0);
  });

  test('it spoils memory, and the kernel crashes later', () => {
    const { files } = patchedProbe('{ extern struct kset *module_kset; module_kset = (void *)8; }');
    const { stderr, clock } = treeOf(PI, ['--patch=p.patch'], files);
    expect(stderr).toContain('(brcm,bcm2835-aux) has a stand-in: after its driver has run, the kernel crashes');
    expect(clock('plld').rate).toBeGreaterThan(0);
  });

  test('a rule can answer for what is absent', () => {
    const { files } = patchedProbe('{ int acme_call(void); if (acme_call() != 7) return -EIO; }');
    const rules = { 'a.hw': 'for brcm,bcm2835-aux\n  answer acme_call 7\n' };
    expect(treeOf(PI, ['--patch=p.patch', '--hardware=a.hw'], { ...files, ...rules }).clock('aux_uart')).toBeDefined();
  });

  test('a wait that rewrites a register at each turn ends', () => {
    const { files } = patchedProbe('for (reg = ioremap(0x1000, 4); !(readl(reg) & 2);) writel(1, reg);');
    expect(treeOf(PI, ['--patch=p.patch'], files).clock('aux_uart')).toBeDefined();
  });
});
