import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../../framework/input/input-error.ts';
import { clocksOf, walk } from '../board.ts';
import { anyBoard, DAMAGE, LAYOUTS, outline, printDump } from '../fixtures/dumps.ts';
import { readSummary } from './read-summary.ts';

const read = (text) => readSummary(text, 'dump');
const shape = (text) =>
  walk(read(text).tops)
    .map(({ clock, depth }) => `${'.'.repeat(depth)}${clock.name} ${clock.rate}`)
    .join('; ');
const clockNamed = (text, name) => clocksOf(read(text)).find((clock) => clock.name === name);

const SMALL = 'osc 24000000; .pll 600000000; ..uart 48000000; .timer 1000000';
const small = (layout = 'duty') => printDump(outline(SMALL), layout);

describe.each(Object.keys(DAMAGE))('a dump with the damage "%s"', (damage) => {
  test.each(Object.keys(LAYOUTS))('reads back in the layout "%s"', (layout) => {
    const property = fc.property(anyBoard, (clocks) => {
      const board = read(DAMAGE[damage](printDump(clocks, layout)));
      const found = walk(board.tops).map(({ clock, depth }) => ({
        name: clock.name,
        level: depth,
        rate: clock.rate,
        enable: clock.enableCount,
        prepare: clock.prepareCount,
        protect: clock.protectCount,
        consumers: clock.consumers,
      }));
      const hasProtect = LAYOUTS[layout].header.length === 2;
      const wanted = clocks.map((clock) => ({
        ...clock,
        protect: hasProtect ? clock.protect : undefined,
        consumers: layout === 'consumers' ? clock.consumers : undefined,
      }));
      expect(found).toEqual(wanted);
      expect(board.warnings).toEqual([]);
      expect([...(board.tops[0].vendor?.keys() ?? [])]).toEqual(layout === 'requestedRate' ? ['req_rate'] : []);
    });
    fc.assert(property, { seed: 1, numRuns: 10 });
  });
});

test("a vendor's columns are kept by their headings", () => {
  const text = `             enable  prepare   min
   clock      count    count  rate      rate  state  parent
-----------------------------------------------------------
 osc              1        1     5  24000000     on
    bus           1        2     7  12000000    off  osc
 *[  default_freq   48188]
 *   400000000         54`;
  expect(shape(text)).toBe('osc 24000000; .bus 12000000');
  expect(Object.fromEntries(clockNamed(text, 'bus').vendor)).toEqual({ min_rate: '7', state: 'off', parent: 'osc' });
});

test.each([
  [
    'two spaces a level',
    (text) => text.replace(/^ ((?: {3})+)(?=[put])/gm, (_, margin) => ' '.repeat(1 + (margin.length / 3) * 2)),
  ],
  [
    'a tab a level',
    (text) => text.replace(/^ ((?: {3})*)(?=[opt]|ua)/gm, (_, margin) => '\t'.repeat(margin.length / 3)),
  ],
  [
    'stars and arrows',
    (text) =>
      text
        .replace('pll ', '*pll* ')
        .replace('       uart', ' -->   uart')
        .replace(/50000\n/, '50000  <-- 1 too few\n'),
  ],
  [
    "grep's colours and line numbers",
    (text) => text.replace(/^(?=.)/gm, '12:').replace('pll', '\x1b[01;31m\x1b[Kpll\x1b[m\x1b[K'),
  ],
  ['a reply in the middle', (text) => text.replace(/(pll.*\n)/, '$1\nThis was 400 MHz in 6.1 and 6.2\n\n')],
  ['a remark like a prompt', (text) => text.replace(/(pll.*)/, (row) => `${row.replace(/ {9}/g, '   ')}  # too fast`)],
  ['other figures further down', (text) => `${text}\nInterrupts:\n 52:  0  0  0  0  GICv3\nreg0  16  32  ff\n`],
  ['the same rows quoted again', (text) => `${text}\n${DAMAGE.quoted(text)}`],
])('%s make no difference', (_, change) => {
  expect(change(small())).not.toBe(small());
  expect([shape(change(small())), read(change(small())).warnings]).toEqual([SMALL, []]);
});

const PROSE = [
  'Clock tree with the display on:',
  'Clock rate and enable count are wrong',
  'clk summary below',
  'Name the rate, enable it.',
  'Boards 3 4 and 7 hang',
];
const REGISTERS = [
  '00: 80\n01: 00\n02: 11\n03: 19\n04: 4c\n05: 12\n06: 23',
  '     0  1  2  3  4  5  6  7  8  9  a  b  c  d  e  f\n00: 80 10 11 19 4c 12 23 10\n10: ff 10 11 19 20 12 23 10',
  '30380000 00000001 00000000 00000010\n30380010 10000001 10000000 10000010',
  '0x10 10 20 30\n0x14 10 20 30\n0x18 10 20 30\n0x1c 10 20 30\n0x20 10 20 30',
  'PLL_CFG0  10  20\nPLL_CFG1  11  4c',
];

describe.each(Object.keys(LAYOUTS))('in the layout "%s"', (layout) => {
  const forms = [small(layout), DAMAGE.noHeader(small(layout))];

  test.each([...PROSE, ...REGISTERS])('%j above or below the table makes no difference', (other) => {
    for (const text of forms.flatMap((dump) => [`${other}\n${dump}`, `${dump}${other}\n`])) {
      expect([shape(text), read(text).warnings], text).toEqual([SMALL, []]);
    }
  });

  test.each([1_250_000, 2 ** 31 - 1, -(2 ** 31)])('a leaked count of %d keeps its row', (count) => {
    const leak = { enable: count, prepare: count, protect: count };
    const dump = printDump(
      outline(SMALL).map((clock) => (clock.name === 'uart' ? { ...clock, ...leak } : clock)),
      layout,
    );
    for (const text of [dump, DAMAGE.noHeader(dump)]) {
      expect([shape(text), clockNamed(text, 'uart').enableCount]).toEqual([SMALL, count]);
    }
  });

  test.each(['1,250,000', '99999999999', 'x'])('a count of %s is refused, even in the last row', (count) => {
    const text = small(layout).replace(/(timer +)0/, `$1${count}`);
    expect(() => read(text)).toThrow(`expected the enable count of "timer", but found "${count}"`);
  });
});

test.each(['N', '32768', 'Audio PLL 1', 'clock'])('a clock may be called "%s"', (name) => {
  const clocks = outline(SMALL).map((clock) => (clock.name === 'pll' ? { ...clock, name } : clock));
  expect(shape(printDump(clocks, 'hardware'))).toBe(SMALL.replace('pll', name));
});

test('a consumer may have spaces in its name, and a remark is no consumer', () => {
  const [osc] = outline('osc 24000000');
  const consumers = [{ device: 'Fixed MDIO bus.0', connection: 'ref clk' }];
  expect(clockNamed(`${printDump([{ ...osc, consumers }])}\nBest regards\n`, 'osc').consumers).toEqual(consumers);
});

test('an errno in place of a rate is read as one', () => {
  expect(clockNamed(small().replace('48000000', '18446744073709551594'), 'uart').rate).toBe(-22);
});

test('the last clocks with no rate are likely orphans, and certain ones if clk_orphan_summary lists them', () => {
  const dump = printDump(outline('dummy 0; osc 24000000; idle 0; lost 0; .below 0'));
  const states = (text) => read(text).tops.map(({ parentless }) => parentless);
  expect(states(dump)).toEqual([undefined, undefined, 'likely-orphan', 'likely-orphan']);
  expect(states(`${dump}# cat clk_orphan_summary\n${printDump(outline('lost 0; .below 0'))}`).at(-1)).toBe('orphan');
});

test.each([
  [
    'grep left a parent out',
    (text) => text.replace(/.*pll.*\n/, ''),
    'dump:5: the parent of "uart" is not in the dump',
  ],
  ['the root was cut', (text) => text.replace(/.*osc.*\n/, ''), 'dump:4: the parent of "pll" is not in the dump'],
  [
    'a remark splits the table',
    (text) => text.replace(/(pll.*\n)/, '$1# look here\n'),
    'dump:7: the parent of "uart" is not',
  ],
  [
    'grep took the header too',
    (text) => text.match(/.*(pll|uart).*\n/g).join(''),
    'dump:1: with no header, these indented rows may be a branch',
  ],
  [
    'rows were cut',
    (text) => text.replace(/(pll.*\n)/, '$1[...]\n'),
    'dump:7: rows were cut above "uart"; its parent is taken to be "pll"',
  ],
  [
    'a row cannot be read at all',
    (text) => text.replace('uart', 'uart:'),
    'dump:6: the figures after "uart:" do not fit',
  ],
  ['a row slipped', (text) => text.replace('timer', ' timer'), 'dump:7: "timer" is indented between two levels'],
  ['the margin was lost', (text) => text.replace(/^ +/gm, ''), 'dump:4: the rows seem to have lost their indentation'],
  [
    'a name touches its count',
    (text) => text.replace(/uart +/, 'uart_with_a_very_long_name2'),
    'dump:6: the name runs into the first column; read as "uart_with_a_very_long_name2" and 0',
  ],
  [
    'rows lost their ends',
    (text) => text.replace(/ +0 +50000$/gm, ''),
    'dump:4: the row of "osc" ends before its phase',
  ],
  [
    'it stops inside a rate',
    (text) => text.slice(0, text.indexOf('1000000') + 3),
    'dump:7: the row of "timer" ends before its accuracy, and is left out',
  ],
])('a warning names the line where %s', (_, change, warning) => {
  expect(read(change(small())).warnings[0]).toContain(warning);
});

test.each([
  [
    'two dumps',
    (text) => text + text.replace('48000000', '24000000'),
    'dump:13: "uart" is also on line 6, with other figures',
  ],
  [
    'a spoilt number',
    (text) => text.replace('48000000', '48OOOOOO'),
    'dump:6: expected the rate of "uart", but found "48OOOOOO"',
  ],
  ['a lost cell', (text) => text.replace(/0 +48000000/, '48000000'), 'dump:6: expected the protect count of "uart"'],
  ['an extra cell', (text) => text.replace('48000000', '1 48000000'), 'dump:6: '],
  [
    'two rows on one line',
    (text) => text.replace(/(uart.*)\n/, '$1'),
    'dump:6: "uart" has more numbers than the 7 columns',
  ],
  ['a short row', (text) => text.replace(/48000000.*/, ''), 'dump:6: the row of "uart" ends before its rate'],
  [
    'unknown columns with no header',
    () => '\n a 1 1 0 5000 0 0 50000 7 7\n',
    'dump:2: there is no header, and these 9 columns',
  ],
  ['something else', () => 'Dear all,\n', 'dump: it holds no clk_summary'],
  ['an endless line', (text) => text + 'x'.repeat(10_001), 'dump:8: the line is longer than the limit of 10000'],
  ['endless lines', () => '\n'.repeat(1_000_001), 'more than the limit of 1000000 lines'],
  [
    'an endless tree',
    (text) => `${text}${' '.repeat(3004)}deep 0 0 0 1 0 0 50000`,
    'dump:8: the tree is deeper than the limit of 1000',
  ],
])('%s is refused', (_, change, reason) => {
  expect(() => read(change(small()))).toThrow(reason);
});

test('any text gives a board or a located error', () => {
  const junk = fc.oneof(
    fc.string(),
    fc.constantFrom('\n', '\t', '=\n', '> ', '-', ' 7', '9'.repeat(30), '\n# cat clk\n', '*'),
  );
  const edits = fc.array(fc.tuple(fc.nat(2000), fc.nat(40), junk), { maxLength: 6 });
  const kinds = [LAYOUTS, DAMAGE].map((table) => fc.constantFrom(...Object.keys(table)));
  const property = fc.property(anyBoard, ...kinds, edits, (clocks, layout, damage, changes) => {
    let text = DAMAGE[damage](printDump(clocks, layout));
    for (const [at, length, insert] of changes)
      text = text.slice(0, at % text.length) + insert + text.slice((at % text.length) + length);
    try {
      const names = clocksOf(read(text)).map(({ name }) => name);
      expect(new Set(names).size).toBe(names.length);
    } catch (error) {
      if (!(error instanceof InputError && error.place?.file === 'dump')) throw error;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});
