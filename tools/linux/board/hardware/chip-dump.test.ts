import fc from 'fast-check';
import { expect, test } from 'vitest';
import { board_address, nameOfAddress } from '../../../../suites/board/addresses.ts';
import { parseRegisters, splitBase } from './register-file.ts';

const read = (text, given = 'dump.txt') =>
  parseRegisters('dump.txt', text, splitBase(given).base).map(
    ({ address, value }) => `${nameOfAddress(address) ?? address}=${value.toString(16)}`,
  );

const HEADING = '     0  1  2  3  4  5  6  7  8  9  a  b  c  d  e  f    0123456789abcdef';
const hex = (value) => value.toString(16).padStart(2, '0');

/** A register that is undefined lies outside the range, and one that is null could not be read. */
function i2cdumpRow(first, bytes) {
  const cells = bytes.map((byte) => (byte === undefined ? '  ' : byte === null ? 'XX' : hex(byte)));
  const text = bytes.map((byte) =>
    byte === undefined ? ' ' : byte >= 32 && byte < 127 ? String.fromCharCode(byte) : '.',
  );
  return `${hex(first)}: ${cells.join(' ')}    ${text.join('')}`;
}

test('any range of bytes reads back from i2cdump, whatever its text looks like', () => {
  const byte = fc.oneof(fc.nat(255), fc.constantFrom(0x20, 0x23, 0x31, 0x61), fc.constant(null));
  fc.assert(
    fc.property(fc.nat(200), fc.array(byte, { maxLength: 40 }), (first, more) => {
      const bytes = [1, ...more];
      const rows = Array.from({ length: 16 }, (_, row) =>
        Array.from({ length: 16 }, (_, at) => bytes[row * 16 + at - first]),
      ).flatMap((cells, row) => (cells.some((cell) => cell !== undefined) ? i2cdumpRow(row * 16, cells) : []));
      expect(read(['# i2cdump -y -r 0-255 3 0x6a b', HEADING, ...rows].join('\n'))).toEqual(
        bytes.flatMap((value, at) =>
          value === null ? [] : `i2c3@6a+0x${(first + at).toString(16)}=${value.toString(16)}`,
        ),
      );
    }),
    { seed: 1 },
  );
});

test.each([
  ['i2c1@60+0x10 0x4f\n0x1000 0x2', 'dump.txt', ['i2c1@60+0x10=4f', '4096=2']],
  ['scmi0@3+rate = 0x100', 'dump.txt', ['scmi0@3+rate=100']],
  [
    `I will probe file /dev/i2c-2, address 0x20, mode byte\nContinue? [Y/n]\n${HEADING}\n10: 07`,
    'dump.txt',
    ['i2c2@20+0x10=7'],
  ],
  [
    '     0,8  1,9  2,a  3,b  4,c  5,d  6,e  7,f\n08: 1234 XXXX 00ff',
    'dump.txt@i2c0@1a',
    ['i2c0@1a+0x8=1234', 'i2c0@1a+0xa=ff'],
  ],
  [`i2cdump -y 1 0x60\n${HEADING}\n00: 05 06`, 'dump.txt@i2c4@74+0x200', ['i2c4@74+0x200=5', 'i2c4@74+0x201=6']],
  ['# cat regmap/1-001a/registers\n003: 2f\n004: XX', 'dump.txt', ['i2c1@1a+0x3=2f']],
  [
    '# cat regmap/spi0.10/registers\n0143: 11\n# cat regmap/1000.clk/registers\n4: 2',
    'dump.txt',
    ['spi0@a+0x143=11', '4100=2'],
  ],
])('%j as %s', (text, given, values) => {
  expect(read(text, given)).toEqual(values);
});

test.each([
  [`${HEADING}\n00: 01 02`, /dump\.txt:1.*say which chip/],
  [`i2cdump -y 1 0x60\n${HEADING}\n00: 01 zz 03`, /dump\.txt:3.*"zz"/],
  [`i2cdump -y 1 0x60\n${HEADING}\n00: 01  2 03`, /dump\.txt:3.*columns/],
  ['i2c1@60+1 10', /decimal or hex/],
  ['i3c1@60+1 0x1', /no address/],
  ['i2c1@60+0x400000 0x1', /below 0x400000/],
  ['scmi0@3+speed 0x1', /has rate, min_rate/],
])('%j is refused', (text, cause) => {
  expect(() => read(text)).toThrow(cause);
});

test("any chip's address reads back from its name", () => {
  fc.assert(
    fc.property(
      fc.constantFrom('i2c', 'spi', 'spmi'),
      fc.nat(255),
      fc.nat(0xffff),
      fc.nat(0x3fffff),
      (bus, number, chip, register) => {
        const name = `${bus}${number}@${chip.toString(16)}+0x${register.toString(16)}`;
        expect(nameOfAddress(board_address(name))).toBe(name);
      },
    ),
    { seed: 1 },
  );
});
