/** One clock made of up to three parts: a mux, something that sets a rate, and a gate. */
import type { Device } from '../../device/index.ts';
import { ERR_PTR, type ErrPtr, IS_ERR } from '../../kernel/err-ptr.ts';
import { EINVAL } from '../../kernel/errno.ts';
import { WARN } from '../../kernel/printk.ts';
import type { ClkHw, ClkOps } from '../contracts.ts';
import { canRound } from '../rates/requests.ts';
import { compositeOps, type Part, type Parts } from './composite-ops.ts';
import { byDataList, byNames, managed, type Naming, registerType, returningClk } from './forms.ts';

export interface ClkComposite extends ClkHw {
  readonly ops: ClkOps;
  readonly mux_hw: ClkHw | null;
  readonly mux_ops: ClkOps | null;
  readonly rate_hw: ClkHw | null;
  readonly rate_ops: ClkOps | null;
  readonly gate_hw: ClkHw | null;
  readonly gate_ops: ClkOps | null;
}

export const to_clk_composite = (hw: ClkHw) => hw as ClkComposite;

function partOf(hw: ClkHw | null, ops: ClkOps | null): Part | null {
  return hw && ops && { hw, ops };
}

function areUsable(name: string, { mux, rate, gate }: Parts): boolean {
  if ((mux && !mux.ops.get_parent) || (rate && !rate.ops.recalc_rate)) return false;
  WARN(Boolean(rate?.ops.set_rate && !canRound(rate.ops)), `${name}: set_rate needs round_rate or determine_rate`);
  return !gate || Boolean(gate.ops.is_enabled && gate.ops.enable && gate.ops.disable);
}

function form<Parents>(naming: Naming<Parents>) {
  return (
    dev: Device | null,
    name: string,
    parents: Parents,
    mux_hw: ClkHw | null,
    mux_ops: ClkOps | null,
    rate_hw: ClkHw | null,
    rate_ops: ClkOps | null,
    gate_hw: ClkHw | null,
    gate_ops: ClkOps | null,
    flags: number,
  ): ClkComposite | ErrPtr => {
    const parts = { mux: partOf(mux_hw, mux_ops), rate: partOf(rate_hw, rate_ops), gate: partOf(gate_hw, gate_ops) };
    if (!areUsable(name, parts)) return ERR_PTR(-EINVAL);
    const ops = compositeOps(parts);
    const init = { name, ops, flags, ...naming(parents) };
    const composite: ClkComposite = { init, ops, mux_hw, mux_ops, rate_hw, rate_ops, gate_hw, gate_ops };
    const result = registerType(dev, null, composite);
    if (IS_ERR(result)) return result;
    for (const part of Object.values(parts)) if (part) part.hw.clk = composite.clk;
    return composite;
  };
}

export const clk_hw_register_composite = form(byNames);
export const clk_hw_register_composite_pdata = form(byDataList);
export const devm_clk_hw_register_composite_pdata = managed(clk_hw_register_composite_pdata);
export const clk_register_composite = returningClk(clk_hw_register_composite);
export const clk_register_composite_pdata = returningClk(clk_hw_register_composite_pdata);
