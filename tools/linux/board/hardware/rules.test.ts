import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { scratch } from '../../../testing/front-door.ts';
import { loadRules, parseRules } from './rules.ts';

const rulesIn = (text) => parseRules('chip.hw', `for acme,clk\n${text}`)[0].rules;

test('a section holds for any of its globs, and comments and blank lines are skipped', () => {
  const [first, second] = parseRules('chip.hw', '# Acme\n\nfor acme,*-cru other,clk # two\n\tmasked all\nfor x,y\n');
  expect(['acme,a1-cru', 'other,clk', 'acme,cru'].map(first.matches)).toEqual([true, true, false]);
  expect([first.rules.length, second.rules.length]).toEqual([1, 0]);
});

test.each([
  ['0x10', { reg: 0, from: 0x10, to: 0x14, stride: 4 }],
  ['0x10..0x20', { reg: 0, from: 0x10, to: 0x24, stride: 4 }],
  ['1:4..0x104/16', { reg: 1, from: 4, to: 0x108, stride: 16 }],
  ['all', { from: 0, to: Infinity, stride: 4 }],
  ['2:all', { reg: 2, from: 0, to: Infinity, stride: 4 }],
])('the registers %s', (word, span) => {
  expect(rulesIn(`masked ${word}`)[0].span).toEqual(span);
});

test.each([
  ['value 0 0x80000001', { kind: 'fill', args: [0x80000001] }],
  ['sets 4 -4', { kind: 'sets', args: [-4] }],
  ['mirrors 0 +0x100', { kind: 'mirrors', args: [0x100] }],
  ['inverts 0 8 0x80000000 1', { kind: 'inverts', args: [8, 0x80000000, 1] }],
  ['password all 0xff000000 0x5a000000', { kind: 'password', args: [0xff000000, 0x5a000000] }],
  ['whole clk_fd_* other', { functions: ['clk_fd_*', 'other'] }],
  ['stand_in xo 19.2MHz 0 1', { name: 'xo', rate: 19_200_000, cells: [0, 1] }],
  ['start pll? 600MHz', { clocks: 'pll?', rate: 600_000_000 }],
  ['no_clocks', { type: 'no_clocks' }],
  ['unwired gnd dummy', { inputs: ['gnd', 'dummy'] }],
  ['answer acme_revision -19', { function: 'acme_revision', value: -19 }],
])('%s', (line, rule) => {
  expect(rulesIn(line)).toMatchObject([rule]);
});

test.each([
  ['maksed all', /masked/],
  ['masked', /REGISTERS/],
  ['masked 0 4', /masked REGISTERS/],
  ['masked 2', /multiples of 4/],
  ['masked 0..8/0', /multiples of 4/],
  ['sets 4 -3', /multiples of 4/],
  ['masked 8..0', /before the first/],
  ['ones 0 0x100000000', /0x100000000|32/],
  ['start pll 600Mz', /unit/],
  ['for', /compatible/],
])('"%s" is refused with its line', (line, cause) => {
  expect(() => rulesIn(line)).toThrow(cause);
  expect(() => rulesIn(line)).toThrow(/chip\.hw:2\b/);
});

test('a rule needs a section', () => {
  expect(() => parseRules('chip.hw', 'masked all')).toThrow(/chip\.hw:1.*for COMPATIBLE/);
});

test("the user's rules come after those that ship, however the file was saved", () => {
  const file = join(scratch(), 'mine.hw');
  writeFileSync(file, Buffer.from('\ufefffor acme,clk\r\n\tstart pll 1GHz\r\n', 'utf16le'));
  const sections = loadRules([file]);
  expect(sections.slice(0, -1).some(({ matches }) => matches('rockchip,rk3568-cru'))).toBe(true);
  expect(sections.at(-1).rules).toEqual([{ type: 'start', clocks: 'pll', rate: 1e9 }]);
});

test("a chip's rules go by the numbers of its registers", () => {
  const [{ rules }] = parseRules(
    'chip.hw',
    'chip acme,pll\n copies 1..7/3 -1 0x80 1\n page_register 0xff\n counts_reads',
  );
  expect(rules).toEqual([
    { type: 'registers', kind: 'copies', span: { reg: 0, from: 4, to: 32, stride: 12 }, args: [-4, 0x80, 1] },
    { type: 'trait', trait: 'page_register', value: 0xff },
    { type: 'trait', trait: 'counts_reads', value: 1 },
  ]);
  expect(() => rulesIn('counts_reads')).toThrow(/chip\.hw:2.*starts with "chip"/);
  expect(() => parseRules('chip.hw', 'chip a,b\nvalue_bits 0')).toThrow(/chip\.hw:2.*from 1 to 32/);
});
