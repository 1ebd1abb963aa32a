import * as clk from '../../../framework/clk/index.ts';
import { ERR_PTR, type ErrPtr } from '../../../framework/kernel/err-ptr.ts';
import type { Register } from '../../../framework/kernel/registers.ts';
import { makePll } from '../../../suites/helpers/pll.ts';
import { CLOCK_FLAGS, type FlagTable, MODES } from './flags.ts';
import {
  BIT_COUNT,
  BIT_POSITION,
  COUNT,
  DIVIDER_ROW,
  type Form,
  INT,
  keyOf,
  listOf,
  MUX_ROW,
  NAME,
  oneOf,
  RATE,
  RATIO,
  REGISTER,
  TRUTH,
  U32,
} from './forms.ts';
import { LIMITS } from './limits.ts';
import type { ClockKeys } from './syntax.ts';

type KeyForms = { readonly [Key in keyof ClockKeys]?: Form<NonNullable<ClockKeys[Key]>> };

/** What every type's registration needs, in the framework's terms. */
export interface Basics {
  readonly name: string;
  readonly parent_names: readonly string[];
  /** The first of them, for the types that take only one. */
  readonly parent: string | null;
  readonly flags: number;
  readonly mode: number;
  readonly reg: Register;
}

export interface ClockType {
  /** In the order that they are printed. A type has a register if it has the key `reg`. */
  readonly keys: KeyForms;
  readonly modes: FlagTable;
  register(basics: Basics, keys: ClockKeys): clk.ClkHw | ErrPtr;
}

function flagList(what: string, table: FlagTable): Form<readonly string[]> {
  return listOf(keyOf(what, table), '|', 32);
}

function clockType(own: KeyForms, modes: FlagTable, register: ClockType['register']): ClockType {
  const parents = listOf(NAME, ',', LIMITS.parents);
  const mode = Object.keys(modes).length > 0 && { mode: flagList('mode', modes) };
  return { keys: { parents, ...own, ...mode, flags: flagList('flag', CLOCK_FLAGS) }, modes, register };
}

function registered(hw: clk.ClkHw): clk.ClkHw | ErrPtr {
  const error = clk.clk_hw_register(null, hw);
  return error ? ERR_PTR(error) : hw;
}

function maskOf(width: number): number {
  return 2 ** width - 1;
}

function registerComposite({ name, parent_names, flags, mode, reg }: Basics, keys: ClockKeys): clk.ClkHw | ErrPtr {
  const { mux_shift = 0, mux_width, div_shift = 0, div_width, bit } = keys;
  const mux: clk.ClkMux | null =
    mux_width === undefined ? null : { reg, shift: mux_shift, mask: maskOf(mux_width), flags: 0 };
  const divider: clk.ClkDivider | null =
    div_width === undefined ? null : { reg, shift: div_shift, width: div_width, flags: mode };
  const gate: clk.ClkGate | null = bit === undefined ? null : { reg, bit_idx: bit, flags: 0 };
  const [muxOps, dividerOps, gateOps] = [
    mux && clk.clk_mux_ops,
    divider && clk.clk_divider_ops,
    gate && clk.clk_gate_ops,
  ];
  return clk.clk_hw_register_composite(
    null,
    name,
    parent_names,
    mux,
    muxOps,
    divider,
    dividerOps,
    gate,
    gateOps,
    flags,
  );
}

const FIELD = { shift: BIT_POSITION, width: BIT_COUNT };

export const CLOCK_TYPES = {
  'fixed-rate': clockType(
    { rate: RATE, accuracy: COUNT },
    MODES.fixedRate,
    ({ name, parent, flags, mode }, { rate = 0, accuracy = 0 }) =>
      clk.__clk_hw_register_fixed_rate(null, null, name, parent, null, null, flags, rate, accuracy, mode, false),
  ),
  'fixed-factor': clockType({ mult: U32, div: U32 }, {}, ({ name, parent, flags }, { mult = 1, div = 1 }) =>
    clk.clk_hw_register_fixed_factor(null, name, parent, flags, mult, div),
  ),
  gate: clockType({ bit: BIT_POSITION, reg: REGISTER }, MODES.gate, ({ name, parent, flags, mode, reg }, { bit = 0 }) =>
    clk.clk_hw_register_gate(null, name, parent, flags, reg, bit, mode),
  ),
  mux: clockType(
    { ...FIELD, table: listOf(MUX_ROW, ',', LIMITS.tableRows), reg: REGISTER },
    MODES.mux,
    ({ name, parent_names, flags, mode, reg }, { shift = 0, width = 0, table }) => {
      const values = table ? parent_names.map((_, index) => table[index]?.value ?? 0) : null;
      return clk.clk_hw_register_mux_table(null, name, parent_names, flags, reg, shift, maskOf(width), mode, values);
    },
  ),
  divider: clockType(
    { ...FIELD, table: listOf(DIVIDER_ROW, ',', LIMITS.tableRows), reg: REGISTER },
    MODES.divider,
    ({ name, parent, flags, mode, reg }, { shift = 0, width = 0, table }) => {
      const rows = table?.map(({ value, divisor = 0 }) => ({ val: value, div: divisor })) ?? null;
      return clk.clk_hw_register_divider_table(null, name, parent, flags, reg, shift, width, mode, rows);
    },
  ),
  multiplier: clockType(
    { ...FIELD, reg: REGISTER },
    MODES.multiplier,
    ({ name, parent_names, flags, mode, reg }, { shift = 0, width = 0 }) => {
      const init = { name, ops: clk.clk_multiplier_ops, parent_names, flags };
      const hw: clk.ClkMultiplier = { init, reg, shift, width, flags: mode };
      return registered(hw);
    },
  ),
  'fractional-divider': clockType(
    { mshift: BIT_POSITION, mwidth: BIT_COUNT, nshift: BIT_POSITION, nwidth: BIT_COUNT, reg: REGISTER },
    MODES.fractionalDivider,
    ({ name, parent, flags, mode, reg }, { mshift = 0, mwidth = 0, nshift = 0, nwidth = 0 }) =>
      clk.clk_hw_register_fractional_divider(null, name, parent, flags, reg, mshift, mwidth, nshift, nwidth, mode),
  ),
  composite: clockType(
    {
      mux_shift: BIT_POSITION,
      mux_width: BIT_COUNT,
      div_shift: BIT_POSITION,
      div_width: BIT_COUNT,
      bit: BIT_POSITION,
      reg: REGISTER,
    },
    MODES.divider,
    registerComposite,
  ),
  passthrough: clockType({}, {}, ({ name, parent_names, flags }) =>
    registered({ init: { name, ops: {}, parent_names, flags } }),
  ),
  pll: clockType(
    {
      rate: RATE,
      min: RATE,
      max: RATE,
      step: RATE,
      policy: oneOf('policy', ['exact', 'min', 'max']),
      op: oneOf('op', ['determine_rate', 'round_rate']),
      on: { read: (word) => TRUTH.read(word) === 'true', print: (on) => String(on) },
      phase: INT,
      duty: RATIO,
    },
    {},
    (basics, keys) => registered(makePll(basics, keys)),
  ),
} satisfies Record<string, ClockType>;

export type ClockTypeName = keyof typeof CLOCK_TYPES;

export function hasRegister(type: ClockTypeName): boolean {
  return 'reg' in CLOCK_TYPES[type].keys;
}
