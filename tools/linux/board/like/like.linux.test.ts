import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../../../testing/front-door.ts';
import { kunitOnLinux, LINUX } from '../../../testing/linux.ts';
import { patchOf } from '../../../testing/patch-of.ts';

const BOARD = 'rk3568-rock-3a';

/** The devicetree assigns another rate to gpll, and rtcic_32kout is a stand-in. */
const DUMP = `   clock                 enable_cnt  prepare_cnt        rate
 rtcic_32kout                    0    0       32000
 xin24m                          1    1    24000000
    pll_gpll                     1    1   816000000
       gpll                      1    1   816000000
    pll_cpll                     1    1  1000000000
       cpll                      1    1  1000000000
          clk_uart3_src          1    1   125000000
             sclk_uart3_mux      1    1   125000000
                sclk_uart3       1    1   125000000
    xin_osc0_half                0    0     8000000
    codec_mclk                   0    0    24000000
`;

const CHECKS = `case as_reported
  expect gpll rate=816MHz
  expect clk_uart3_src parent=cpll rate=125MHz
  expect rtcic_32kout rate=32000
`;

test('a board starts with the parents and rates of a dump, and lists the rest', () => {
  const cwd = scratch({ 'dump.txt': DUMP, 'plain.clk': `board ${BOARD}\n${CHECKS}` });
  const { status, stderr } = kunitOnLinux(['run', 'plain.clk', '--like', 'dump.txt'], { cwd });
  expect(stderr).toContain('dump.txt: the board has the parent and rate of 9 of its 11 clocks');
  expect(stderr).toContain('xin_osc0_half runs at 12 MHz, not 8 MHz: its driver does not give that rate');
  expect(stderr).toContain('not on this board: codec_mclk');
  expect(status).toBe(0);
  expect(kunitOnLinux(['run', 'plain.clk'], { cwd }).status).toBe(1);
});

test('a scenario names its own dump, and an import has its state', () => {
  const cwd = scratch({ 'bug/dump.txt': DUMP, 'bug/like.clk': `board ${BOARD}\nlike dump.txt\n${CHECKS}` });
  expect(kunitOnLinux(['run', 'bug/like.clk'], { cwd }).status).toBe(0);
  const { stdout } = kunitOnLinux(['import', BOARD, '--like', 'bug/dump.txt', '--focus', 'sclk_uart3'], { cwd });
  expect(stdout).toContain('expect clk_uart3_src rate=125MHz parent=cpll');
});

test('both sides of a patch start alike, and the written test needs no dump', () => {
  const edit = { after: 'COMPOSITE(CLK_UART3_SRC', from: '0, 7, DFLAGS', to: '0, 2, DFLAGS' };
  const fix = patchOf(LINUX, 'drivers/clk/rockchip/clk-rk3568.c', [edit], { backwards: true });
  const cwd = scratch({ 'dump.txt': DUMP, 'fix.patch': fix });
  const flags = ['--revert', 'fix.patch', '--board', BOARD, '--like', 'dump.txt', '-o', 'fix.clk'];
  const { status, stdout, stderr } = kunitOnLinux(['diff', ...flags], { cwd });
  expect(status, stderr).toBe(1);
  expect(stdout).toMatch(/1 cause\n +clk_uart3_src .*\n +rate: 250MHz -> 125MHz/);
  const written = readFileSync(join(cwd, 'fix.clk'), 'utf8');
  expect(written).toMatch(/^unassigned\nstand_in rtcic_32kout 32kHz$/m);
  const elsewhere = scratch({ 'fix.clk': written, 'fix.patch': fix });
  expect(kunitOnLinux(['run', 'fix.clk'], { cwd: elsewhere }).status).toBe(0);
  expect(kunitOnLinux(['run', 'fix.clk', '--revert', 'fix.patch'], { cwd: elsewhere }).status).toBe(1);
});

test("another board's dump is an error", () => {
  const cwd = scratch({ 'dump.txt': '   clock  enable_cnt  prepare_cnt  rate\n osc_24m  1  1  24000000\n' });
  const { status, stderr } = kunitOnLinux(['tree', BOARD, '--like', 'dump.txt'], { cwd });
  expect(stderr).toContain('dump.txt: rk3568-rock-3a has none of its clocks');
  expect(status).toBe(2);
});
