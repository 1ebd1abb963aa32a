import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createTwoFilesPatch } from 'diff';
import { expect, test } from 'vitest';
import { scratch } from '../../../testing/front-door.ts';
import { kunitOnLinux, LINUX } from '../../../testing/linux.ts';
import { patchOf } from '../../../testing/patch-of.ts';

const WIDGET = readFileSync(new URL('fixtures/clk-widget.c', import.meta.url), 'utf8');
const ROOT = '/dts-v1/;\n/ {\n#address-cells = <1>; #size-cells = <1>;';
const OSC = 'osc: osc { compatible = "fixed-clock"; #clock-cells = <0>; clock-frequency = <25000000>; };';

const adding = (files) =>
  Object.entries(files)
    .map(([path, text]) => createTwoFilesPatch('/dev/null', `b/${path}`, '', `${text}\n`))
    .join('');

function ratesOn(args, cwd) {
  const { stdout, stderr, status } = kunitOnLinux(['tree', ...args, '--json'], { cwd });
  expect(status, stderr).toBe(0);
  const real = JSON.parse(stdout).clocks.filter((clock) => !clock.stand_in);
  return Object.fromEntries(real.map(({ name, rate }) => [name, rate]));
}

test('a driver outside the tree gets what it asks for, on a board that can be saved, edited and tested', () => {
  const cwd = scratch({
    'clk-widget.c': WIDGET,
    'mux.clk': 'board clk-widget.c\ncase inputs\n  expect widget_mux inputs=xtal,sleep,video_pll\n',
    'mux.ts': `import { KUNIT_CASE, KUNIT_EXPECT_EQ } from 'kunit-ts';
      import { board_clk_get_kunit, board_test_suite } from 'kunit-ts/board';
      import { clk_get_rate } from 'kunit-ts/clk';
      function slow(test) { KUNIT_EXPECT_EQ(test, clk_get_rate(board_clk_get_kunit(test, 'sleep')), 32768); }
      export default board_test_suite({
        name: 'mux', board: 'widget,w1-clocks', drivers: ['clk-widget.c'], test_cases: [KUNIT_CASE(slow)] });`,
  });
  const laws = kunitOnLinux(['run', 'clk-widget.c'], { cwd });
  expect(laws.stderr).toContain('made-up-widget-w1-clocks is a made-up board');
  expect(laws.stdout).toContain('[PASSED] probes');
  expect(laws.stdout).toContain(`EXPECTATION FAILED at ${cwd}/clk-widget.c:35`);
  expect(laws.stdout).toContain('widget_mux is set to input 2 (video_pll) of 3, and reads back input 0 (xtal)');
  expect(laws.status).toBe(1);
  expect(kunitOnLinux(['run', 'mux.clk', 'mux.ts'], { cwd }).stdout).toContain('Ran 2 tests: passed: 2');

  const save = () => kunitOnLinux(['tree', 'clk-widget.c', '-o', 'mine.dts'], { cwd });
  expect(save().status).toBe(0);
  const saved = readFileSync(join(cwd, 'mine.dts'), 'utf8');
  expect(saved).not.toContain('unwanted');
  writeFileSync(join(cwd, 'mine.dts'), saved.replace(/(xtal \{[^}]*frequency = <)\d+/, '$127000000'));
  expect(save()).toMatchObject({ status: 2, stderr: expect.stringContaining('exists already') });
  expect(ratesOn(['mine.dts'], cwd)).toMatchObject({ widget_mux: 27_000_000, video_pll: 600_000_000 });
});

test("diff makes up a board from the binding's example, and its test holds that board", () => {
  const file = 'drivers/clk/clk-fixed-mmio.c';
  const bug = { after: 'of_iomap', from: 'readl(base)', to: 'readl(base) + 5' };
  const cwd = scratch({ 'fix.patch': patchOf(LINUX, file, [bug], { backwards: true }) });
  const diff = kunitOnLinux(['diff', '--revert=fix.patch', '-o', 'fix.clk'], { cwd });
  expect(diff.stderr).toMatch(/made-up board, from the example in \S+\/fixed-mmio-clock\.yaml/);
  expect(diff.status).toBe(1);
  const moved = scratch({ 'fix.clk': readFileSync(join(cwd, 'fix.clk')) });
  const run = (...flags) => kunitOnLinux(['run', 'fix.clk', ...flags], { cwd: moved }).status;
  expect([run(), run(`--revert=${cwd}/fix.patch`)]).toEqual([0, 1]);
});

test('a board that the patch adds is found by name, and a node that it disables is enabled', () => {
  const board = `${ROOT} ${OSC}
    pins: syscon@0 { compatible = "syscon"; reg = <0 4>; };
    clocks@10000 {
      compatible = "widget,w1-clocks"; #clock-cells = <0>; reg = <0x10000 0x9000>; reg-names = "muxes";
      clocks = <&osc>, <&osc>; clock-names = "bus", "xtal"; widget,pins = <&pins>; widget,shift = <0>;
      status = "disabled";
    };\n};`;
  const cwd = scratch({ 'clk-widget.c': WIDGET, 'new.patch': adding({ 'arch/arm64/boot/dts/widget-evk.dts': board }) });
  const listed = kunitOnLinux(['run', 'widget-evk', '--patch=new.patch', '--list_suites'], { cwd });
  expect(listed.stdout).toBe('widget-evk:osc\n');
  expect(ratesOn(['clk-widget.c', '--patch=new.patch'], cwd)).toEqual({ osc: 25_000_000, widget_mux: 25_000_000 });
  const diff = kunitOnLinux(['diff', '--patch=new.patch', '--board=widget-evk'], { cwd });
  expect(diff.stdout).toContain('widget-evk: nothing differs');
});

test('what the simulation lacks is no failure of the driver, and no pass either', () => {
  const run = (line) =>
    kunitOnLinux(['run', 'clk-widget.c'], { cwd: scratch({ 'clk-widget.c': `${line}\n${WIDGET}` }) });
  const [lacking, broken] = [run('#include <mach/hardware.h>'), run('#include <linux/hardwear.h>')];
  expect(lacking.stdout).toMatch(/did not run: .* it needs mach\/hardware\.h, which user-mode Linux lacks/);
  expect(lacking.stdout).not.toContain('[FAILED]');
  expect(broken.stdout).toContain('[FAILED] probes');
  expect([lacking.status, broken.status]).toEqual([1, 1]);
  const cwd = scratch({ 'clk-widget.c': WIDGET.replace('bus = devm', 'return -EIO;\nbus = devm') });
  const drawn = kunitOnLinux(['tree', 'clk-widget.c'], { cwd });
  expect(drawn).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('clk-widget.c did not run: its driver fails'),
  });
});

test('a fault in the devicetree of a scenario is told at its line', () => {
  const cwd = scratch({
    'bad.clk': '# Mine\nboard mine\ndts /dts-v1/;\n\ndts / { a = <&b>; };\ncase one\n  clk_disable_unused\n',
  });
  const { stderr, status } = kunitOnLinux(['run', 'bad.clk'], { cwd });
  expect(stderr).toMatch(/bad\.clk:5\b.*no node has the label "b"/);
  expect(status).toBe(2);
});

test("drivers get the calls that their vendor's part of arch/ makes", () => {
  const ti = `${ROOT} ${OSC}
    prcm@1000 { reg = <0x1000 0x100>; clocks { #address-cells = <1>; #size-cells = <0>;
      half@10 { compatible = "ti,divider-clock"; #clock-cells = <0>; reg = <0x10>; clocks = <&osc>; ti,max-div = <4>; };
    }; };\n};`;
  const cwd = scratch({ 'ti.dts': ti, 'ti.txt': '0x1010 0x1\n' });
  expect(ratesOn(['ti.dts', '--registers=ti.txt'], cwd).half).toBe(12_500_000);
  expect(ratesOn(['zynq-zed'], cwd)).toHaveProperty('armpll');
});

test('values that are tried for a failing child do not count against the controller whose registers they are', () => {
  expect(ratesOn(['tegra20-harmony'], scratch()).pll_p).toBe(216_000_000);
});

test.each([
  ['drivers/rtc/rtc-hym8563.c', 'haoyu,hym8563', 'hym8563-clkout'],
  ['drivers/phy/rockchip/phy-rockchip-inno-hdmi.c', 'rockchip,rk3328-hdmi-phy', 'hdmi_phy'],
])("%s runs with its subsystem's core", (file, compatible, clock) => {
  expect(ratesOn([file, compatible], scratch())).toHaveProperty(clock);
});

test('a named driver that probes and registers no clock has not passed', () => {
  const run = kunitOnLinux(['run', 'kirkwood-nas2big', 'drivers/rtc/rtc-ds1307.c'], { cwd: scratch() });
  expect([run.status, run.stdout]).toEqual([1, expect.stringContaining('it registered no clock')]);
});
