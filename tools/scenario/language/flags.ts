/** The framework's flags, under the names that `flags=` and `mode=` give them. */
import * as clk from '../../../framework/clk/index.ts';
import { keyOf, U32 } from './forms.ts';
import { printHex } from './numbers.ts';

export type FlagTable = Readonly<Record<string, number>>;

export const CLOCK_FLAGS: FlagTable = {
  SET_RATE_GATE: clk.CLK_SET_RATE_GATE,
  SET_PARENT_GATE: clk.CLK_SET_PARENT_GATE,
  SET_RATE_PARENT: clk.CLK_SET_RATE_PARENT,
  IGNORE_UNUSED: clk.CLK_IGNORE_UNUSED,
  GET_RATE_NOCACHE: clk.CLK_GET_RATE_NOCACHE,
  SET_RATE_NO_REPARENT: clk.CLK_SET_RATE_NO_REPARENT,
  GET_ACCURACY_NOCACHE: clk.CLK_GET_ACCURACY_NOCACHE,
  RECALC_NEW_RATES: clk.CLK_RECALC_NEW_RATES,
  SET_RATE_UNGATE: clk.CLK_SET_RATE_UNGATE,
  IS_CRITICAL: clk.CLK_IS_CRITICAL,
  OPS_PARENT_ENABLE: clk.CLK_OPS_PARENT_ENABLE,
  DUTY_CYCLE_PARENT: clk.CLK_DUTY_CYCLE_PARENT,
};

export const MODES = {
  fixedRate: {
    PARENT_ACCURACY: clk.CLK_FIXED_RATE_PARENT_ACCURACY,
  },
  gate: {
    SET_TO_DISABLE: clk.CLK_GATE_SET_TO_DISABLE,
    HIWORD_MASK: clk.CLK_GATE_HIWORD_MASK,
    BIG_ENDIAN: clk.CLK_GATE_BIG_ENDIAN,
  },
  mux: {
    INDEX_ONE: clk.CLK_MUX_INDEX_ONE,
    INDEX_BIT: clk.CLK_MUX_INDEX_BIT,
    HIWORD_MASK: clk.CLK_MUX_HIWORD_MASK,
    READ_ONLY: clk.CLK_MUX_READ_ONLY,
    ROUND_CLOSEST: clk.CLK_MUX_ROUND_CLOSEST,
    BIG_ENDIAN: clk.CLK_MUX_BIG_ENDIAN,
  },
  divider: {
    ONE_BASED: clk.CLK_DIVIDER_ONE_BASED,
    POWER_OF_TWO: clk.CLK_DIVIDER_POWER_OF_TWO,
    ALLOW_ZERO: clk.CLK_DIVIDER_ALLOW_ZERO,
    HIWORD_MASK: clk.CLK_DIVIDER_HIWORD_MASK,
    ROUND_CLOSEST: clk.CLK_DIVIDER_ROUND_CLOSEST,
    READ_ONLY: clk.CLK_DIVIDER_READ_ONLY,
    MAX_AT_ZERO: clk.CLK_DIVIDER_MAX_AT_ZERO,
    BIG_ENDIAN: clk.CLK_DIVIDER_BIG_ENDIAN,
  },
  multiplier: {
    ZERO_BYPASS: clk.CLK_MULTIPLIER_ZERO_BYPASS,
    ROUND_CLOSEST: clk.CLK_MULTIPLIER_ROUND_CLOSEST,
    BIG_ENDIAN: clk.CLK_MULTIPLIER_BIG_ENDIAN,
  },
  fractionalDivider: {
    ZERO_BASED: clk.CLK_FRAC_DIVIDER_ZERO_BASED,
    BIG_ENDIAN: clk.CLK_FRAC_DIVIDER_BIG_ENDIAN,
    POWER_OF_TWO_PS: clk.CLK_FRAC_DIVIDER_POWER_OF_TWO_PS,
  },
} satisfies Record<string, FlagTable>;

export function flagBits(table: FlagTable, names: readonly string[] = []): number {
  return names.reduce((bits, name) => bits | (table[name] ?? 0), 0);
}

/** Those that have no name come last, as one number. */
export function flagNames(flags: number): string[] {
  const known = Object.entries(CLOCK_FLAGS).filter(([, bit]) => flags & bit);
  const others = known.reduce((rest, [, bit]) => rest - bit, flags);
  return [...known.map(([name]) => name), ...(others ? [printHex(others)] : [])];
}

export const flagsWord = (flags: number): string => flagNames(flags).join('|') || 'none';

const FLAG = keyOf('flag', CLOCK_FLAGS);

function flagBit(name: string): number {
  if (name === 'none') return 0;
  return /^\d/.test(name) ? U32.read(name) : (CLOCK_FLAGS[FLAG.read(name.replace(/^CLK_/, ''))] ?? 0);
}

export const readFlagsWord = (word: string): number =>
  word.split('|').reduce((bits, name) => (bits | flagBit(name)) >>> 0, 0);
