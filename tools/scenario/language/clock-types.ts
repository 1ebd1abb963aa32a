import { DEVICE, type KeyForms, NODE, PARENT_DATA } from './devicetree-keys.ts';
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
import * as register from './registrations.ts';
import type { ClockKeys } from './syntax.ts';

export interface ClockType {
  /** In the order that they are printed. A type has a register if it has the key `reg`. */
  readonly keys: KeyForms<ClockKeys>;
  readonly modes: FlagTable;
  readonly register: register.Registration;
  /** The kernel registers this type with one parent at most, so any after the first are ignored. */
  readonly hasOneInput?: true;
}

function flagList(what: string, table: FlagTable): Form<readonly string[]> {
  return listOf(keyOf(what, table), '|', 32);
}

function clockType(registration: register.Registration, modes: FlagTable, own: KeyForms<ClockKeys>): ClockType {
  // The kernel has no call that registers a composite for a bare node.
  const owners = registration === register.composite ? { device: DEVICE } : { device: DEVICE, node: NODE };
  const inputs = { parents: listOf(NAME, ',', LIMITS.parents), parent_data: PARENT_DATA };
  const mode = Object.keys(modes).length > 0 && { mode: flagList('mode', modes) };
  const keys = { ...owners, ...inputs, ...own, ...mode, flags: flagList('flag', CLOCK_FLAGS) };
  return { keys, modes, register: registration };
}

const withOneInput: typeof clockType = (...parts) => ({ ...clockType(...parts), hasOneInput: true });

const FIELD = { shift: BIT_POSITION, width: BIT_COUNT };

export const CLOCK_TYPES = {
  'fixed-rate': withOneInput(register.fixedRate, MODES.fixedRate, { rate: RATE, accuracy: COUNT }),
  'fixed-factor': withOneInput(register.fixedFactor, {}, { mult: U32, div: U32 }),
  gate: withOneInput(register.gate, MODES.gate, { bit: BIT_POSITION, reg: REGISTER }),
  mux: clockType(register.mux, MODES.mux, { ...FIELD, table: listOf(MUX_ROW, ',', LIMITS.tableRows), reg: REGISTER }),
  divider: withOneInput(register.divider, MODES.divider, {
    ...FIELD,
    table: listOf(DIVIDER_ROW, ',', LIMITS.tableRows),
    reg: REGISTER,
  }),
  multiplier: clockType(register.multiplier, MODES.multiplier, { ...FIELD, reg: REGISTER }),
  'fractional-divider': withOneInput(register.fractionalDivider, MODES.fractionalDivider, {
    mshift: BIT_POSITION,
    mwidth: BIT_COUNT,
    nshift: BIT_POSITION,
    nwidth: BIT_COUNT,
    reg: REGISTER,
  }),
  composite: clockType(register.composite, MODES.divider, {
    mux_shift: BIT_POSITION,
    mux_width: BIT_COUNT,
    div_shift: BIT_POSITION,
    div_width: BIT_COUNT,
    table: listOf(DIVIDER_ROW, ',', LIMITS.tableRows),
    bit: BIT_POSITION,
    reg: REGISTER,
  }),
  passthrough: clockType(register.passthrough, {}, {}),
  pll: clockType(
    register.pll,
    {},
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
  ),
} satisfies Record<string, ClockType>;

export type ClockTypeName = keyof typeof CLOCK_TYPES;

export function hasRegister(type: ClockTypeName): boolean {
  return 'reg' in CLOCK_TYPES[type].keys;
}
