/** The world as an input: its steps and opening lines, the laws that use them, and how `diff` searches it. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scratch } from '../../../../testing/front-door.ts';
import { BUILDS_EVERY_KERNEL, kunitOnLinux, LINUX } from '../../../../testing/linux.ts';
import { patchOf } from '../../../../testing/patch-of.ts';
import { AUX, CPRMAN, TINY_BOARDS } from '../../../../testing/tiny-boards.ts';

const ACME = {
  'clk-acme.c': readFileSync(join(import.meta.dirname, 'fixtures/clk-acme.c'), 'utf8'),
  'acme.dts': TINY_BOARDS[AUX].replace('brcm,bcm2835-aux', 'acme,gates').replace('0x1000 8', '0x1000 16'),
};
const OPENING = 'board acme.dts\ndriver clk-acme.c\nbare\n';

const onAcme = (args, files = {}) => kunitOnLinux(args, { cwd: scratch({ ...ACME, ...files }) });

describe('a driver meets another world', () => {
  test('in a scenario', () => {
    const run = onAcme(['run', 't.clk'], {
      't.clk': `${OPENING}
case the_second_allocation_fails_once
  fail_call kmalloc acme_prepare 2
  op sound prepare => 0
  op sound prepare => -ENOMEM
  op sound prepare => 0
  fail_call regmap_read acme_prepare => -ENOENT
case a_wait_times_out_until_the_bit_is_free
  stick_bits 0x1004 0x20 0x20
  op sound enable => -ETIMEDOUT
  stick_bits 0x1004 0 0
  op sound enable => 0
case registers_are_lost_and_restored
  clk_prepare_enable sound => 0
  suspend
  suspend => -EBUSY
  lose_registers
  peek 0x1000 => 0
  resume
    writes 0x1000=1
case unbound_and_bound_again
  unbind /clocks@1000
  unbind /clocks@1000 => -ENODEV
  of_clk_get_from_provider /clocks@1000 0 => none
  bind /clocks@1000
  clk_prepare_enable careless => 0
    expect careless hw_enabled=true
case debugfs_and_another_crystal
  debugfs
    writes 0x1008=0xdeb 0x1008=0xdeb
  fixed_rate osc 48MHz
    expect sound rate=48MHz
  fixed_rate sound 1MHz => -EINVAL
case a_registration_fails_in_the_probe
  failing_call devm_clk_hw_register acme_probe 2
  probe /clocks@1000 => -ENOMEM
    expect sound exists=false
case a_wait_times_out_in_the_probe
  stuck_bits 0x1008 0x1 0x1
  probe /clocks@1000 => -ETIMEDOUT
`,
    });
    expect(run.stdout, run.stderr).toContain('Ran 7 tests: passed: 7');
  });

  test('in TypeScript', () => {
    const run = onAcme(['run', 't.ts'], {
      't.ts': `import { KUNIT_CASE, KUNIT_EXPECT_EQ } from 'kunit-ts';
import { ENOMEM, clk_prepare } from 'kunit-ts/clk';
import { board_clk_get_kunit, board_fail_call, board_probe, board_test_suite } from 'kunit-ts/board';
const start = { board: 'acme.dts', drivers: ['clk-acme.c'], bare: true };
export const later = board_test_suite({ name: 'later', ...start, test_cases: [KUNIT_CASE(function fails(test) {
  KUNIT_EXPECT_EQ(test, board_fail_call('kmalloc', 'acme_prepare'), 0);
  KUNIT_EXPECT_EQ(test, clk_prepare(board_clk_get_kunit(test, 'sound')), -ENOMEM);
})] });
export const probe = board_test_suite({ name: 'probe', ...start, failingCalls: [{ callee: 'devm_kmalloc', caller: 'acme_probe' }],
  test_cases: [KUNIT_CASE(function fails(test) { KUNIT_EXPECT_EQ(test, board_probe('/clocks@1000').result, -ENOMEM); })] });`,
    });
    expect(run.stdout, run.stderr).toContain('Ran 2 tests: passed: 2');
  });

  test.each([
    ['devm_kmalloc acme_probe 2', 'acme_probe() makes fewer than 2 calls of devm_kmalloc() during the boot'],
    ['strlen acme_probe', 'strlen() is not one of the functions that can be made to fail'],
  ])('a boot in which %s did not fail is no pass', (call, why) => {
    const run = onAcme(['run', 't.clk'], { 't.clk': `${OPENING}failing_call ${call}\ncase c\n  probe /clocks@1000\n` });
    expect([run.status === 0, run.stdout + run.stderr]).toEqual([false, expect.stringContaining(why)]);
  });

  test('under the laws, which fail the careless gate alone', () => {
    const { stdout, status } = onAcme(['run', 'acme.dts', 'clk-acme.c', '--raw_output=kunit']);
    expect(stdout).toMatch(
      /op careless enable gives 0, though its wait on 0x1004 at .* in acme_enable\(\) has timed out/,
    );
    expect(stdout).toContain('the gate of careless reads 1 before a suspend and 0 after the resume');
    expect([status, stdout.match(/not ok \d+ (sound|careless)/g)?.map((line) => line.split(' ').at(-1))]).toEqual([
      1,
      ['careless', 'careless'],
    ]);
  });
});

describe('diff searches for the world in which a patch matters', () => {
  function diff(file, edits, board = TINY_BOARDS[file]) {
    const cwd = scratch({ p: patchOf(LINUX, file, edits), 'tiny.dts': board });
    const args = ['diff', '--patch=p', '--board=tiny.dts', '--json'];
    const { status, stdout, stderr } = kunitOnLinux([...args, '-o', 't.clk'], { cwd });
    expect(status, stderr).toBe(1);
    const report = JSON.parse(stdout);
    const steps = report.boards[0].causes.map(({ findings }) => findings[0].steps.join('; '));
    const run = (...more) => kunitOnLinux(['run', 't.clk', ...more], { cwd }).status;
    return { report, steps, run, again: () => JSON.parse(kunitOnLinux(args, { cwd }).stdout) };
  }

  test('each error path that it changes, though it differs in the plain world too, and alike on every run', () => {
    const { report, steps, run, again } = diff(AUX, [
      { after: 'devm_clk_get', from: 'PTR_ERR(parent_clk)', to: '-ENXIO' },
      { after: 'if (!onecell)', from: '-ENOMEM', to: '-ENOSPC' },
      { after: '"aux_spi2"', from: '2, 0', to: '3, 0' },
    ]);
    expect(steps).toEqual([
      'clk_prepare_enable aux_spi2',
      expect.stringMatching(/^failing_call/),
      expect.stringMatching(/^failing_call/),
    ]);
    expect(steps.slice(1).sort()).toEqual(
      ['devm_clk_get', 'devm_kmalloc'].map((callee) => `failing_call ${callee} bcm2835_aux_clk_probe`),
    );
    expect([run('--patch=p'), run()]).toEqual([0, 1]);
    expect(again().boards).toEqual(report.boards);
  });

  test('a register that the boot loader has set', () => {
    const { steps, report } = diff(AUX, [
      { after: 'gate = reg', from: ';', to: ';\n\tif (readl(reg) & BIT(9))\n\t\twritel(7, gate);' },
    ]);
    expect([steps, report.not_run.map(({ why }) => why)]).toEqual([[expect.stringMatching(/^register 0x1000 /)], []]);
  });

  test('a resume, whose code is under CONFIG_PM_SLEEP', () => {
    const resume = `static void __iomem *base;
#ifdef CONFIG_PM_SLEEP
static int wake(struct device *dev) { writel(1, base); return 0; }
#endif
static SIMPLE_DEV_PM_OPS(pm, NULL, wake);
`;
    const { steps } = diff(AUX, [
      { after: '#define BCM2835_AUXENB', from: '\nstatic', to: `\n${resume}static` },
      { after: 'gate = reg', from: ';', to: ';\n\tbase = gate;' },
      { after: 'struct platform_driver', from: '.name', to: '.pm = &pm, .name' },
    ]);
    expect(steps).toEqual(['suspend; lose_registers; resume']);
  });

  test('a wait that times out', () => {
    const { steps } = diff(CPRMAN, [{ after: 'static int bcm2835_pll_on', from: '-ETIMEDOUT', to: '-EIO' }]);
    expect(steps).toEqual([expect.stringMatching(/stick_bits 0x1114 0x\w+ 0x0; /)]);
  });

  test.runIf(BUILDS_EVERY_KERNEL)('a 32-bit long, on a board that has one', () => {
    const board = TINY_BOARDS[CPRMAN].replace('/ {', '/ {\n  kunit-ts,architecture = "arm";');
    const { report, run } = diff(CPRMAN, [{ after: 'bcm2835_clock_rate_from_divisor(', from: '(u64)', to: '' }], board);
    expect([report.boards[0].bits, run('--patch=p'), run()]).toEqual([32, 0, 1]);
  });
});
