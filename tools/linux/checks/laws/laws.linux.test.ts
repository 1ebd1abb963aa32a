import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { scratch } from '../../../testing/front-door.ts';
import { isSince, kunitOnLinux, LINUX } from '../../../testing/linux.ts';
import { patchOf } from '../../../testing/patch-of.ts';
import { CPRMAN, TINY_BOARDS } from '../../../testing/tiny-boards.ts';

const RK3568 = 'drivers/clk/rockchip/clk-rk3568.c';

/** `verdicts` has the lines of the results that have no children, such as `not ok clk_spi0`. */
function run(args, cwd = scratch()) {
  const ran = kunitOnLinux(['run', ...args, '--raw_output=kunit'], { cwd });
  const verdicts = [...ran.stdout.matchAll(/^ {8}((?:not )?ok) \d+ (.*)/gm)].map(
    ([, verdict, rest]) => `${verdict} ${rest}`,
  );
  const failures = verdicts.flatMap((line) => /^not ok (\S+)/.exec(line)?.[1] ?? []);
  return { ...ran, verdicts, failures };
}

const runPatched = (args, file, ...edits) =>
  run([...args, '--patch=slip.patch'], scratch({ 'slip.patch': patchOf(LINUX, file, edits) }));

describe('a board with faults', () => {
  // Each test goes on from what the one before it wrote.
  const cwd = mkdtempSync(join(tmpdir(), 'kunit-ts-'));
  afterAll(() => rmSync(cwd, { recursive: true }));
  const NARROW = ['pwm1', 'pwm2', 'pwm3', 'spi0', 'spi1', 'spi2', 'spi3'].map((name) => `clk_${name}`);

  test('fails those clocks and no others, and says where each is defined', () => {
    const { status, stdout, verdicts, failures } = run(
      ['rk3568-rock-3a', '--save_failures=found', '--ktap=before.ktap'],
      cwd,
    );
    const inPmu = ['SCLK_32K_IOE', 'clk_rtc32k_frac', 'pll_hpll', 'pll_ppll'];
    expect(failures).toEqual([...inPmu, 'ACLK_DMAC0', 'clk_i2s2_2ch', ...NARROW, 'pll_apll']);
    expect(verdicts.length).toBeGreaterThan(1500);
    expect(stdout).toContain('clk_spi0 is set to input 2 (cpll_100m) of 3, and reads back input 0 (gpll_200m)');
    expect(stdout).toMatch(/clk_round_rate clk_rtc32k_frac \S+ crashes at drivers\/clk\/\S+:\d+/);
    const [, line] = new RegExp(`# clk_spi0: EXPECTATION FAILED at ${RK3568}:(\\d+)`).exec(stdout);
    expect(readFileSync(join(LINUX, RK3568), 'utf8').split('\n')[line - 1]).toContain('"clk_spi0"');
    expect(status).toBe(1);
  });

  test('saves each as a scenario that fails until it is mended', () => {
    expect(readdirSync(join(cwd, 'found'))).toHaveLength(14);
    const before = run(['found'], cwd).stdout;
    expect(before.match(/^not ok /gm)).toHaveLength(14);
    expect(before).toMatch(/wanted: hw_parent=cpll_100m\n.*got: +hw_parent=gpll_200m/);
    const widen = { after: '"clk_spi0"', from: '0, 1, MFLAGS', to: '0, 2, MFLAGS' };
    writeFileSync(join(cwd, 'fix.patch'), patchOf(LINUX, RK3568, [widen]));
    const after = run(['found', '--patch=fix.patch'], cwd).stdout;
    expect(after.match(/^ok .*/gm)).toEqual([expect.stringContaining('clk_spi0')]);
  });

  test('shows what a patch mends against a baseline, and leaves a saved file that was edited', () => {
    const saved = join(cwd, 'found/rk3568-rock-3a-clk_spi1_input_reads_back.clk');
    writeFileSync(saved, '# mine\n');
    const flags = ['--patch=fix.patch', '--baseline=before.ktap', '--save_failures=found', '--failed'];
    const { stdout } = kunitOnLinux(['run', 'rk3568-rock-3a', ...flags], { cwd });
    expect(stdout).toMatch(
      /Newly passing \(1\):\n.*rk3568-rock-3a:clock-controller@fdd20000\.input_reads_back\.clk_spi0 /,
    );
    expect(stdout).not.toMatch(/Newly failing|Newly skipped|Vanished/);
    expect(stdout).toContain('exists already, and was left as it is');
    expect(readFileSync(saved, 'utf8')).toBe('# mine\n');
  });

  test('gives the same results in shards of a glob as whole', () => {
    const [whole, ...shards] = [[], ['--shard=1/2'], ['--shard=2/2']].map((flags) =>
      run(['rk3568-rock-3a', '*.input_reads_back', ...flags]),
    );
    expect(whole.failures).toEqual(NARROW);
    expect(shards.flatMap(({ verdicts }) => verdicts)).toEqual(whole.verdicts);
  });
});

test('two gates on one bit fail, and the scenario shows the one switching the other', () => {
  const slip = { after: '(g12a_emmc_a,', from: '24', to: '4' };
  const cwd = scratch({ 'slip.patch': patchOf(LINUX, 'drivers/clk/meson/g12a.c', [slip]) });
  const args = ['meson-g12b-odroid-n2', '*.changes_no_other_clock', '--patch=slip.patch', '--save_failures=found'];
  const { stdout, failures } = run(args, cwd);
  expect(failures).toEqual(['g12a_emmc_a', 'g12a_eth_phy']);
  expect(stdout).toContain('op g12a_emmc_a enable also switches g12a_eth_phy on');
  expect([['--patch=slip.patch'], []].map((flags) => run(['found', ...flags], cwd).status)).toEqual([1, 0]);
});

test("a wrong row in a PLL's table fails the PLLs, and none of the clocks below them", () => {
  const slip = { after: 'RK3036_PLL_RATE(1200000000', from: '100', to: '90' };
  const { stdout, failures } = runPatched(['rk3568-rock-3a', '*.rounded_rate_is_set'], RK3568, slip);
  expect(stdout).toContain('pll_gpll offers 1200000000 Hz, but then runs at 1080000000 Hz');
  expect(failures.filter((name) => !name.startsWith('pll_'))).toEqual([]);
});

describe.each([
  [
    'holds_a_second_time',
    [
      { after: 'bcm2835_clock_set_parent(', from: ', src)', to: ', src | cprman_read(cprman, data->ctl_reg))' },
      { after: 'bcm2835_pll_divider_set_rate(', from: ', div)', to: ', div | cprman_read(cprman, data->a2w_reg))' },
    ],
    [/\w+ is set to \S+ and then to \S+, and reads back/, /pll\w+ reaches \d+ Hz from the start, but runs at/],
  ],
  [
    'rate_is_no_errno',
    [
      { after: 'bcm2835_clock_get_rate(', from: 'u32 div;', to: 'u32 div;\nif (*data->name == 0x75) return -EINVAL;' },
      {
        after: 'bcm2835_pll_divider_determine_rate(',
        from: 'return',
        to: 'if (req->rate == 1) { req->rate = -ERANGE; return 0; }\nreturn',
      },
    ],
    [/at the start, the recalc_rate of uart gives -EINVAL/, /asked for 1 Hz, pll\w+ gives -ERANGE as the rate/],
  ],
])('%s', (law, slips, complaints) => {
  test('fails a driver with such slips, in scenarios that pass without them', () => {
    const cwd = scratch({ 'slip.patch': patchOf(LINUX, CPRMAN, slips), 'tiny.dts': TINY_BOARDS[CPRMAN] });
    const { stdout } = run(['tiny.dts', `*.${law}`, '--patch=slip.patch', '--save_failures=found'], cwd);
    for (const complaint of complaints) expect(stdout).toMatch(complaint);
    expect(run(['found', '--patch=slip.patch'], cwd).stdout).not.toMatch(/^ok /m);
    expect(run(['tiny.dts', `*.${law}`], cwd).status).toBe(0);
    expect(run(['found'], cwd).stdout).toMatch(/^ok /m);
  });
});

test("a driver's file means its own providers, on a board that is found for it", () => {
  const { stdout, status } = kunitOnLinux(['run', 'drivers/clk/thead/clk-th1520-ap.c', '--list_suites'], {
    cwd: scratch(),
  });
  const addresses = ['ffef010000', ...(isSince(6, 18) ? ['ffef528050'] : [])];
  expect(stdout).toMatch(
    new RegExp(`^${addresses.map((one) => `th1520-[\\w-]+:clock-controller@${one}\n`).join('')}$`),
  );
  expect(status).toBe(0);
});

test('several boards give the same report with one job as with two, or with cores to spare', () => {
  const boards = ['th1520-lichee-pi-4a', 'bcm2711-rpi-4-b', 'rk3568-rock-3a'];
  const [one, ...more] = [1, 2, 6].map((jobs) => run([...boards, `--jobs=${jobs}`]));
  expect(one.verdicts.length).toBeGreaterThan(1000);
  expect(one.failures).toContain('clk_spi0');
  for (const { stdout } of more) expect(stdout).toBe(one.stdout);
});

test('a driver that crashes as it starts is a failure', () => {
  const file = 'drivers/clk/thead/clk-th1520-ap.c';
  const slip = { after: 'static int th1520_clk_probe', from: '&pdev->dev', to: '(void *)*(volatile long *)8' };
  const { stdout, status } = runPatched([file, 'th1520-lichee-pi-4a'], file, slip);
  expect(stdout).toMatch(/did not run: its driver crashes at drivers\/clk\/thead\/clk-th1520-ap\.c:\d+/);
  expect(status).toBe(1);
});

test('a provider that cannot run here is skipped, and named even on the console', () => {
  const { stdout, status } = kunitOnLinux(['run', 'sdm845-db845c', '*.probes'], { cwd: scratch() });
  expect(stdout).toMatch(/phy@1c06000: it did not run: drivers\/clk has no driver for it\n.*\[SKIPPED\] probes/);
  expect(status).toBe(0);
});

test('a file that no board uses is an error', () => {
  const { stderr, status } = kunitOnLinux(['run', 'drivers/clk/meson/g12a.c', 'rk3568-rock-3a'], { cwd: scratch() });
  expect(stderr).toContain('drivers/clk/meson/g12a.c: no clock provider uses it on rk3568-rock-3a.dts');
  expect(status).toBe(2);
});
