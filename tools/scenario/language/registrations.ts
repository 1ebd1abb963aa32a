/** How a clock of each type is registered with the running kernel: through the type's own call, where it has one that fits. */
import * as clk from '../../../framework/clk/index.ts';
import type { Device } from '../../../framework/device/index.ts';
import { ERR_PTR, type ErrPtr } from '../../../framework/kernel/err-ptr.ts';
import type { Register } from '../../../framework/kernel/registers.ts';
import type { DeviceNode } from '../../../framework/of/index.ts';
import { makePll } from '../../../suites/helpers/pll.ts';
import { hasClockOp } from '../play/kernel-traits.ts';
import type { ClockKeys } from './syntax.ts';

/** What every type's registration needs, in the framework's terms. Exactly one of the lists of parents is null. */
export interface Basics {
  readonly dev: Device | null;
  readonly np: DeviceNode | null;
  readonly name: string;
  readonly parent_names: readonly string[] | null;
  readonly parent_data: readonly clk.ClkParentData[] | null;
  readonly flags: number;
  readonly mode: number;
  readonly reg: Register;
  /** The structure that earlier clocks have been given for this one. */
  ownHw(): clk.ClkHw;
}

export type Registration = (basics: Basics, keys: ClockKeys) => clk.ClkHw | ErrPtr;

const maskOf = (width: number): number => 2 ** width - 1;

const dividerRows = (table: ClockKeys['table']) =>
  table?.map(({ value, divisor = 0 }) => ({ val: value, div: divisor })) ?? null;

/** The arguments with which the calls for the types that have one input begin. */
function leading({ dev, np, name, parent_names, parent_data, flags }: Basics) {
  return [dev, np, name, parent_names?.[0] ?? null, null, parent_data?.[0] ?? null, flags] as const;
}

/** A device, if there is one, brings its own node. */
function registerHw(dev: Device | null, np: DeviceNode | null, hw: clk.ClkHw): clk.ClkHw | ErrPtr {
  const error = dev || !np ? clk.clk_hw_register(dev, hw) : clk.of_clk_hw_register(np, hw);
  return error ? ERR_PTR(error) : hw;
}

function embedded({ dev, np, name, parent_names, parent_data, flags }: Basics, ops: clk.ClkOps, members = {}) {
  return registerHw(dev, np, { init: { name, ops, parent_names, parent_data, flags }, ...members });
}

export const fixedRate: Registration = (basics, { rate = 0, accuracy = 0 }) =>
  clk.__clk_hw_register_fixed_rate(...leading(basics), rate, accuracy, basics.mode, false);

/** Like the type's own calls, which on 6.12 cannot take every kind of parent, this always gives it one input. */
export const fixedFactor: Registration = (basics, { mult = 1, div = 1 }) => {
  const parent_data = basics.parent_data ?? [{ name: basics.parent_names?.[0] ?? null, index: -1 }];
  return embedded({ ...basics, parent_names: null, parent_data }, clk.clk_fixed_factor_ops, {
    mult,
    div,
    acc: 0,
    flags: 0,
  });
};

export const gate: Registration = (basics, { bit = 0 }) =>
  clk.__clk_hw_register_gate(...leading(basics), basics.reg, bit, basics.mode);

export const mux: Registration = (basics, { shift = 0, width = 0, table }) => {
  const { dev, np, name, parent_names, parent_data, flags, reg, mode } = basics;
  const values = table && (parent_data ?? parent_names)?.map((_, index) => table[index]?.value ?? 0);
  const parents = [parent_names, null, parent_data] as const;
  return clk.__clk_hw_register_mux(dev, np, name, ...parents, flags, reg, shift, maskOf(width), mode, values ?? null);
};

export const divider: Registration = (basics, { shift = 0, width = 0, table }) => {
  const rows = dividerRows(table);
  const { np, reg, mode } = basics;
  const isRefused = mode & clk.CLK_DIVIDER_HIWORD_MASK && shift + width > 16;
  if (!np || isRefused) return clk.__clk_hw_register_divider(...leading(basics), reg, shift, width, mode, rows);
  // That call ignores its node, so a driver that has only a node fills in the structure itself.
  const ops = mode & clk.CLK_DIVIDER_READ_ONLY ? clk.clk_divider_ro_ops : clk.clk_divider_ops;
  return embedded(basics, ops, { reg, shift, width, flags: mode, table: rows });
};

export const multiplier: Registration = (basics, { shift = 0, width = 0 }) =>
  embedded(basics, clk.clk_multiplier_ops, { reg: basics.reg, shift, width, flags: basics.mode });

export const fractionalDivider: Registration = (basics, { mshift = 0, mwidth = 0, nshift = 0, nwidth = 0 }) =>
  embedded(basics, clk.clk_fractional_divider_ops, {
    reg: basics.reg,
    mshift,
    mwidth,
    nshift,
    nwidth,
    flags: basics.mode,
  });

export const composite: Registration = ({ dev, name, parent_names, parent_data, flags, mode, reg }, keys) => {
  const { mux_shift = 0, mux_width, div_shift = 0, div_width, bit } = keys;
  const table = dividerRows(keys.table);
  const part = (hw: clk.ClkMux | clk.ClkDivider | clk.ClkGate | false, ops: clk.ClkOps) =>
    [hw || null, hw ? ops : null] as const;
  const parts = [
    ...part(mux_width !== undefined && { reg, shift: mux_shift, mask: maskOf(mux_width), flags: 0 }, clk.clk_mux_ops),
    ...part(
      div_width !== undefined && { reg, shift: div_shift, width: div_width, flags: mode, table },
      clk.clk_divider_ops,
    ),
    ...part(bit !== undefined && { reg, bit_idx: bit, flags: 0 }, clk.clk_gate_ops),
  ] as const;
  return parent_data
    ? clk.clk_hw_register_composite_pdata(dev, name, parent_data, ...parts, flags)
    : clk.clk_hw_register_composite(dev, name, parent_names ?? [], ...parts, flags);
};

export const passthrough: Registration = (basics) => embedded(basics, {});

/** Where the `round_rate` op is gone, a pll comes to the same rates through `determine_rate`, as it does in an export. */
export const pll: Registration = (basics, keys) => {
  const lacksOp = keys.op === 'round_rate' && !hasClockOp(keys.op);
  const options = lacksOp ? { ...keys, op: undefined, policy: undefined } : keys;
  return registerHw(basics.dev, basics.np, Object.assign(basics.ownHw(), makePll(basics, options)));
};
