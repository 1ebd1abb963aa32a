/** A board's clocks, as ordinary handles. */
import { __clk_get_hw, __clk_lookup, type Clk, type ClockSnapshot, clockTree } from '../../framework/clk/index.ts';
import { didYouMean } from '../../framework/input/did-you-mean.ts';
import type { Kunit } from '../../kunit/test.ts';
import { clk_hw_get_clk_kunit } from '../helpers/clk-kunit.ts';

const namesIn = ({ name, children }: ClockSnapshot): string[] => [name, ...children.flatMap(namesIn)];

/** Each after its parent. */
export function board_clk_names(): string[] {
  return clockTree().flatMap(namesIn);
}

/** A new consumer of the clock of that name, which is put when the case ends. Throws if the board has none. */
export function board_clk_get_kunit(test: Kunit, name: string): Clk {
  const hw = __clk_get_hw(__clk_lookup(name));
  if (!hw) throw new RangeError(`the board has no clock "${name}"${didYouMean(name, board_clk_names())}`);
  return clk_hw_get_clk_kunit(test, hw, test.name);
}
