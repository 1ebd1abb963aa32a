import type { Device } from '../../device/index.ts';
import { checkUnsigned } from '../../kernel/arguments.ts';
import type { ErrPtr } from '../../kernel/err-ptr.ts';
import { ffs, fls, shl, sub, toUint } from '../../kernel/integers.ts';
import type { Register } from '../../kernel/registers.ts';
import type { DeviceNode } from '../../of/index.ts';
import type { ClkHw, ClkOps, ClkParentData, ClkParents } from '../contracts.ts';
import { clk_mux_determine_rate_flags } from '../rates/parent-choice.ts';
import {
  byDataList,
  byHws,
  byNames,
  checkBytes,
  exceedsLowWord,
  managed,
  type Naming,
  registerType,
  returningClk,
} from './forms.ts';
import { CLK_MUX_HIWORD_MASK, selectedInput, selectInput, type Table } from './mux-selection.ts';
import { hasFlag } from './register-access.ts';

export { CLK_MUX_ROUND_CLOSEST } from '../rates/parent-choice.ts';
export {
  CLK_MUX_BIG_ENDIAN,
  CLK_MUX_HIWORD_MASK,
  CLK_MUX_INDEX_BIT,
  CLK_MUX_INDEX_ONE,
  clk_mux_index_to_val,
  clk_mux_val_to_index,
} from './mux-selection.ts';
export const CLK_MUX_READ_ONLY = 1 << 3;

export interface ClkMux extends ClkHw {
  reg: Register;
  shift: number;
  /** Not shifted. */
  mask: number;
  flags?: number;
  table?: Table;
}

export const to_clk_mux = (hw: ClkHw) => hw as ClkMux;

export const clk_mux_ro_ops: Readonly<ClkOps> = { get_parent: selectedInput };

export const clk_mux_ops: Readonly<ClkOps> = {
  ...clk_mux_ro_ops,
  set_parent: selectInput,
  determine_rate: (mux: ClkMux, req) => clk_mux_determine_rate_flags(mux, req, mux.flags ?? 0),
};

type MaskSettings = [flags: number, reg: Register, shift: number, mask: number, clk_mux_flags: number, table: Table];
type WidthSettings = [flags: number, reg: Register, shift: number, width: number, clk_mux_flags: number];

function register(dev: Device | null, np: DeviceNode | null, name: string, parents: ClkParents, given: MaskSettings) {
  const [flags, reg, shift, mask, clk_mux_flags, table] = given;
  checkBytes({ shift, clk_mux_flags });
  checkUnsigned(mask, 'mask', 32);
  const ops = clk_mux_flags & CLK_MUX_READ_ONLY ? clk_mux_ro_ops : clk_mux_ops;
  const mux: ClkMux = { init: { name, ops, flags, ...parents }, reg, shift, mask, flags: clk_mux_flags, table };
  const width = fls(mask) - ffs(mask) + 1;
  return (hasFlag(mux, CLK_MUX_HIWORD_MASK) && exceedsLowWord(name, shift, width)) || registerType(dev, np, mux);
}

export function __clk_hw_register_mux(
  dev: Device | null,
  np: DeviceNode | null,
  name: string,
  parent_names: readonly string[] | null,
  parent_hws: readonly (ClkHw | null)[] | null,
  parent_data: readonly ClkParentData[] | null,
  ...settings: MaskSettings
): ClkMux | ErrPtr {
  return register(dev, np, name, { parent_names, parent_hws, parent_data }, settings);
}

function withMask([flags, reg, shift, width, clk_mux_flags]: WidthSettings, table: Table): MaskSettings {
  checkBytes({ width });
  return [flags, reg, shift, toUint(sub(shl(1, width), 1)), clk_mux_flags, table];
}

function maskForm<Parents>(naming: Naming<Parents>) {
  return (dev: Device | null, name: string, parents: Parents, ...settings: MaskSettings) =>
    register(dev, null, name, naming(parents), settings);
}

function widthForm<Parents>(naming: Naming<Parents>) {
  return (dev: Device | null, name: string, parents: Parents, ...settings: WidthSettings) =>
    register(dev, null, name, naming(parents), withMask(settings, null));
}

/** This one takes a width, where `clk_hw_register_mux_table_parent_data` takes a mask. */
export function clk_hw_register_mux_parent_data_table(
  dev: Device | null,
  name: string,
  parent_data: readonly ClkParentData[],
  ...[flags, reg, shift, width, clk_mux_flags, table]: [...WidthSettings, table: Table]
): ClkMux | ErrPtr {
  return register(dev, null, name, { parent_data }, withMask([flags, reg, shift, width, clk_mux_flags], table));
}

export const clk_hw_register_mux = widthForm(byNames);
export const clk_hw_register_mux_hws = widthForm(byHws);
export const clk_hw_register_mux_parent_data = widthForm(byDataList);
export const clk_hw_register_mux_table = maskForm(byNames);
export const clk_hw_register_mux_table_parent_data = maskForm(byDataList);
export const __devm_clk_hw_register_mux = managed(__clk_hw_register_mux);
export const devm_clk_hw_register_mux = managed(clk_hw_register_mux);
export const devm_clk_hw_register_mux_parent_hws = managed(clk_hw_register_mux_hws);
export const devm_clk_hw_register_mux_parent_data_table = managed(clk_hw_register_mux_parent_data_table);
export const clk_register_mux = returningClk(clk_hw_register_mux);
export const clk_register_mux_table = returningClk(clk_hw_register_mux_table);
