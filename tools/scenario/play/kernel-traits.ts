/** The ways in which a real kernel may differ that a scenario must allow for. */
import type { ClkOps } from '../../../framework/clk/index.ts';
import { ULONG_MAX } from '../../../framework/kernel/integers.ts';
import { seam } from '../../../framework/kernel/seam.ts';

export const { hasClockOp, bitsPerLong } = seam({
  hasClockOp: (_op: keyof ClkOps): boolean => true,
  bitsPerLong: (): number => 64,
});

/** As C would cut it to an `unsigned long`. */
export const asUlong = (rate: number): number =>
  rate < 2 ** 32 || rate === ULONG_MAX ? rate : rate % 2 ** bitsPerLong();

/** A board's processor goes on after one, so it comes as a warning that starts with these words. */
export const DIVISION_BY_ZERO = 'a division by zero';
