import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { kunit, scratch, startKunit } from '../../testing/front-door.ts';
import { BUILD_DIR, BUILDS_EVERY_KERNEL, isSince, kunitOnLinux, LINUX } from '../../testing/linux.ts';
import { patchOf } from '../../testing/patch-of.ts';
import { verdictsIn } from '../../testing/suite-source.ts';
import { AUX, TINY_BOARDS } from '../../testing/tiny-boards.ts';

const TH1520 = 'drivers/clk/thead/clk-th1520-ap.c';
const TH1520_PROVIDERS = isSince(6, 18) ? 2 : 1;

function treeOf(board, ...flags) {
  const run = kunitOnLinux(['tree', board, '--json', ...flags]);
  expect(run.status, run.stderr).toBe(0);
  const tree = JSON.parse(run.stdout);
  return { ...tree, text: run.stdout, clock: (name) => tree.clocks.find((clock) => clock.name === name) };
}

function run(text, flags = [], files = {}) {
  const result = kunitOnLinux(['run', 'b.clk', '--raw_output=kunit', ...flags], {
    cwd: scratch({ 'b.clk': text, ...files }),
  });
  return { ...result, verdicts: verdictsIn(result.stdout).slice(0, -1) };
}

describe('kunit tree', () => {
  test("SDM845's GCC runs behind its firmware, and beside a stand-in for a PHY", () => {
    const { clock, providers, warnings } = treeOf('sdm845-db845c');
    expect(clock('gcc_qupv3_wrap0_s0_clk_src')).toMatchObject({
      inputs: ['bi_tcxo', 'gpll0', 'gpll0_out_even'],
      provider: '/soc@0/clock-controller@100000',
      index: 69,
      driver: 'drivers/clk/qcom/gcc-sdm845.c',
      stand_in: false,
    });
    expect(clock('gcc_qupv3_wrap0_s0_clk').flags).toEqual(['SET_RATE_PARENT']);
    expect(clock('bi_tcxo')).toMatchObject({
      rate: 19_200_000,
      stand_in: false,
      driver: 'drivers/clk/qcom/clk-rpmh.c',
    });
    expect(clock('pcie_0_pipe_clk')).toMatchObject({ rate: 24_000_000, stand_in: true, driver: null });
    expect(providers.find(({ compatible }) => compatible === 'qcom,sdm845-qmp-pcie-phy').stand_in).toContain(
      'no driver',
    );
    expect(warnings.join()).toContain('pcie-phy) has a stand-in');
  });

  test("the Raspberry Pi 4's CPRMAN starts with its PLLs running, and two runs give the same bytes", () => {
    const { clock, text } = treeOf(join(LINUX, 'arch/arm64/boot/dts/broadcom/bcm2711-rpi-4-b.dts'));
    expect(clock('plld')).toMatchObject({ parent: 'osc', driver: 'drivers/clk/bcm/clk-bcm2835.c' });
    expect(clock('plld').rate).toBeGreaterThan(500e6);
    expect(treeOf('bcm2711-rpi-4-b').text).toBe(text);
  });

  test('a blob and given registers are drawn too, in any format', () => {
    const cwd = scratch({
      'md.txt': '=> md.l ffef010000 2\nffef010000: 01206401 00000000                    .d .....\n',
    });
    const source = join(LINUX, 'arch/riscv/boot/dts/thead/th1520-lichee-pi-4a.dts');
    expect(kunit(['dt', 'compile', source, '-o', 'b.dtb'], { cwd }).status).toBe(0);
    const draw = (...flags) =>
      kunitOnLinux(['tree', 'b.dtb', '--registers=md.txt', '--focus=cpu-pll0', ...flags], { cwd }).stdout;
    expect(draw()).toMatch(/cpu-pll0 +1\.2 GHz[\s\S]*on a 64-bit kernel/);
    expect(draw('--svg')).toMatch(/<svg[\s\S]*cpu-pll0/);
    expect(draw('--dot')).toMatch(/digraph[\s\S]*cpu-pll0/);
  });

  test('a board that is not there is named, with the nearest', () => {
    expect(kunitOnLinux(['tree', 'rk3568-rock3a'])).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining('did you mean "rk3568-rock-3a"'),
    });
  });
});

describe('a scenario on a board', () => {
  const UART = `board sdm845-db845c
case baud
  clk_get uart gcc_qupv3_wrap0_s0_clk
  clk_set_rate uart 7372800 => 0
    writes_to 0x11703c 0x180
    expect gcc_qupv3_wrap0_s0_clk_src rate=7372800 hw_rate=7372800 hw_parent=gpll0_out_even consistent=true
  clk_prepare_enable uart => 0
    expect gcc_qupv3_wrap0_s0_clk enable=1 hw_enabled=true flags=SET_RATE_PARENT inputs=gcc_qupv3_wrap0_s0_clk_src
  peek 0x15200c => 0x400
  of_clk_get /soc@0/clock-controller@100000 69 => gcc_qupv3_wrap0_s0_clk_src
  poke 0x117038 0
    expect gcc_qupv3_wrap0_s0_clk_src parent=gpll0_out_even hw_parent=bi_tcxo consistent=false
case starts_clean
  expect gcc_qupv3_wrap0_s0_clk enable=0 rate=19.2MHz
  expect no_such_clock exists=false
  peek 0x11703c => 0
`;

  test('each case starts clean, and acts on the real clocks', () => {
    expect(run(UART)).toMatchObject({ status: 0, verdicts: ['ok baud', 'ok starts_clean'] });
  });

  test('every kind of check can fail, at its own line', () => {
    const wrongs = [
      ['=> 0', '=> -EINVAL'],
      ['0x180', '0x181'],
      ['hw_rate=7372800', 'hw_rate=1'],
      ['hw_parent=gpll0_out_even', 'hw_parent=gpll0'],
      ['consistent=true', 'consistent=false'],
      ['hw_enabled=true', 'hw_enabled=false'],
      ['flags=SET_RATE_PARENT', 'flags=none'],
      ['inputs=gcc', 'inputs=x,gcc'],
      ['=> 0x400', '=> 0'],
      [' 69 ', ' 70 '],
      ['enable=1', 'index=1'],
      ['enable=1', 'provider=/soc'],
      ['writes_to 0x11703c 0x180', 'writes none'],
      ['writes_to 0x11703c 0x180', 'events none'],
      ['writes_to 0x11703c 0x180', 'faults warn'],
      ['uart gcc_qupv3_wrap0_s0_clk', 'uart gcc_qupv3_wrap0_s9_clk'],
    ];
    const body = UART.slice(UART.indexOf('  clk_get'), UART.indexOf('case starts_clean'));
    const text = `board sdm845-db845c\n${wrongs.map(([from, to], at) => `case wrong${at}\n${body.replace(from, to)}`).join('')}`;
    const { status, stdout, verdicts } = run(text);
    expect({ status, verdicts }).toEqual({ status: 1, verdicts: wrongs.map((_, at) => `not ok wrong${at}`) });
    const failedLines = [...stdout.matchAll(/FAILED at b\.clk:(\d+)/g)].map(([, line]) => text.split('\n')[line - 1]);
    expect(failedLines).toEqual(wrongs.map(([, to]) => expect.stringContaining(to)));
  });

  test('a warning fails a step that does not list it, and a known fault is skipped until it passes', () => {
    const text = `board th1520-lichee-pi-4a
case unasked
  clk_disable padctrl0
case asked
  clk_disable padctrl0
    faults warn
case known xfail why
  expect padctrl0 rate=1
case mended xfail why
  expect padctrl0 exists=true
`;
    const { verdicts, stdout } = run(text);
    expect(verdicts).toEqual(['not ok unasked', 'ok asked', 'ok known # SKIP why', 'not ok mended']);
    expect(stdout).toMatch(/warn \(padctrl0 already disabled\)\n +at clk_core_disable \(drivers\/clk\/clk\.c:\d+\)/);
  });

  test('a crash and a hang are named with their source line, and the other cases still run', () => {
    const fault = 'if (rate == 1) *(volatile int *)8 = 0; while (rate == 2) barrier(); ';
    const patch = patchOf(LINUX, 'drivers/clk/clk-divider.c', [
      { after: 'static int clk_divider_determine_rate(', from: '{', to: `{ unsigned long rate = req->rate; ${fault}` },
    ]);
    const text = `board rk3568-rock-3a
case crashes\n  clk_round_rate clk_pwm0 1
case hangs\n  clk_round_rate clk_pwm0 2
case asked\n  clk_round_rate clk_pwm0 1 => oops\n`;
    const { verdicts, stdout } = run(text, ['--patch=p'], { p: patch });
    expect(verdicts).toEqual([
      expect.stringMatching(/^not ok crashes/),
      expect.stringMatching(/^not ok hangs/),
      'ok asked',
    ]);
    expect(stdout).toMatch(
      /oops \(NULL pointer dereference\)\n +at clk_divider_determine_rate \(drivers\/clk\/clk-divider\.c:\d+\)/,
    );
    expect(stdout).toMatch(/no return \(hang: .*\n +at \w+ \(drivers\/clk\/clk-divider\.c:\d+/);
  });

  test('a division by zero gives what the processor of the board gives, and is reported', () => {
    const patch = patchOf(LINUX, 'drivers/clk/clk-fixed-factor.c', [
      { after: 'clk_factor_recalc_rate(', from: '{', to: '{ volatile u32 zero = 0; return (u32)parent_rate / zero;' },
    ]);
    const text = `case arm64\n  board rk3568-rock-3a\n  op xin_osc0_half recalc_rate => 0\n    faults divide_by_zero
case riscv\n  board th1520-lichee-pi-4a\n  op osc_12m recalc_rate => 4294967295\n    faults divide_by_zero
case unasked\n  board th1520-lichee-pi-4a\n  op osc_12m recalc_rate\n`;
    const { verdicts, stdout } = run(text, ['--patch=p'], { p: patch });
    expect(verdicts).toEqual(['ok arm64', 'ok riscv', 'not ok unasked']);
    expect(stdout).toMatch(/\(a division by zero\)\n +at \w+ \(drivers\/clk\/clk-fixed-factor\.c:\d+/);
  });

  test.runIf(BUILDS_EVERY_KERNEL)('a long overflows with --arch=i386 alone, and each run says its width', () => {
    const edit = { after: 'clk_factor_recalc_rate(', from: '{', to: '{ return parent_rate * 1000 / 2000;' };
    const files = { p: patchOf(LINUX, 'drivers/clk/clk-fixed-factor.c', [edit]) };
    const text = 'board rk3568-rock-3a\ncase half\n  expect xin_osc0_half rate=12MHz\n';
    const [wide, narrow] = ['um', 'i386'].map((arch) => run(text, ['--patch=p', `--arch=${arch}`], files));
    expect(wide).toMatchObject({ verdicts: ['ok half'], stdout: expect.stringContaining('(x86_64)') });
    expect(narrow).toMatchObject({
      verdicts: ['not ok half'],
      stdout: expect.stringMatching(/\(i386\)[\s\S]*got: +rate=1262581/),
    });
    expect(narrow.stderr).toContain('is a 64-bit board, and its drivers run here with a 32-bit long');
  });

  test('no case passes on a stand-in for a driver that failed', () => {
    const patch = patchOf(LINUX, TH1520, [{ after: 'static int th1520_clk_probe(', from: '{', to: '{ return -EIO;' }]);
    const { verdicts, stdout } = run(
      'board th1520-lichee-pi-4a\ncase c\n  clk_prepare_enable padctrl0\n',
      ['--patch=p'],
      { p: patch },
    );
    expect(verdicts).toEqual(['not ok c']);
    expect(stdout).toContain('its driver fails with -EIO');
  });

  test('record fills in checks that then hold, and keeps the comments; explain tells the registers', () => {
    const cwd = scratch({
      'b.clk': '# Mine.\r\nboard sdm845-db845c\r\ncase c\r\n\tclk_set_rate gcc_qupv3_wrap0_s0_clk 7372800 # baud\r\n',
    });
    expect(kunitOnLinux(['record', 'b.clk', '--write'], { cwd }).status).toBe(0);
    expect(readFileSync(join(cwd, 'b.clk'), 'utf8')).toMatch(
      /^# Mine.\r\n[\s\S]*7372800 => 0 # baud\r\n {4}writes 0x11703c=0x180 [\s\S]*rate=7372800/,
    );
    expect(kunitOnLinux(['run', 'b.clk'], { cwd }).status).toBe(0);
    expect(kunitOnLinux(['explain', 'b.clk'], { cwd }).stdout).toMatch(
      /_src: set_parent gpll0_out_even\n +writes 0x180 to 0x11703c[\s\S]*7\.3728 MHz/,
    );
    expect(kunitOnLinux(['tree', 'b.clk', '--focus=gcc_qupv3_wrap0_s0_clk'], { cwd }).stdout).toMatch(
      /s0_clk +7\.3728 MHz/,
    );
  });

  test('a dump of 40,000 registers loads, and a larger one is refused', () => {
    const run = (count) => {
      const dump = Array.from({ length: count }, (_, at) => `0x${(0x1000 + 4 * at).toString(16)} 0x1`).join('\n');
      const cwd = scratch({ 'tiny.dts': TINY_BOARDS[AUX], dump });
      return kunitOnLinux(['tree', 'tiny.dts', '--registers=dump'], { cwd });
    };
    expect([run(40_000), run(50_000)]).toMatchObject([
      { status: 0, stdout: expect.stringContaining('aux_uart') },
      { status: 2, stderr: expect.stringContaining('at most 45000') },
    ]);
  });

  test('coverage counts what the cases run, and not what it took to start the board', () => {
    const hits = (steps) => {
      const cwd = scratch({ 'b.clk': `board th1520-lichee-pi-4a\ncase c\n${steps}` });
      expect(kunitOnLinux(['run', 'b.clk', '--coverage', '--coverage_dir=c'], { cwd }).status).toBe(0);
      const lcov = readFileSync(join(cwd, 'c/lcov.info'), 'utf8');
      expect(lcov).toContain(TH1520);
      return ['th1520_clk_probe', 'ccu_div_set_parent'].map((name) =>
        Number(new RegExp(`FNDA:(\\d+),${name}\n`).exec(lcov)[1]),
      );
    };
    expect(hits('  expect c910-i0 exists=true\n')).toEqual([TH1520_PROVIDERS, 0]);
    expect(hits('  op ahb2-cpusys-hclk set_parent 1\n  op ahb2-cpusys-hclk set_parent 0\n')).toEqual([
      TH1520_PROVIDERS,
      2,
    ]);
  });

  test('--watch runs again when the scenario or the patch is saved', async () => {
    const flags = (to) => patchOf(LINUX, TH1520, [{ after: '"padctrl0"', from: ', 0)', to }]);
    const cwd = scratch({
      'b.clk': 'board th1520-lichee-pi-4a\ncase c\n  expect padctrl0 flags=none\n',
      p: flags(',  0)'),
    });
    const { output } = startKunit(
      ['run', 'b.clk', '--watch', '--patch=p', `--kernel=${LINUX}`, `--build_dir=${BUILD_DIR}`],
      { cwd },
    );
    const verdicts = () => output.stdout.match(/(?<=\[)(PASSED|FAILED)(?=\] c$)/gm);
    const waiting = { timeout: 600_000, interval: 200 };
    await expect.poll(verdicts, waiting).toEqual(['PASSED']);
    writeFileSync(join(cwd, 'p'), flags(', CLK_IGNORE_UNUSED)'));
    await expect.poll(verdicts, waiting).toEqual(['PASSED', 'FAILED']);
    writeFileSync(join(cwd, 'b.clk'), 'board th1520-lichee-pi-4a\ncase c\n  expect padctrl0 flags=IGNORE_UNUSED\n');
    await expect.poll(verdicts, waiting).toEqual(['PASSED', 'FAILED', 'PASSED']);
  });
});
