/** Spread-spectrum clocking, from kernels later than 6.12. */
import type { ClkHw, ClkSpreadSpectrum } from '../contracts.ts';
import { whileAwake } from '../gating/power.ts';
import { coreOf } from '../tree/registry.ts';

export const CLK_SPREAD_NO = 0;
export const CLK_SPREAD_CENTER = 1;
export const CLK_SPREAD_UP = 2;
export const CLK_SPREAD_DOWN = 3;

/** A clock without the op ignores the setting. */
export function clk_hw_set_spread_spectrum(hw: ClkHw | null, ss_conf: ClkSpreadSpectrum): number {
  if (!hw) return 0;
  const core = coreOf(hw);
  return whileAwake(core, () => core.ops.set_spread_spectrum?.(hw, ss_conf) ?? 0);
}
