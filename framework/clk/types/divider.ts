import type { Device } from '../../device/index.ts';
import { checkUnsigned } from '../../kernel/arguments.ts';
import type { ErrPtr } from '../../kernel/err-ptr.ts';
import type { Register } from '../../kernel/registers.ts';
import type { DeviceNode } from '../../of/index.ts';
import type { ClkHw, ClkOps, ClkParentData, ClkParents } from '../contracts.ts';
import { CLK_DIVIDER_BIG_ENDIAN, CLK_DIVIDER_HIWORD_MASK, CLK_DIVIDER_READ_ONLY } from './divider-flags.ts';
import {
  divider_determine_rate,
  divider_get_val,
  divider_recalc_rate,
  divider_ro_determine_rate,
  divider_ro_round_rate,
  divider_round_rate,
} from './divider-rates.ts';
import { clk_div_mask, type DivTable } from './divisors.ts';
import {
  anyParent,
  byData,
  byHw,
  byName,
  checkBytes,
  exceedsLowWord,
  managed,
  type Naming,
  registerType,
  returningClk,
} from './forms.ts';
import { hasFlag, registerAccess } from './register-access.ts';

export interface ClkDivider extends ClkHw {
  reg: Register;
  shift: number;
  width: number;
  flags?: number;
  table?: DivTable;
}

export const to_clk_divider = (hw: ClkHw) => hw as ClkDivider;

const { read, update } = registerAccess(CLK_DIVIDER_BIG_ENDIAN, CLK_DIVIDER_HIWORD_MASK);

function fieldValue(divider: ClkDivider): number {
  return (read(divider) >>> divider.shift) & clk_div_mask(divider.width);
}

export const clk_divider_ro_ops: Readonly<ClkOps> = {
  recalc_rate(divider: ClkDivider, parent_rate) {
    const { table, width, flags = 0 } = divider;
    return divider_recalc_rate(divider, parent_rate, fieldValue(divider), table, flags, width);
  },
  round_rate(divider: ClkDivider, rate, parent_rate) {
    const { table, width, flags = 0 } = divider;
    return flags & CLK_DIVIDER_READ_ONLY
      ? divider_ro_round_rate(divider, rate, parent_rate, table, width, flags, fieldValue(divider))
      : divider_round_rate(divider, rate, parent_rate, table, width, flags);
  },
  determine_rate(divider: ClkDivider, req) {
    const { table, width, flags = 0 } = divider;
    return flags & CLK_DIVIDER_READ_ONLY
      ? divider_ro_determine_rate(divider, req, table, width, flags, fieldValue(divider))
      : divider_determine_rate(divider, req, table, width, flags);
  },
};

export const clk_divider_ops: Readonly<ClkOps> = {
  ...clk_divider_ro_ops,
  set_rate(divider: ClkDivider, rate, parent_rate) {
    const { table, shift, width, flags = 0 } = divider;
    const value = divider_get_val(rate, parent_rate, table, width, flags);
    if (value < 0) return value;
    update(divider, clk_div_mask(width) << shift, value << shift);
    return 0;
  },
};

type Settings = [flags: number, reg: Register, shift: number, width: number, clk_divider_flags: number];
type TableSettings = [...Settings, table: DivTable];

function register(dev: Device | null, name: string, parents: ClkParents, settings: Settings | TableSettings) {
  const [flags, reg, shift, width, clk_divider_flags, table = null] = settings;
  checkBytes({ shift, width });
  checkUnsigned(clk_divider_flags, 'clk_divider_flags', 16);
  const ops = clk_divider_flags & CLK_DIVIDER_READ_ONLY ? clk_divider_ro_ops : clk_divider_ops;
  const init = { name, ops, flags, ...parents };
  const divider: ClkDivider = { init, reg, shift, width, flags: clk_divider_flags, table };
  const misfit = hasFlag(divider, CLK_DIVIDER_HIWORD_MASK) && exceedsLowWord(name, shift, width);
  return misfit || registerType(dev, null, divider);
}

/** The node is ignored, as it is by the kernel's divider. */
export function __clk_hw_register_divider(
  dev: Device | null,
  _np: DeviceNode | null,
  name: string,
  parent_name: string | null,
  parent_hw: ClkHw | null,
  parent_data: ClkParentData | null,
  ...settings: TableSettings
): ClkDivider | ErrPtr {
  return register(dev, name, anyParent(parent_name, parent_hw, parent_data), settings);
}

function form<Parent>(naming: Naming<Parent>) {
  return (dev: Device | null, name: string, parent: Parent, ...settings: Settings) =>
    register(dev, name, naming(parent), settings);
}

function tableForm<Parent>(naming: Naming<Parent>) {
  return (dev: Device | null, name: string, parent: Parent, ...settings: TableSettings) =>
    register(dev, name, naming(parent), settings);
}

export const clk_hw_register_divider = form(byName);
export const clk_hw_register_divider_parent_hw = form(byHw);
export const clk_hw_register_divider_parent_data = form(byData);
export const clk_hw_register_divider_table = tableForm(byName);
export const clk_hw_register_divider_table_parent_hw = tableForm(byHw);
export const clk_hw_register_divider_table_parent_data = tableForm(byData);
export const __devm_clk_hw_register_divider = managed(__clk_hw_register_divider);
export const devm_clk_hw_register_divider = managed(clk_hw_register_divider);
export const devm_clk_hw_register_divider_parent_hw = managed(clk_hw_register_divider_parent_hw);
/** From kernels later than 6.12. */
export const devm_clk_hw_register_divider_parent_data = managed(clk_hw_register_divider_parent_data);
export const devm_clk_hw_register_divider_table = managed(clk_hw_register_divider_table);
export const clk_register_divider = returningClk(clk_hw_register_divider);
export const clk_register_divider_table = returningClk(clk_hw_register_divider_table);
