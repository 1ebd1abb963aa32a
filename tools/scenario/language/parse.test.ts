import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../framework/input/input-error.ts';
import { RECORDINGS } from '../fixtures/recordings.ts';
import { LIMITS } from './limits.ts';
import { parseScenario } from './parse.ts';

const parse = (text) => parseScenario('f.clk', text);
const TREE = 'case a\nclock osc fixed-rate\nclock div divider parents=osc\nclk_get user div\n';
const lastStep = (lines) => parse(TREE + lines).cases[0].steps.at(-1);

describe('numbers', () => {
  test.each([
    ['1_000_000', 1e6],
    ['0xFf', 255],
    ['007', 7],
    ['148.5MHz', 148_500_000],
    ['32.768KHZ', 32_768],
    ['4.3ghz', 4_300_000_000],
    ['1.000Hz', 1],
    ['9007199254740992', 2 ** 53],
    ['ULONG_MAX', 2 ** 64],
    ['18446744073709551615', 2 ** 64],
    ['0xffffffffffffffff', 2 ** 64],
  ])('%s is %d', (word, value) => {
    expect(lastStep(`clk_set_rate div ${word}`).args).toEqual(['div', value]);
  });
});

test('a step carries its result, events and expectations, in whichever order they come', () => {
  const step = lastStep(
    '\tclk_set_rate  user 1kHz=>-EBUSY # why\nexpect div rate<=5 parent=osc\nevents pre(user,1,2MHz) warn',
  );
  expect(step).toMatchObject({
    verb: 'clk_set_rate',
    args: ['user', 1000],
    result: -16,
    remark: '# why',
    line: 5,
    checks: [
      {
        kind: 'expect',
        clock: 'div',
        fields: [
          { field: 'rate', comparison: '<=', value: 5 },
          { field: 'parent', comparison: '=', value: 'osc' },
        ],
      },
      {
        kind: 'events',
        list: [
          { kind: 'pre', args: ['user', 1, 2e6] },
          { kind: 'warn', args: [] },
        ],
      },
    ],
  });
});

test.each(['>x', 'a<b', '1', 'none', 'é/@:|!', '__proto__', 'case'])('%s is a name', (name) => {
  const step = lastStep(`clock ${name} gate parents=${name} => 0\nexpect ${name} parent=${name}`);
  expect(step).toMatchObject({ name, keys: { parents: [name] }, result: 0, checks: [{ fields: [{ value: name }] }] });
});

test('a name is free again once it has ended, and a second clock of one name is left for the kernel to refuse', () => {
  expect(lastStep('clk_put user\nclk_get user osc\nclock osc pll\npoke osc 5GHz').verb).toBe('poke');
});

describe('a fault is named with its line and column', () => {
  test.each([
    ['clk_set_rat div 1', '5:1: unknown step "clk_set_rat"; did you mean "clk_set_rate"?'],
    ['  clk_set_rate dvi 1', '5:16: unknown handle "dvi"; did you mean "div"?'],
    ['clk_set_rate div', '5:17: RATE is missing; the form is: clk_set_rate HANDLE RATE'],
    ['clk_set_rate div 24 MHz', '5:21: unexpected "MHz"'],
    ['clk_set_rate div 24M', '5:20: unknown unit "M"; did you mean "MHz"?'],
    ['clk_set_rate div 1.5Hz', '5:18: "1.5Hz" is not a whole number'],
    ['clk_set_rate div -1', '5:18: "-1" is negative'],
    ['clk_set_rate div ULONGMAX', '5:18: "ULONGMAX" is not a number; did you mean "ULONG_MAX"?'],
    ['clk_set_rate div 9007199254740993', '5:18: "9007199254740993" is above 2^53'],
    ['clk_set_rate div 1 => -EINVL', '5:23: unknown errno "-EINVL"; did you mean "-EINVAL"?'],
    ['clk_set_rate div 1 => EINVAL', '5:23: unknown errno "EINVAL"; did you mean "-EINVAL"?'],
    ['clk_set_rate div 1 =>', '5:22: expected a result after "=>"'],
    ['clk_set_rate div 1 => 0 1', '5:25: unexpected "1"'],
    ['clk_disable div => 0', '5:20: clk_disable returns nothing'],
    ['clk_set_duty_cycle div 50', '5:24: expected NUM/DEN'],
    ['clk_put div', '5:9: "div" is a clock\'s own handle'],
    ['clk_get user osc', '5:9: the name "user" is in use'],
    ['clk_put user\nclk_enable user', '6:12: "user" is gone: clk_put ended it on line 5'],
    ['clk_unregister user', '5:16: "user" is a consumer, and this needs a clock'],
    ['poke osc 1', '5:10: "osc" has no register'],
    ['poke div 5GHz', '5:10: a register holds 32 bits'],
    ['fail div setrate', '5:10: unknown op "setrate"; did you mean "set_rate"?'],
    ['clock x divder', '5:9: unknown clock type "divder"; did you mean "divider"?'],
    ['clock x(1) gate', '5:8: a name cannot hold "("'],
    ['clock user gate', '5:7: "user" already names a consumer'],
    ['clock x gate parent=osc', '5:14: unknown gate key "parent"; did you mean "parents"?'],
    ['clock x gate constructor=1', '5:14: unknown gate key "constructor"'],
    ['clock x gate bit=1 bit=2', '5:20: bit is given twice'],
    ['clock x gate bit=32', '5:18: "32" is out of range: it must be from 0 to 31'],
    [
      'clock x gate flags=IS_CRITICAL|CLK_IGNORE_UNUSED',
      '5:32: unknown flag "CLK_IGNORE_UNUSED"; did you mean "IGNORE_UNUSED"?',
    ],
    ['clock x gate mode=READ_ONLY', '5:19: unknown mode "READ_ONLY"; expected one of: SET_TO_DISABLE,'],
    ['clock x mux parents=osc, div', '5:21: a "," needs an item on each side'],
    ['clock x divider table=0:1,2', '5:27: expected VALUE:DIVISOR'],
    ['expect dvi rate=1', '5:8: unknown clock "dvi"; did you mean "div"?'],
    ['expect div', '5:11: expected FIELD=VALUE'],
    ['expect div rate = 1', '5:12: expected FIELD=VALUE with no spaces'],
    ['expect div rate=1 enabled=1', '5:19: unknown field "enabled"; did you mean "enable"?'],
    ['expect div parent<osc', '5:18: parent is no number'],
    ['expect div parent!=ocs', '5:12: unknown clock "ocs"; did you mean "osc"?'],
    ['expect div rate=1MHz~5', '5:21: a tolerance is the likes of ~50ppm'],
    ['expect div rate=1MHz~1000001ppm', '5:21: a tolerance is the likes of ~50ppm'],
    ['expect div rate>1MHz~5ppm', '5:16: a tolerance goes only with "="'],
    ['expect div enable=1~5ppm', '5:19: "1~5ppm" is not a number'],
    ['clk_round_rate div 1 => -EINVAL~5ppm', '5:25: a tolerance needs a rate before it'],
    ['expect div hw_rate=1', "5:12: only a board's clocks have the field hw_rate"],
    ['writes none', '5:1: writes needs a board, and the file has no line "board NAME"'],
    ['peek 0x10', '5:1: peek needs a board'],
    ['bare', '5:1: bare needs a board'],
    ['poke_address 0 0', '5:1: unknown step'],
    ['expect osc rate=0 reg=0', '5:19: "osc" has no register'],
    ['events enabel(div)', '5:8: unknown event "enabel"; did you mean "enable"?'],
    ['events set_rate(div, 5)', '5:8: "set_rate(div," has no ")"'],
    ['events set_rate(div)', '5:8: the event set_rate takes 2 arguments'],
    ['events none warn', '5:13: unexpected "warn"'],
    ['events none\nevents none', '6:1: the step above has its events already, on line 5'],
    ['case a', '5:6: there is a case "a" already, on line 1'],
    ['case b xfial why', '5:8: unexpected "xfial"; the form is: case NAME [xfail REASON]; did you mean "xfail"?'],
    ['case b xfail # why', '5:13: expected the reason'],
    ['case b\nevents none', '6:1: events needs a step above it'],
    ['case b\nclk_enable div', '6:12: unknown handle "div"'],
  ])('%j', (lines, message) => {
    expect(() => parse(TREE + lines)).toThrow(`f.clk:${message}`);
  });

  test('a step before any case', () => {
    expect(() => parse('clock osc pll')).toThrow('f.clk:1:1: clock is outside any case');
  });
});

test.each([
  ['line', `#${'x'.repeat(LIMITS.lineLength)}`],
  ['name', `clock ${'x'.repeat(LIMITS.nameLength + 1)} pll`],
  ['list of parents', `clock x mux parents=${'a,'.repeat(LIMITS.parents)}a`],
  ['table', `clock x mux table=${'1,'.repeat(LIMITS.tableRows)}1`],
])('a %s past its limit is refused', (_, line) => {
  expect(() => parse(TREE + line)).toThrow(/^f\.clk:5:\d+: .{1,40} longer than the limit of \d+/);
});

test('damaged text gives a tree or a located error, and nothing else', () => {
  const sample = RECORDINGS['mixed.clk'].slice(0, 2500);
  const scrap = fc.oneof(
    fc.string({ unit: 'binary', maxLength: 4 }),
    fc.constantFrom(...'=> # ( ) , | / : - . \n 0x case'.split(' '), ' '),
  );
  const edits = fc.array(fc.tuple(fc.nat(sample.length), fc.nat(12), scrap), { minLength: 1, maxLength: 3 });
  const property = fc.property(edits, (list) => {
    const text = list.reduce(
      (whole, [at, length, added]) => whole.slice(0, at) + added + whole.slice(at + length),
      sample,
    );
    try {
      parse(text);
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      const { line, column } = error.place;
      expect(column).toBeGreaterThan(0);
      expect(column).toBeLessThanOrEqual(text.split('\n')[line - 1].length + 1);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
