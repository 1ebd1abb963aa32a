import fc from 'fast-check';
import { expect, test } from 'vitest';
import { wordFor } from '../../linux/board/words.ts';
import { kunit, scratch } from '../../testing/front-door.ts';
import { parseScenario } from './parse.ts';
import { printScenario } from './print.ts';

const EVERY_LINE = `# About the file.

board rk3568-rock-3a # the smallest
hardware my rules.hw
registers dump.txt@0xfdd20000
bare
register 0xfdd20000 0x1063
register 0xfdd20100..0xfdd201fc 0x1

# About the case.
case uart xfail not yet
  board other.dts
  expect fe300000.mmc#mux exists=true inputs=a,?b flags=SET_RATE_PARENT|IS_CRITICAL index=1:23 parent!=a
  clk_get mine sclk
  clk_set_rate mine 148.5MHz => -EINVAL
    faults warn divide_by_zero
    writes 0xfdd20000=0x1 0xfdd20004=0x2
    writes_to 0xfdd20008 none
    waits 0xfdd20004:0x400 0xfdd20008:0x1
    events set_rate(sclk,148.5MHz) warn
    expect sclk hw_rate>=24MHz hw_parent=none hw_enabled=false consistent=true duty=1/3
  op sclk set_parent 2 => 0
  poke 0xfdd20000 0xffffffff
  peek 0xfdd20000 => 0xffff
  of_clk_get /soc/clock@1000 1 23 => none
  reset_control_assert /soc/clock@1000 7 => 0
  power_off usb_gdsc => -EBUSY
  probe /soc/clock@1000 => oops

# The end.
`;

test('every kind of line is printed as it was read', () => {
  expect(printScenario(parseScenario('f.clk', EVERY_LINE))).toBe(EVERY_LINE);
});

test.each([
  ['of_clk_get /cru', 'of_clk_get_from_provider', ['/cru']],
  ['of_clk_get /cru 1 0x17', 'of_clk_get_from_provider', ['/cru', 1, 23]],
  ['of_clk_get mine /uart 1', 'of_clk_get', ['mine', '/uart', 1]],
  ['poke 0x10 1', 'poke_address', [16, 1]],
])('%s is %s', (line, verb, args) => {
  expect(parseScenario('f.clk', `board b\ncase c\n${line}`).cases[0].steps).toMatchObject([{ verb, args }]);
});

test('flags are the same in any order and spelling', () => {
  const fields = (flags) =>
    parseScenario('f.clk', `board b\ncase c\nexpect x flags=${flags}`).cases[0].steps[0].checks[0].fields;
  expect(fields('CLK_IS_CRITICAL|SET_RATE_PARENT')).toEqual(fields('0x804'));
  expect(fields('0')[0].value).toBe('none');
});

test('any name of a clock is one word, and no other name is the same word', () => {
  const name = fc.string({ minLength: 1, unit: fc.constantFrom(...'a #,%=>?\t\né(') });
  const holds = (one) => {
    const [step] = parseScenario('f.clk', `board b\ncase c\nclk_enable ${wordFor(one)} => 0\n`).cases[0].steps;
    expect(step).toMatchObject({ args: [wordFor(one)], result: 0 });
    expect(decodeURIComponent(wordFor(one))).toBe(one);
  };
  fc.assert(fc.property(name, holds), { seed: 1 });
});

test.each([
  ['case c\n  clock a gate', "3:3: a board's clocks come from its drivers"],
  ['case c\n  node n', "3:3: a board's clocks, nodes and devices come from its boot, so node cannot"],
  ['case c\n  expect a reg=0', "3:12: a board's registers have addresses"],
  ['case c\n  poke a 0', '3:8: "a" is not a number'],
  ['case c\n  clk_set_rat a 1', '3:3: unknown step "clk_set_rat"; did you mean "clk_set_rate"'],
  ['case c\n  clk_set_rate a', '3:17: RATE is missing'],
  ['case c\n  clk_enable a b', '3:16: unexpected "b"'],
  ['case c\n  clk_disable a => 0', '3:20: clk_disable returns nothing'],
  ['case c\n  op a set_parent', "3:18: set_parent takes an input's number"],
  ['case c\n  expect a hw_rte=1', '3:12: unknown field "hw_rte"; did you mean "hw_rate"'],
  ['case c\n  expect a flags=CRITICAL', '3:18: unknown flag'],
  ['case c\n  expect a parent<b', '3:18: parent is no number'],
  ['case c\n  clk_enable a\n  waits 0x10', '4:9: expected ADDRESS:BITS'],
  ['case c\n  writes none', '3:3: writes needs a step above it'],
  ['case c\n  clk_enable a\n  register 0 0', '4:3: register says how the board starts'],
  ['register 0x1002 0', '2:10: registers lie at multiples of 4'],
  ['case c\n  poke 0x1002 0', '3:8: registers lie at multiples of 4'],
  ['clk_enable a', '2:1: clk_enable is outside any case'],
  ['case c\ncase c', '3:6: there is a case "c" already, on line 2'],
])('%j is refused', (lines, cause) => {
  expect(() => parseScenario('f.clk', `board b\n${lines}\n`)).toThrow(`f.clk:${cause}`);
});

test('a case without a board is not left to the model', () => {
  expect(() => parseScenario('f.clk', 'case a\n  board b\ncase plain\n')).toThrow(
    'f.clk:3: the case "plain" has no board',
  );
});

test.each([
  ['run', 'b.clk'],
  ['run', '.'],
  ['record', 'b.clk'],
  ['explain', 'b.clk'],
  ['tree', 'b.clk'],
  ['export', 'b.clk'],
  ['fuzz', 'b.clk'],
])('without --kernel, kunit %s %s is an error', (...args) => {
  const cwd = scratch({ 'b.clk': 'case c xfail even so\n  board rk3568-rock-3a\n  clk_enable a\n' });
  expect(kunit(args, { cwd })).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/b\.clk:2:1: it names a board.*--kernel/),
  });
});
