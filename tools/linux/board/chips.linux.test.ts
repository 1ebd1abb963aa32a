import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { scratch } from '../../testing/front-door.ts';
import { kunitOnLinux, LINUX } from '../../testing/linux.ts';
import { patchOf } from '../../testing/patch-of.ts';

const boardWith = (nodes) => `/dts-v1/;
/ {
  #address-cells = <1>;
  #size-cells = <1>;
  aliases { i2c2 = "/i2c"; };
  xo: xo_board { compatible = "fixed-clock"; #clock-cells = <0>; clock-frequency = <38400000>; };
  ${nodes}
};`;
const bus = (name, chips) => `${name} { #address-cells = <1>; #size-cells = <0>; ${chips} };`;

const CS2000 = `cs2000@4f { compatible = "cirrus,cs2000-cp"; reg = <0x4f>; #clock-cells = <0>;
  clocks = <&xo>, <&xo>; clock-names = "clk_in", "ref_clk"; };`;
const CHIPS = boardWith(`
  ${bus(
    'i2c',
    `${CS2000}
    pmic: pmic@20 { compatible = "rockchip,rk809"; reg = <0x20>; #clock-cells = <1>; };
    paged@74 { compatible = "silabs,si5340"; reg = <0x74>; #clock-cells = <2>; clocks = <&xo>; clock-names = "xtal"; };`,
  )}
  ${bus(
    'spi',
    `lmk@1 { compatible = "ti,lmk04832"; reg = <1>; #clock-cells = <1>; clocks = <&xo>; clock-names = "oscin";
      ti,vco-hz = <2457600000>; };`,
  )}
  ${bus(
    'spmi',
    bus(
      'pmic@4',
      `reg = <4>; div@5b00 { compatible = "qcom,spmi-clkdiv"; reg = <0x5b00>; #clock-cells = <1>;
        qcom,num-clkdivs = <1>; clocks = <&xo>; clock-names = "xo"; };`,
    ),
  )}
  half { compatible = "fixed-factor-clock"; #clock-cells = <0>; clocks = <&pmic 1>; clock-mult = <1>; clock-div = <2>; };`);
const RPMH = 'rpmh { compatible = "qcom,sdm845-rpmh-clk"; #clock-cells = <1>; clocks = <&xo>; clock-names = "xo"; };';
const FIRMWARE = boardWith(`${RPMH}
  ${bus('scmi', 'compatible = "arm,scmi"; scmi: protocol@14 { reg = <0x14>; #clock-cells = <1>; };')}
  pi { compatible = "raspberrypi,bcm2835-firmware"; clocks { compatible = "raspberrypi,firmware-clocks"; #clock-cells = <1>; }; };
  scpi { compatible = "arm,scpi-clocks";
    dvfs { compatible = "arm,scpi-dvfs-clocks"; #clock-cells = <1>; clock-indices = <0>; clock-output-names = "vcpu"; }; };
  sci: sci { compatible = "ti,k2g-sci-clk"; #clock-cells = <2>; };
  pm: pm { compatible = "xlnx,zynqmp-clk"; #clock-cells = <1>; clocks = <&xo>; };
  uart { clocks = <&scmi 3>, <&sci 5 1>, <&pm 2>; };`);

function kunitWith(files, ...args) {
  const cwd = scratch(files);
  return { ...kunitOnLinux(args, { cwd }), cwd };
}

function expectPasses(count, files, name = 'b.clk') {
  const { stdout, stderr, status } = kunitWith(files, 'run', name);
  expect(stdout, stderr).toContain(`Ran ${count} tests: passed: ${count}\n`);
  expect(status).toBe(0);
}

describe('chips on a bus', () => {
  test('their registers are written, read, paged and waited for as memory is', () => {
    const scenario = `board b.dts
case a_pmics_clock_uses_its_parents_regmap
  clk_prepare_enable rk808-clkout2 => 0
    writes i2c2@20+0xf2=0xa0
case spi_has_wide_addresses_and_a_read_flag
  peek spi0@1+0x4 => 0x63
  clk_set_rate lmk-dclk00_01 122.88MHz => 0
    writes_to spi0@1+0x100 0x14
  poke spi0@1+0x100 0x28
    expect lmk-dclk00_01 hw_rate=61.44MHz
case a_wait_names_its_register
  poke i2c2@4f+0x2 0x80
  clk_prepare_enable cs2000 => 0
    waits i2c2@4f+0x2:0x80
case a_stuck_bit_times_out
  stick_bits i2c2@4f+0x2 0x80 0x80
  clk_prepare_enable cs2000 => -ETIMEDOUT
case a_page_is_part_of_the_address
  clk_prepare_enable paged.N1 => 0
    writes_to i2c2@74+0xa03 0x2
  peek i2c2@74+0x3 => 0x53
case spmi_has_a_plain_regmap_that_does_not_sleep
  clk_prepare_enable div_clk1 => 0
    writes spmi0@4+0x5b46=0x80
    bugs none
case a_dump_is_loaded
  registers dump.txt
  probe /i2c/cs2000@4f => -EIO
case a_rule_is_obeyed
  hardware chip.hw
  probe /spi/lmk@1 => -EINVAL
`;
    expectPasses(8, {
      'b.dts': CHIPS,
      'b.clk': scenario,
      'dump.txt': '$ i2cdump -y -r 0-1 2 0x4f\n00: 00 ff                                              ..\n',
      'chip.hw': 'chip ti,lmk04832\n  zeros 5 0x01\n',
    });
  });

  test('a case keeps their stand-ins unless it has to do with one', () => {
    const scenario = `board b.dts
case as_before
  expect half parent=pmic@20:1 rate=12MHz
case by_a_clock
  expect half parent=rk808-clkout2 rate=16384
case on_request
  all_drivers
  expect half rate=16384
case but_for_one
  all_drivers
  stand_in pmic@20:1 1MHz
  expect half rate=500kHz
  expect cs2000 exists=true
`;
    expectPasses(4, { 'b.dts': CHIPS, 'b.clk': scenario });
  });

  test("one that refuses what it is shown does not fail its board's run", () => {
    const files = { 'b.dts': boardWith(bus('i2c', CS2000)), 'chip.hw': 'chip cirrus,cs2000-cp\n  ones 1 0xf8\n' };
    const { stdout, status } = kunitWith(files, 'run', 'b.dts', '--hardware=chip.hw');
    expect([status, stdout]).toEqual([
      0,
      expect.stringMatching(/cs2000@4f: it did not run: its driver fails with -EIO/),
    ]);
  });

  test("diff writes a test of a chip's registers", () => {
    const edit = { after: 'int cs2000_clk_out_enable(', from: 'CLKOUTDIS', to: 'AUXOUTDIS' };
    const files = {
      'b.dts': boardWith(bus('i2c', CS2000)),
      'a.patch': patchOf(LINUX, 'drivers/clk/clk-cs2000-cp.c', [edit, edit]),
    };
    const { cwd, status, stderr } = kunitWith(files, 'diff', '--patch=a.patch', '--board=b.dts', '-o', 't.clk');
    expect(status, stderr).toBe(1);
    expect(readFileSync(join(cwd, 't.clk'), 'utf8')).toContain('writes_to i2c2@4f+0x2 ');
    expect([[], ['--patch=a.patch']].map((flags) => kunitOnLinux(['run', 't.clk', ...flags], { cwd }).status)).toEqual([
      1, 0,
    ]);
  });
});

describe('firmware', () => {
  test('a scenario checks its messages, and sets its answers', () => {
    const scenario = `board b.dts
case scmi
  clk_set_rate scmi0_clk3 100MHz => 0
    sends CLOCK_RATE_SET(3,100000000)
  poke scmi0@3+rate 1000
  clk_get_rate scmi0_clk3 => 1000
case raspberry_pi
  clk_set_rate fw-clk-arm 1GHz => 0
    sends SET_CLOCK_RATE(3,1000000000,1)
case rpmh
  clk_prepare bi_tcxo_ao => 0
    sends rpmh_write_async(wake,xo.lvl+0,0x3) rpmh_write(active,xo.lvl+0,0x3)
case scpi
  clk_set_rate vcpu 1GHz => 0
    sends SET_DVFS(0,2)
case ti_sci
  clk_prepare clk:5:1 => 0
    sends SET_CLOCK_STATE(5,1,req)
case zynqmp
  clk_set_parent zynqmp0_clk2_mux zynqmp_pll1 => 0
    sends CLOCK_SETPARENT(2,1)
case without_any_of_that
  clk_prepare bi_tcxo => 0
    events prepare(bi_tcxo)
`;
    expectPasses(7, { 'b.dts': FIRMWARE, 'b.clk': scenario });
    const wrong = 'board b.dts\ncase a\n  clk_set_rate vcpu 1GHz\n    sends none\n';
    const { stdout, status } = kunitWith({ 'b.dts': FIRMWARE, 'b.clk': wrong }, 'run', 'b.clk');
    expect([status, stdout]).toEqual([1, expect.stringMatching(/messages to the firmware[\s\S]*SET_DVFS\(0,2\)/)]);
  });

  test('so does a suite', () => {
    const suite = `import { KUNIT_CASE, KUNIT_EXPECT_EQ } from 'kunit-ts';
import { board_address, board_clk_get_kunit, board_messages, board_peek, board_test_suite } from 'kunit-ts/board';
import { clk_set_rate } from 'kunit-ts/clk';
function sets(test) {
  const clk = board_clk_get_kunit(test, 'scmi0_clk3');
  KUNIT_EXPECT_EQ(test, board_messages(() => clk_set_rate(clk, 5000)).join(), 'CLOCK_RATE_SET(3,5000)');
  KUNIT_EXPECT_EQ(test, board_peek(board_address('scmi0@3+rate')), 5000);
}
export default board_test_suite({ name: 'a', board: 'b.dts', test_cases: [KUNIT_CASE(sets)] });`;
    expectPasses(1, { 'b.dts': FIRMWARE, 'a.ts': suite }, 'a.ts');
  });

  test('diff sees a change that only a message shows', () => {
    const edit = { after: 'DEFINE_CLK_RPMH_ARC(bi_tcxo,', from: '0x3, 2', to: '0x1, 2' };
    const files = { 'b.dts': boardWith(RPMH), 'a.patch': patchOf(LINUX, 'drivers/clk/qcom/clk-rpmh.c', [edit]) };
    const { cwd, status, stderr } = kunitWith(files, 'diff', '--patch=a.patch', '--board=b.dts', '-o', 't.clk');
    expect(status, stderr).toBe(1);
    expect(readFileSync(join(cwd, 't.clk'), 'utf8')).toMatch(/sends .*rpmh_write\(active,xo\.lvl\+0,0x1\)/);
  });
});
