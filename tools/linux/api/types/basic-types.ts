/** The structures of the framework's own clock types. */
import * as api from '../../../../framework/clk/index.ts';
import * as model from '../../../../framework/clk/model.ts';
import { IS_ERR_OR_NULL } from '../../../../framework/kernel/err-ptr.ts';
import type { Fraction } from '../../../../framework/kernel/rational.ts';
import { declareConstant } from '../c-table.ts';
import { type Session, sessionState } from '../session.ts';
import { ANY_HW, refreshHw } from './clocks.ts';
import { callback } from './functions.ts';
import type { Pointer } from './objects.ts';
import { REGISTER } from './registers.ts';
import { BITS, errnoIn, ULONG, ulong, unsigned, VOID } from './scalars.ts';
import { cell, type FieldType, lent, listOf, listOfCells, Mirror, Struct } from './struct.ts';
import type { Type } from './type.ts';

export const MOST_INPUTS = 255;

export const byte = (name: string): Type<number> => unsigned(name, 8);

export const RATE_POINTER = lent(cell('unsigned long', ULONG));

export const DIVIDER_TABLE = listOf(
  new Struct<api.ClkDivTable>('struct clk_div_table', { val: unsigned('val'), div: unsigned('div') }),
  (row: api.ClkDivTable) => row,
);

/** The kernel reads an entry for each input, however short the list. */
export const MUX_TABLE = listOfCells('u32', BITS, MOST_INPUTS);

type Approximation = NonNullable<api.ClkFractionalDivider['approximation']>;

const approximationInC = callback(VOID, ANY_HW, ULONG, RATE_POINTER, RATE_POINTER, RATE_POINTER);

/** It returns m and n, which C takes through pointers. */
const APPROXIMATION: FieldType<Approximation | undefined> = {
  isPointer: true,
  toC(session, approximate, owner) {
    if (!approximate) return 0n;
    const adapted = (
      hw: api.ClkHw,
      rate: number,
      ...[parent, m, n]: [api.RatePointer, api.RatePointer, api.RatePointer]
    ) => {
      const fraction: Fraction = approximate.call(owner, hw, rate, parent);
      [m.value, n.value] = [fraction.numerator, fraction.denominator];
    };
    return approximationInC.toC(session, adapted);
  },
  fromC: () => undefined,
};

const FIELD = { reg: REGISTER, shift: byte('shift'), width: byte('width'), flags: BITS };

export type BasicType = Struct<api.ClkHw>;

export const FIXED_RATE: BasicType = new Struct('struct clk_fixed_rate', {
  fixed_rate: ulong('fixed_rate'),
  fixed_accuracy: ulong('fixed_accuracy'),
  flags: BITS,
});
export const FIXED_FACTOR: BasicType = new Struct('struct clk_fixed_factor', {
  mult: unsigned('mult'),
  div: unsigned('div'),
  acc: ulong('acc'),
  flags: BITS,
});
export const GATE: BasicType = new Struct('struct clk_gate', { reg: REGISTER, bit_idx: byte('bit_idx'), flags: BITS });
export const DIVIDER: BasicType = new Struct('struct clk_divider', { ...FIELD, table: DIVIDER_TABLE });
export const MULTIPLIER: BasicType = new Struct('struct clk_multiplier', FIELD);
export const MUX: BasicType = new Struct('struct clk_mux', {
  reg: REGISTER,
  shift: byte('shift'),
  mask: BITS,
  flags: BITS,
  table: MUX_TABLE,
});
export const FRACTIONAL_DIVIDER: BasicType = new Struct('struct clk_fractional_divider', {
  reg: REGISTER,
  ...Object.fromEntries(['mshift', 'mwidth', 'nshift', 'nwidth'].map((name) => [name, byte(name)])),
  flags: BITS,
  approximation: APPROXIMATION,
});

const TYPE_OF_OPS = {
  clk_fixed_rate_ops: FIXED_RATE,
  clk_fixed_factor_ops: FIXED_FACTOR,
  clk_gate_ops: GATE,
  clk_divider_ops: DIVIDER,
  clk_divider_ro_ops: DIVIDER,
  clk_multiplier_ops: MULTIPLIER,
  clk_mux_ops: MUX,
  clk_mux_ro_ops: MUX,
  clk_fractional_divider_ops: FRACTIONAL_DIVIDER,
};

const [WITH_SEAM, WITHOUT_SEAM] = [api, model];

/** The kernel's own tables of ops. The model's macros hand out its tables as they are, without a seam. */
export const BASIC_OPS = (Object.keys(TYPE_OF_OPS) as (keyof typeof TYPE_OF_OPS)[]).map((name) => ({
  name,
  type: TYPE_OF_OPS[name],
  ops: WITH_SEAM[name],
  modelOps: WITHOUT_SEAM[name],
  address: declareConstant(`&${name}`),
}));

export const basicOpsOf = (ops: unknown): (typeof BASIC_OPS)[number] | undefined =>
  BASIC_OPS.find((known) => known.ops === ops || known.modelOps === ops);

const types = sessionState(() => new Map<api.ClkHw, BasicType>());

/** From now on the kernel finds the fields of `type` behind `hw`. One that the kernel made has them already. */
export function useAs(session: Session, hw: api.ClkHw, type: BasicType, isTheKernels = false): void {
  const known = types(session).get(hw);
  if (known === type) return;
  if (known) session.connection.refuse('a clk_hw that is of two basic types at once');
  types(session).set(hw, type);
  const mirror = new Mirror(session, type, ANY_HW.toC(session, hw), hw);
  (isTheKernels ? mirror.pull() : mirror).follow();
}

/** An argument that the call takes for one of `type`. */
export const hwOf = (type: BasicType): Type<Pointer<api.ClkHw>> => ({
  ...ANY_HW,
  toC(session, hw) {
    if (!IS_ERR_OR_NULL(hw)) useAs(session, hw, type, !type.fields.some(({ key }) => key in hw));
    return ANY_HW.toC(session, hw);
  },
});

/** The result of a call that makes one. Its memory may have been another clock's. */
export const newHwOf = (type: BasicType): Type<Pointer<api.ClkHw>> => ({
  ...ANY_HW,
  fromC(session, word) {
    if (!word || errnoIn(session, word)) return ANY_HW.fromC(session, word);
    const hw = refreshHw(session, word, ANY_HW.table(session).add({ init: null }, word));
    useAs(session, hw, type, true);
    return hw;
  },
});
