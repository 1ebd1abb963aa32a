import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../../../testing/front-door.ts';
import { isSince, kunitOnLinux, LINUX } from '../../../testing/linux.ts';
import { patchOf } from '../../../testing/patch-of.ts';
import { AON, TINY_BOARDS } from '../../../testing/tiny-boards.ts';

const TH1520 = 'drivers/clk/thead/clk-th1520-ap.c';
const G12A = 'drivers/clk/meson/g12a.c';

/** Each puts a fault into a driver, so that the tree as it is has the fix. */
const FAULTS = {
  'a flag': [
    'th1520-lichee-pi-4a',
    TH1520,
    { after: '"cpu2peri-x2h"', from: 'CLK_IS_CRITICAL', to: '0' },
    /cpu2peri-x2h \(drivers\/clk\/thead.*\n +enable: 0 -> 1\n +flags: none -> IS_CRITICAL/,
  ],
  'a crash at probe': [
    'th1520-lichee-pi-4a',
    TH1520,
    { after: 'static int th1520_clk_probe(', from: '{', to: '{ *(volatile int *)8 = 0;' },
    new RegExp(
      String.raw`${isSince(6, 18) ? '2 causes' : '1 cause'}\n.*clock-controller@.*\n +at probe\n +result: its driver crashes at .*th1520-ap\.c:\d+.* -> 0\n.*followed: `,
    ),
  ],
  'an op that is missing': [
    'th1520-lichee-pi-4a',
    TH1520,
    { after: 'clk_ops ccu_div_ops', from: '.is_enabled', to: '.is_prepared' },
    /op \S+ is_enabled\n +result: -EOPNOTSUPP -> 0/,
  ],
  "a gate's bit": [
    'meson-g12b-odroid-n2',
    G12A,
    { after: '(g12a_emmc_a,', from: '24', to: '4' },
    /clk_prepare_enable g12a_emmc_a\n +writes to 0xff63c140: 0x10 -> 0x1000000/,
  ],
  'a row of a rate table': [
    'sdm845-db845c',
    'drivers/clk/qcom/gcc-sdm845.c',
    { after: 'F(102400000', from: '128', to: '127' },
    /clk_set_rate gcc_qupv3_wrap\d_s\d_clk_src 102.4MHz[\s\S]*likewise: gcc_qupv3/,
  ],
  'a duty cycle in a helper': [
    'sdm845-db845c',
    'drivers/clk/qcom/clk-rcg2.c',
    { after: 'clk_rcg2_set_duty_cycle(', from: 'duty->num', to: '(duty->num + 1)' },
    /clk_set_duty_cycle \w+ \d\/\d\n +writes to/,
  ],
};

test.each(Object.entries(FAULTS))(
  'the fix for %s becomes a test that fails without it',
  (_, [board, file, edit, report]) => {
    const cwd = scratch({ 'fix.patch': patchOf(LINUX, file, [edit], { backwards: true }) });
    const diff = kunitOnLinux(['diff', '--revert=fix.patch', `--board=${board}`, '-o', 'fix.clk'], { cwd });
    expect(diff).toMatchObject({ status: 1, stdout: expect.stringMatching(report) });
    expect(readFileSync(join(cwd, 'fix.clk'), 'utf8').split('\n').length).toBeLessThan(isSince(6, 18) ? 50 : 40);
    expect(kunitOnLinux(['run', 'fix.clk'], { cwd }).status).toBe(0);
    expect(kunitOnLinux(['run', 'fix.clk', '--revert=fix.patch', '--summary'], { cwd })).toMatchObject({
      status: 1,
      stdout: expect.not.stringContaining('passed:'),
    });
  },
);

test('the test fails without any one hunk, though its clock is one of many alike', () => {
  const edits = ['gmac0_ahb', 'gmac0_axi', 'otpc_apb', 'rtc_apb'].map((name) => ({
    after: `"${name}",`,
    from: ' 0,',
    to: ' CLK_IGNORE_UNUSED,',
  }));
  const undoing = (some) => patchOf(LINUX, AON, some, { backwards: true });
  const cwd = scratch({
    'tiny.dts': TINY_BOARDS[AON],
    fix: undoing(edits),
    a: undoing([edits[2]]),
    b: undoing([edits[3]]),
  });
  const diff = kunitOnLinux(['diff', '--revert=fix', '--board=tiny.dts', '-o', 'fix.clk'], { cwd });
  expect(diff).toMatchObject({ status: 1, stdout: expect.stringContaining('likewise') });
  const run = (...flags) => kunitOnLinux(['run', 'fix.clk', ...flags], { cwd }).status;
  expect([run(), run('--revert=a'), run('--revert=b')]).toEqual([0, 1, 1]);
});

test('status bits, reset lines and power domains are compared too', () => {
  const edits = [
    { after: 'clk_branch gcc_pcie_0_pipe_clk =', from: 'BRANCH_HALT_SKIP', to: 'BRANCH_HALT' },
    { after: 'clk_branch gcc_prng_ahb_clk =', from: '0x34004', to: '0x34008' },
    { after: '[GCC_SDCC2_BCR]', from: '0x14000', to: '0x15000' },
    { after: 'gdsc usb30_prim_gdsc', from: 'PWRSTS_OFF_ON', to: 'PWRSTS_RET_ON' },
  ];
  const cwd = scratch({ p: patchOf(LINUX, 'drivers/clk/qcom/gcc-sdm845.c', edits, { backwards: true }) });
  const { stdout } = kunitOnLinux(['diff', '--revert=p', '--board=sdm845-db845c', '-o', 'fix.clk'], { cwd });
  expect(stdout).toMatch(/clk_disable_unprepare gcc_pcie_0_pipe_clk\n +waits for: 0x\w+:0x80000000 -> nothing/);
  expect(stdout).toMatch(/poke 0x134008 0xffffffff; .* gcc_prng_ahb_clk\n +waits for: 0x134008:0x80000000 -> nothing/);
  expect(stdout).toMatch(/reset_control_assert \S+ \d+\n +writes to 0x114000: nothing -> 0x1/);
  expect(stdout).toMatch(/power_off usb30_prim_gdsc\n +writes to 0x10f004/);
  expect(kunitOnLinux(['run', 'fix.clk'], { cwd }).stdout).toContain('passed: 4');
  expect(kunitOnLinux(['run', 'fix.clk', '--revert=p'], { cwd }).stdout).toContain('failed: 4');
});

test('reset lines that cannot be listed are not said to be the same', () => {
  const crashes =
    'static int xlate(struct reset_controller_dev *controller, const struct of_phandle_args *asked)\n{ return asked->args[0] < 6 ? asked->args[0] : *(volatile int *)8; }\n';
  const cwd = scratch({
    p: patchOf(LINUX, 'drivers/clk/bcm/clk-bcm2711-dvp.c', [
      { after: '', from: 'static int clk_dvp_probe', to: `${crashes}static int clk_dvp_probe` },
      {
        after: 'rcdev.nr_resets',
        from: ';',
        to: '; dvp->reset.rcdev.of_xlate = xlate; dvp->reset.rcdev.of_reset_n_cells = 1;',
      },
    ]),
  });
  expect(kunitOnLinux(['diff', '--patch=p', '--board=bcm2711-rpi-4-b'], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/cannot tell .*: listing its reset lines crashes at \S+dvp\.c:\d+ in xlate/),
  });
});

test("a change to another chip's tables is not said to change nothing", () => {
  const cwd = scratch({
    p: patchOf(LINUX, G12A, [{ after: '*sm1_hw_clks[]', from: 'sm1_cpu1_clk', to: 'sm1_cpu2_clk' }]),
  });
  expect(kunitOnLinux(['diff', '--patch=p', '--board=meson-g12a-sei510'], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('its sm1_hw_clks is for amlogic,sm1-clkc, which ran on none of these boards'),
    stdout: expect.stringMatching(
      /Not tried: \/wifi32k, since its driver fails .*\nNot tried: amlogic,g12b-clkc, amlogic,sm1-clkc, which \S+g12a\.c also drives/,
    ),
  });
});

test('files of registers and rules that reach nothing on the board are named', () => {
  const cwd = scratch({ 'r.txt': '0x40 0x1\n', 'my.hw': 'for thead,th1502-*\n  masked all\n' });
  const { stderr } = kunitOnLinux(['tree', 'th1520-lichee-pi-4a', '--registers=r.txt', '--hardware=my.hw'], { cwd });
  expect(stderr).toContain('r.txt: no device of th1520-lichee-pi-4a has any of its registers, which start at 0x40');
  expect(stderr).toContain('my.hw: it has no line "for COMPATIBLE" that matches a node');
});

test('moved code changes nothing; the board is found from the file, and what was tried is said', () => {
  const moves = [
    { after: '#include', from: '\n\n', to: '\n\n/* moves every line */\nint unused_table[100] = { 1 };\n\n' },
  ];
  const cwd = scratch({ p: patchOf(LINUX, TH1520, moves) });
  const { status, stdout } = kunitOnLinux(['diff', '--patch=p', '-o', 't.clk'], { cwd });
  expect(stdout).toMatch(
    /th1520-.*: nothing differs\n +Tried, .* \d{2,} clocks \d{2,} gates, \d\d inputs, \d{3,} rates/,
  );
  expect({ status, wrote: existsSync(join(cwd, 't.clk')) }).toEqual({ status: 0, wrote: false });
});

test("a binding's header is tried on a board that includes it, though no driver does so itself", () => {
  const edit = { after: 'CLK_BUS_UART1', from: '71', to: '1' };
  const cwd = scratch({ p: patchOf(LINUX, 'include/dt-bindings/clock/sun50i-h6-ccu.h', [edit]) });
  expect(kunitOnLinux(['diff', '--patch=p'], { cwd })).toMatchObject({
    status: 1,
    stdout: expect.stringMatching(/index 71 of \S+ gives: bus-uart1 -> none/),
  });
});

test('a change to a devicetree is tried on a board that includes it, and told in JSON', () => {
  const cwd = scratch({
    p: patchOf(LINUX, 'arch/riscv/boot/dts/thead/th1520-lichee-module-4a.dtsi', [
      { after: '&osc {', from: '24000000', to: '25000000' },
    ]),
  });
  const { status, stdout } = kunitOnLinux(['diff', '--patch=p', '--json'], { cwd });
  const [{ board, causes }] = JSON.parse(stdout).boards;
  expect({ status, board, subjects: causes.map(({ subject }) => subject) }).toEqual({
    status: 1,
    board: 'th1520-lichee-pi-4a',
    subjects: ['osc_24m'],
  });
  expect(causes[0].findings[0].differences).toEqual([{ what: 'rate', before: '24MHz', after: '25MHz' }]);
  expect(causes[0].followers).toContain('osc_12m');
});

test.each([
  ['does not build', TH1520, 'not C;', /does not build\n +drivers\/clk\/thead\/clk-th1520-ap\.c:\d+:\d+: error/],
  ['is for another board', G12A, 'int added;', /g12a\.c was not tried: none of these boards uses it/],
])('a patch that %s is an error, and not "nothing differs"', (_, file, text, cause) => {
  const cwd = scratch({ p: patchOf(LINUX, file, [{ after: '#include', from: '\n\n', to: `\n${text}\n\n` }]) });
  expect(kunitOnLinux(['diff', '--patch=p', '--board=th1520-lichee-pi-4a'], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(cause),
  });
});

test('a test that is there already is left alone', () => {
  const cwd = scratch({ p: '', 'mine.clk': 'mine' });
  expect(kunitOnLinux(['diff', '--patch=p', '-o', 'mine.clk'], { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('exists already'),
  });
  expect(readFileSync(join(cwd, 'mine.clk'), 'utf8')).toBe('mine');
});
