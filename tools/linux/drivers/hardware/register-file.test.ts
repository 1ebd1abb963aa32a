import fc from 'fast-check';
import { expect, test } from 'vitest';
import { parseRegisters, splitBase } from './register-file.ts';

const read = (text, base?) => parseRegisters('regs.txt', text, base).map(({ address, value }) => [address, value]);

test.each(['0x1000 0xab', '1000 ab', '0x1000=0xAB', '0x1000,0xab', '\t0x1000\t0xab # a PLL'])('the pair %j', (line) => {
  expect(read(`# from the board\n\n${line}\n`)).toEqual([[0x1000, 0xab]]);
});

test('a later value wins', () => {
  expect(read('0x10 1\n0x10 2')).toEqual([[0x10, 2]]);
});

test("U-Boot's md, with its prompts, and text that looks like more words", () => {
  const dump = [
    '=> md.l 0xfdd20000 6',
    'fdd20000: 00000001 00000002 00000003 80000004    ................',
    'fdd20010: 64636261 34333231                      abcd1234',
    '=>',
  ];
  const values = [1, 2, 3, 0x80000004, 0x64636261, 0x34333231];
  expect(read(dump.join('\n'))).toEqual(values.map((value, at) => [0xfdd20000 + at * 4, value]));
});

test.each([
  ['bytes', '00001000: 78 56 34 12 01 00 00 00    xV4.....'],
  ['half words', '00001000: 5678 1234 0001 0000    xV4.....'],
  ['double words', '00001000: 0000000112345678    xV4.....'],
])('md in %s is little-endian', (_, row) => {
  expect(read(row)).toEqual([
    [0x1000, 0x12345678],
    [0x1004, 1],
  ]);
});

test("a regmap's dump starts where its folder's name or the user says, and unreadable registers are left out", () => {
  const rows = '000: 00000011\n004: XXXXXXXX\n008: 00000022\n';
  const expected = [
    [0xfdd20000, 0x11],
    [0xfdd20008, 0x22],
  ];
  expect(read(rows, 0xfdd20000)).toEqual(expected);
  expect(read(`# cat /sys/kernel/debug/regmap/fdd20000.clock-controller/registers\n${rows}`)).toEqual(expected);
  expect(read(`$ cat /sys/kernel/debug/regmap/dummy-syscon@0x00000000fdd20000/registers\n${rows}`)).toEqual(expected);
  expect(splitBase('dump.txt@0xfdd20000')).toEqual({ file: 'dump.txt', base: 0xfdd20000 });
});

test.each([
  ['000: 00000011', /regs\.txt:1.*regs\.txt@0x/],
  ['\n0x1002 0x1', /regs\.txt:2.*multiple of 4/],
  ['0x1000 0x100000000', /does not fit/],
  ['0x1000 one', /expected "ADDRESS VALUE"/],
  ['0x20000000000004 1', /too high/],
  ['# nothing\n', /no register values/],
])('%j is refused', (text, cause) => {
  expect(() => read(text)).toThrow(cause);
});

test('any registers read the same from all three formats', () => {
  const word = (value) => value.toString(16).padStart(8, '0');
  const values = fc.array(fc.integer({ min: 0, max: 0xffffffff }), { minLength: 1, maxLength: 12 });
  const property = fc.property(fc.integer({ min: 0, max: 2 ** 30 }), values, (page, all) => {
    const base = page * 0x100;
    const expected = all.map((value, at) => [base + at * 4, value]);
    const rows = expected.filter((_, at) => at % 4 === 0);
    const md = rows.map(
      ([address], row) =>
        `${word(address)}: ${all
          .slice(row * 4, row * 4 + 4)
          .map(word)
          .join(' ')}    ....`,
    );
    expect(read(md.join('\n'))).toEqual(expected);
    expect(read(expected.map((pair) => pair.map(word).join(' ')).join('\n'))).toEqual(expected);
    expect(read(all.map((value, at) => `${word(at * 4).slice(5)}: ${word(value)}`).join('\n'), base)).toEqual(expected);
  });
  fc.assert(property, { seed: 1, numRuns: 50 });
});
