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
  ['quoted in a mail', '> 00001000: 00000001 00000002    ........\n> > 0x1008 0x3'],
  ['in wide columns', '00001000:    00000001     00000002\t00000003'],
  ['with text that starts like a comment', '00001000: 00000001 00000002 00000003    # ..........'],
  ['in offsets', '0000: 00000001 00000002 00000003', 0x1000],
  ['with remarks', '000: 00000001  # the PLL\n004: 00000002 # its divider\n008: 00000003', 0x1000],
])('a dump %s loses nothing', (_, text, base?) => {
  expect(read(text, base)).toEqual([1, 2, 3].map((value, at) => [0x1000 + at * 4, value]));
});

test('a row may hold more than four words, and text two spaces after it is no more of them', () => {
  const words = (count) => Array(count).fill('61616161').join(' ');
  expect(read(`0x00001000: ${words(8)}`)).toHaveLength(8);
  expect(read(`00001000: ${words(4)}  aaaaaaaaaaaaaaaa`)).toHaveLength(4);
});

test.each([
  ['0x1000 10', /could be decimal or hex/],
  ['00001000: 0x1 0x22', /must all have 2, 4, 8 or 16 hex digits/],
  ['00001000: 00000001 0000', /unlike "0000"/],
  ['# regmap/fdd20000.cru/registers\n0: 1\n# regmap/dummy-pmu/registers\n4: 2', /regs\.txt:4.*say where it starts/],
  ['# regmap/1000.cru/registers\n0: 1\n4: 1\n# cat other\n0: 2', /regs\.txt:5.*offset 0 comes again/],
  ['# regmap/soc@0:clocks/registers\n0: 1', /regs\.txt:2.*say where it starts/],
  ['000: 00000011', /regs\.txt:1.*regs\.txt@0x/],
  ['\n0x1002 0x1', /regs\.txt:2.*multiple of 4/],
  ['0x1000 0x100000000', /does not fit/],
  ['0x1000 one', /expected "ADDRESS VALUE"/],
  ['0x20000000000004 1', /too high/],
  ['# nothing\n', /no register values/],
])('%j is refused', (text, cause) => {
  expect(() => read(text)).toThrow(cause);
});

test.each([
  ['# cd /sys/kernel/debug/regmap/1000.a\n# cat registers', '# cat ../2000.b/registers'],
  ['[root@board ~]# cat /sys/kernel/debug/regmap/1000.a/registers', '[root@board 2000.b]# cat registers'],
  ['me@board:/sys/kernel/debug/regmap/1000.a$ cat registers', 'me@board:/sys/kernel/debug/regmap/1000.a$ cd ../2000.b'],
  ['me@board regmap % cat soc@0:syscon@1000/registers', '==> regmap/dummy-syscon@0x0000000000002000/registers <=='],
])('two dumps each have their own base, under %j', (first, second) => {
  expect(read(`${first}\n4: 00000005\n${second}\n4: 00000002\n[root@board ~]# `)).toEqual([
    [0x1004, 5],
    [0x2004, 2],
  ]);
});

test("OpenOCD's and gdb's prompts are passed over", () => {
  const text = 'Open On-Chip Debugger\n> mdw 0x1000 2\n0x00001000: 00000001 00000002\n> \n(gdb) quit';
  expect(read(text)).toHaveLength(2);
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
