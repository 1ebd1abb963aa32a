import fc from 'fast-check';
import { expect, test } from 'vitest';
import { runSource, suiteOf } from '../../tools/testing/suite-source.ts';
import { isWithinPpm } from './ppm.ts';

test('it agrees with whole numbers, up to the last hertz on either side', () => {
  const amounts = [fc.integer({ min: 1, max: 8e9 }), fc.integer({ min: 0, max: 100_000 })] as const;
  const holds = (wanted, ppm) => {
    const most = Number((BigInt(wanted) * BigInt(ppm)) / 1_000_000n);
    const offsets = [most, -most, most + 1, -most - 1];
    expect(offsets.map((offset) => isWithinPpm(wanted + offset, wanted, ppm))).toEqual([true, true, false, false]);
  };
  fc.assert(fc.property(...amounts, holds), { seed: 1 });
});

test('a failure says how far off the rate is, and an errno is near nothing', () => {
  const { verdicts, stdout } = runSource(
    suiteOf(`
function near(test) { KUNIT_EXPECT_WITHIN_PPM(test, 999_990, MHZ, 10); }
function far(test) { const rate = 12 * MHZ; KUNIT_EXPECT_WITHIN_PPM(test, rate, 12_288_000, 10); }
function errno(test) { KUNIT_ASSERT_WITHIN_PPM(test, -EINVAL, 100, 1e9); }`),
  );
  expect(verdicts).toEqual(['ok near', 'not ok far', 'not ok errno', 'not ok demo']);
  expect(stdout).toMatch(/demo.ts:3\n.*within 10 ppm of 12_288_000, but\n +rate == 12000000 \(-23437.5 ppm\)/);
  expect(stdout).toContain('-EINVAL == -22 (-EINVAL)');
});
