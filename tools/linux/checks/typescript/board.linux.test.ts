import { expect, test } from 'vitest';
import { kunit, scratch } from '../../../testing/front-door.ts';
import { kunitOnLinux, LINUX } from '../../../testing/linux.ts';
import { patchOf } from '../../../testing/patch-of.ts';
import { suiteOf, verdictsIn } from '../../../testing/suite-source.ts';

const GATES = `/dts-v1/;
/ {
  #address-cells = <1>; #size-cells = <1>;
  xtal: xtal { compatible = "fixed-clock"; #clock-cells = <0>; clock-frequency = <19200000>; };
  gates@1000 { compatible = "brcm,bcm2835-aux"; #clock-cells = <1>; reg = <0x1000 8>; clocks = <&xtal>; };
};`;

function run(start, body, flags = [], files = {}) {
  const suite = suiteOf(body, { hooks: start }).replace('default kunit_test_suite', 'default board_test_suite');
  const names = new Set(suite.match(/\bboard_\w+/g));
  const source = `import { ${[...names]} } from 'kunit-ts/board'; ${suite}`;
  const cwd = scratch({ 'tests/demo.ts': source, 'tests/gates.dts': GATES, ...files });
  const result = kunitOnLinux(['run', 'tests/demo.ts', '--raw_output=kunit', ...flags], { cwd });
  return { ...result, verdicts: verdictsIn(result.stdout).slice(0, -1) };
}

const expectPasses = ({ status, stdout }, count) => {
  expect(status, stdout).toBe(0);
  expect(verdictsIn(stdout).filter((verdict) => !verdict.includes('SKIP'))).toHaveLength(count + 1);
};

test('registers, writes and the hardware, from a start that each case has afresh', () => {
  const start = "board: './gates.dts', registers: ['dump.txt', { address: 0x1004, value: 4 }]";
  const body = `
function writes(test) {
  const clk = board_clk_get_kunit(test, 'aux_uart');
  KUNIT_EXPECT_DEEP_EQ(test, board_writes(() => clk_prepare_enable(clk)), [{ address: 0x1004, value: 5 }]);
  KUNIT_EXPECT_DEEP_EQ(test, board_hardware(clk), { rate: 19200000, parent: 'xtal', enabled: true, consistent: true });
  board_poke(0x1004, 0);
  KUNIT_EXPECT_FALSE(test, board_hardware(clk).consistent);
  KUNIT_EXPECT_EQ(test, board_call_op(clk, 'enable'), 0);
  KUNIT_EXPECT_EQ(test, readl(ioremap(0x1000, 8).at(4)), 1);
}
function starts_afresh(test) {
  KUNIT_EXPECT_DEEP_EQ(test, [board_peek(0x1000), board_peek(0x1004)], [9, 4]);
  KUNIT_EXPECT_EQ(test, board_probe('/gates@1000').result, 0);
  KUNIT_EXPECT_DEEP_EQ(test, board_clk_names().sort(), ['aux_spi1', 'aux_spi2', 'aux_uart', 'xtal']);
}
function adds_a_clock_of_its_own(test) {
  const hw = { init: CLK_HW_INIT('mine', 'aux_spi1', { recalc_rate: (_, rate) => rate / 2 }, 0) };
  clk_hw_register_kunit(test, null, hw);
  KUNIT_EXPECT_EQ(test, board_hardware(hw.clk).rate, 9600000);
}`;
  expectPasses(run(start, body, [], { 'tests/dump.txt': '0x1000 0x9\n0x1004 0x7\n' }), 3);
});

test('each case starts as suite_init left the board', () => {
  const check = '(test) { KUNIT_EXPECT_EQ(test, board_peek(0x1004), 2); board_poke(0x1004, 7); }';
  const start = "board: './gates.dts', suite_init() { board_poke(0x1004, 2); }";
  expectPasses(run(start, `function first${check}\nfunction second${check}`), 2);
});

test('waits, resets, power domains and stand-ins', () => {
  const body = `
function waits(test) {
  const clk = board_clk_get_kunit(test, 'gcc_sdcc2_ahb_clk');
  clk_prepare_enable(clk);
  KUNIT_EXPECT_DEEP_EQ(test, board_waits(() => clk_disable_unprepare(clk)), [{ address: 0x114008, bits: 2 ** 31 }]);
  KUNIT_EXPECT_EQ(test, __clk_get_enable_count(clk), 1);
}
function resets(test) {
  const node = '/soc@0/clock-controller@100000';
  KUNIT_EXPECT_DEEP_EQ(test, board_writes(() => board_reset_assert(node, 1)).map(({ value }) => value), [1]);
  KUNIT_EXPECT_EQ(test, board_reset('/soc@0', 1), -ENODEV);
  KUNIT_EXPECT_GT(test, board_writes(() => KUNIT_EXPECT_EQ(test, board_power_off('usb30_prim_gdsc'), 0)).length, 0);
}
function stands_in(test) { KUNIT_EXPECT_EQ(test, clk_get_rate(board_clk_get_kunit(test, 'bi_tcxo')), 38400000); }`;
  expectPasses(run("board: 'sdm845-db845c', standIns: { bi_tcxo: 38400000 }", body), 3);
});

test('a clock that is missing, or whose driver failed, passes nothing', () => {
  const body = `function misspelt(test) { board_clk_get_kunit(test, 'aux_urat'); }`;
  expect(run("board: './gates.dts'", body).stdout).toContain('no clock "aux_urat"; did you mean "aux_uart"?');
  const givesUp = { after: 'bcm2835_aux_clk_probe(', from: 'if (IS_ERR(parent_clk))', to: 'return -EIO;\n\tif (0)' };
  const files = {
    'slip.patch': patchOf(LINUX, 'drivers/clk/bcm/clk-bcm2835-aux.c', [givesUp]),
    'tests/gates.dts': GATES.replace('reg =', 'clock-output-names = "aux_uart"; reg =')
      .replace('gates@', 'gates: gates@')
      .replace(/};$/, 'uart { clocks = <&gates 0>; }; };'),
  };
  const { status, stdout } = run("board: './gates.dts'", body.replace('urat', 'uart'), ['--patch=slip.patch'], files);
  expect([status, stdout]).toEqual([1, expect.stringMatching(/UNCAUGHT EXCEPTION.*\n.*"aux_uart".* stand-in/)]);
});

test('a board that the tree lacks is bad input', () => {
  const { status, stderr } = run("board: 'sdm845-db845'", 'function c() {}');
  expect([status, stderr]).toEqual([2, expect.stringMatching(/demo.ts: .* no board "sdm845-db845"/)]);
});

test('what `new` writes runs at once', () => {
  const cwd = scratch({ "it's.dts": GATES });
  expect(kunit(['new', 'tests/mine', '--ts', "--board=it's.dts"], { cwd }).stdout).toContain('mine.ts --kernel TREE');
  expect(kunit(['new', 'tests/theirs.ts', '--board=sdm845-db845c'], { cwd }).status).toBe(0);
  expect(kunitOnLinux(['run', 'tests'], { cwd })).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('passed: 2'),
  });
});
