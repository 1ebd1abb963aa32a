import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as c from './index.ts';

const RATE = 4_800_000_000;
const WIDE = 2 ** 32 + 3;

test("shifts and casts have C's widths, where JavaScript's operators have 32 signed bits", () => {
  expect([c.shr(RATE, 1), c.shl(RATE, 1), c.shl(1, 31), c.shl(3, 63), c.shr(-8, 1)]).toEqual([
    2.4e9,
    9.6e9,
    2 ** 31,
    2 ** 63,
    -4,
  ]);
  expect([c.u8(256 + 7), c.u8(-1), c.u16(65537), c.u32(RATE), c.u32(7 / 2), c.u64(-1)]).toEqual([
    7,
    255,
    1,
    505032704,
    3,
    c.ULONG_MAX,
  ]);
  expect([c.s8(200), c.s16(65535), c.s32(2 ** 31), c.s32(-7 / 2), c.s64(c.ULONG_MAX)]).toEqual([
    -56,
    -1,
    -(2 ** 31),
    -3,
    -1,
  ]);
  expect([c.shr(c.ULONG_MAX, 32), c.GENMASK(63, 0), c.BIT(40)]).toEqual([c.UINT_MAX, c.ULONG_MAX, 2 ** 40]);
});

// tools/linux/suites/fixtures/model/formats.c asks the same of the kernel.
test('the helpers answer as the kernel does', () => {
  const mask = c.GENMASK(31, 28);
  const n = { value: RATE + 5 };
  expect([c.lower_32_bits(RATE), c.upper_32_bits(RATE), c.sign_extend32(0x1fe, 7)]).toEqual([505032704, 1, -2]);
  expect([mask, c.FIELD_GET(mask, 0xa0000001), c.FIELD_PREP(mask, 10)]).toEqual([0xf0000000, 10, 0xa0000000]);
  expect([c.fls(RATE), c.fls64(RATE), c.ffs(24), c.__ffs(24), c.ilog2(RATE), c.order_base_2(RATE)]).toEqual([
    29, 33, 4, 3, 32, 33,
  ]);
  expect([c.div_u64(RATE, WIDE), c.div64_u64(RATE, WIDE), c.do_div(n, 7), n.value]).toEqual([1.6e9, 1, 3, 685714286]);
  expect([
    c.DIV_ROUND_CLOSEST_ULL(RATE, 7),
    c.DIV64_U64_ROUND_UP(RATE, WIDE),
    c.DIV64_U64_ROUND_CLOSEST(RATE, WIDE),
  ]).toEqual([685714286, 2, 1]);
  expect([
    c.mul_u64_u32_shr(RATE, 0xffffffff, 32),
    c.roundup(RATE, 7),
    c.rounddown(RATE, 7),
    c.gcd(RATE, 27e6),
  ]).toEqual([RATE - 2, RATE + 2, RATE - 5, 3e6]);
});

test("a field reads back what was put in it, through JavaScript's own operators too", () => {
  const field = fc.tuple(fc.nat(31), fc.nat(31)).map((bits) => bits.sort((a, b) => b - a));
  fc.assert(
    fc.property(field, fc.nat(), fc.integer(), ([high, low], value, others) => {
      const mask = c.GENMASK(high, low);
      const register = (others & ~mask) | c.FIELD_PREP(mask, value);
      return c.FIELD_GET(mask | 0, register) === value % 2 ** (high - low + 1);
    }),
    { seed: 1 },
  );
});

test('a product past 2^53 stays exact as a bigint', () => {
  expect(c.div64_u64(BigInt(RATE + 1) * BigInt(2 ** 24 + 1) - 1n, 2 ** 24 + 1)).toBe(RATE);
});

test.each([
  [() => c.div_u64(1, 2 ** 32), 'division by zero'],
  [() => c.shl(1, 64), 'count must be from 0 to 63'],
  [() => c.u32(Number.NaN), 'value must be a finite number'],
  [() => c.GENMASK(3, 4), 'is no mask'],
  [() => c.do_div(RATE, 7), 'pass { value }'],
])('what C leaves undefined throws: %s', (call, complaint) => {
  expect(call).toThrow(complaint);
});
