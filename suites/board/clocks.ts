/** A board's clocks, as ordinary handles. */
import { __clk_get_hw, __clk_lookup, type Clk, type ClockSnapshot, clockTree } from '../../framework/clk/index.ts';
import { didYouMean } from '../../framework/input/did-you-mean.ts';
import { seam } from '../../framework/kernel/seam.ts';
import type { Kunit } from '../../kunit/test.ts';
import { clk_hw_get_clk_kunit } from '../helpers/clk-kunit.ts';

const { failureBehind } = seam({ failureBehind: (_clock: string): string | undefined => undefined });

const namesIn = ({ name, children }: ClockSnapshot): string[] => [name, ...children.flatMap(namesIn)];

/** Each after its parent. */
export function board_clk_names(): string[] {
  return clockTree().flatMap(namesIn);
}

/** A new consumer of the clock of that name, which is put when the case ends. Throws if no driver has made it. */
export function board_clk_get_kunit(test: Kunit, name: string): Clk {
  const hw = __clk_get_hw(__clk_lookup(name));
  if (!hw) throw new RangeError(`the board has no clock "${name}"${didYouMean(name, board_clk_names())}`);
  const failure = failureBehind(name);
  if (failure) throw new RangeError(`"${name}" is only a stand-in, since ${failure}`);
  return clk_hw_get_clk_kunit(test, hw, test.name);
}
