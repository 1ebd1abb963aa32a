/** The framework's own clock types: the many ways to register each, their ops, and their arithmetic. */
import type { ClkHw, ClkOps } from '../../../../framework/clk/contracts.ts';
import type { Fraction } from '../../../../framework/kernel/rational.ts';
import { bytesOf } from '../memory.ts';
import type { Session } from '../session.ts';
import {
  BASIC_OPS,
  type BasicType,
  basicOpsOf,
  byte,
  DIVIDER,
  DIVIDER_TABLE,
  FIXED_FACTOR,
  FIXED_RATE,
  FRACTIONAL_DIVIDER,
  GATE,
  hwOf,
  MULTIPLIER,
  MUX,
  MUX_TABLE,
  newHwOf,
  RATE_POINTER,
  useAs,
} from '../types/basic-types.ts';
import { ANY_HW, CHANGED_HW, CLK, HW } from '../types/clocks.ts';
import { DEVICE } from '../types/drivers.ts';
import { type Answer, alike, lengthOf, NULL, native, natives, type Parameter } from '../types/functions.ts';
import { NODE } from '../types/nodes.ts';
import {
  HW_LIST,
  INDEX,
  NAME_LIST,
  OP_ADDRESSES,
  OP_SIGNATURES,
  OPS,
  PARENT_DATA,
  PARENT_DATA_LIST,
  REQUEST,
} from '../types/ops.ts';
import { REGISTER } from '../types/registers.ts';
import { BITS, BOOL, INT, LONG, TEXT, UINT, ULONG, ulong, unsigned, VOID } from '../types/scalars.ts';
import { Struct } from '../types/struct.ts';
import type { Type } from '../types/type.ts';
import { RATE } from './consumers.ts';

type Calls = Record<string, Answer>;

/** The three ways to name one parent, by what each adds to the name of a call. */
const ONE_PARENT = { '': TEXT, _parent_hw: ANY_HW, _parent_data: PARENT_DATA };
const ANY_PARENT = [DEVICE, NODE, TEXT, TEXT, ANY_HW, PARENT_DATA, BITS];

/** `clk_hw_register_STEM` for each way to name its parent, managed and not. A tree lacks those that it has no use for. */
function forms(stem: string, type: BasicType, ...settings: Parameter[]): Calls {
  const calls = Object.entries(ONE_PARENT).map(([ending, parent]) => {
    const names = `clk_hw_register_${stem}${ending} devm_clk_hw_register_${stem}${ending}`;
    return alike(names, newHwOf(type), DEVICE, TEXT, parent, BITS, ...settings);
  });
  return Object.assign({}, ...calls, alike(`clk_register_${stem}`, CLK, DEVICE, TEXT, TEXT, BITS, ...settings));
}

const FIXED = [ulong('fixed_rate'), ulong('fixed_accuracy')] as const;

const FIXED_RATE_CALLS: Calls = {
  ...forms('fixed_rate', FIXED_RATE, FIXED[0]),
  ...forms('fixed_rate_with_accuracy', FIXED_RATE, ...FIXED),
  ...natives({
    clk_hw_register_fixed_rate_parent_accuracy: [newHwOf(FIXED_RATE), DEVICE, TEXT, PARENT_DATA, BITS, FIXED[0]],
    __clk_hw_register_fixed_rate: [newHwOf(FIXED_RATE), ...ANY_PARENT, ...FIXED, BITS, BOOL],
  }),
};

const FACTOR = [unsigned('mult'), unsigned('div')];
const NEW_FACTOR = newHwOf(FIXED_FACTOR);
const BY_FW_NAME = [NEW_FACTOR, DEVICE, NODE, TEXT, TEXT, BITS, ...FACTOR] as const;
const managedToo = (name: string): string => `${name} devm_${name}`;

const FIXED_FACTOR_CALLS: Calls = {
  ...forms('fixed_factor', FIXED_FACTOR, ...FACTOR),
  ...alike(managedToo('clk_hw_register_fixed_factor_fwname'), ...BY_FW_NAME),
  ...alike(managedToo('clk_hw_register_fixed_factor_with_accuracy_fwname'), ...BY_FW_NAME, ulong('acc')),
  ...alike(managedToo('clk_hw_register_fixed_factor_index'), NEW_FACTOR, DEVICE, TEXT, UINT, BITS, ...FACTOR),
  ...natives({
    clk_hw_register_fixed_factor_pdata: [NEW_FACTOR, DEVICE, NODE, TEXT, PARENT_DATA, BITS, ...FACTOR, ULONG, BITS],
    __clk_hw_register_fixed_factor: [NEW_FACTOR, ...ANY_PARENT, ...FACTOR, ULONG, BITS, BOOL],
  }),
};

const BIT = [REGISTER, byte('bit_idx'), byte('clk_gate_flags'), NULL];

const GATE_CALLS: Calls = {
  ...forms('gate', GATE, ...BIT),
  ...alike('__clk_hw_register_gate __devm_clk_hw_register_gate', newHwOf(GATE), ...ANY_PARENT, ...BIT),
  clk_gate_is_enabled: native('clk_gate_is_enabled', INT, hwOf(GATE)),
};

const DIVISOR = [REGISTER, byte('shift'), byte('width'), unsigned('clk_divider_flags', 16)];
const LAYOUT = [DIVIDER_TABLE, byte('width'), BITS];
const PARENT_RATE = ulong('parent_rate');

const DIVIDER_CALLS: Calls = {
  ...forms('divider', DIVIDER, ...DIVISOR, NULL),
  ...forms('divider_table', DIVIDER, ...DIVISOR, DIVIDER_TABLE, NULL),
  ...alike(
    '__clk_hw_register_divider __devm_clk_hw_register_divider',
    newHwOf(DIVIDER),
    ...[...ANY_PARENT, ...DIVISOR, DIVIDER_TABLE, NULL],
  ),
  ...natives({
    divider_recalc_rate: [ULONG, HW, PARENT_RATE, BITS, DIVIDER_TABLE, BITS, byte('width')],
    divider_get_val: [INT, RATE, PARENT_RATE, ...LAYOUT],
    divider_determine_rate: [INT, HW, REQUEST, ...LAYOUT],
    divider_ro_determine_rate: [INT, HW, REQUEST, ...LAYOUT, BITS],
    divider_round_rate: [LONG, HW, RATE, RATE_POINTER, ...LAYOUT],
    divider_ro_round_rate: [LONG, HW, RATE, RATE_POINTER, ...LAYOUT, BITS],
    divider_round_rate_parent: [LONG, HW, HW, RATE, RATE_POINTER, ...LAYOUT],
    divider_ro_round_rate_parent: [LONG, HW, HW, RATE, RATE_POINTER, ...LAYOUT, BITS],
  }),
};

const NEW_MUX = newHwOf(MUX);
const among = (list: Type): Parameter[] => [DEVICE, TEXT, list, lengthOf(2), BITS];
const BY_WIDTH = [REGISTER, byte('shift'), byte('width'), byte('clk_mux_flags')];
const BY_MASK = [REGISTER, byte('shift'), unsigned('mask'), byte('clk_mux_flags'), MUX_TABLE, NULL];

const MUX_CALLS: Calls = {
  ...alike(managedToo('clk_hw_register_mux'), NEW_MUX, ...among(NAME_LIST), ...BY_WIDTH, NULL),
  ...alike(
    'clk_hw_register_mux_hws devm_clk_hw_register_mux_parent_hws',
    NEW_MUX,
    ...among(HW_LIST),
    ...BY_WIDTH,
    NULL,
  ),
  ...alike(
    managedToo('clk_hw_register_mux_parent_data_table'),
    NEW_MUX,
    ...[...among(PARENT_DATA_LIST), ...BY_WIDTH, MUX_TABLE, NULL],
  ),
  ...alike(
    '__clk_hw_register_mux __devm_clk_hw_register_mux',
    NEW_MUX,
    ...[DEVICE, NODE, TEXT, lengthOf(3, 5, 4), NAME_LIST, HW_LIST, PARENT_DATA_LIST, BITS, ...BY_MASK],
  ),
  ...natives({
    clk_hw_register_mux_parent_data: [NEW_MUX, ...among(PARENT_DATA_LIST), ...BY_WIDTH, NULL],
    clk_hw_register_mux_table: [NEW_MUX, ...among(NAME_LIST), ...BY_MASK],
    clk_hw_register_mux_table_parent_data: [NEW_MUX, ...among(PARENT_DATA_LIST), ...BY_MASK],
    clk_register_mux: [CLK, ...among(NAME_LIST), ...BY_WIDTH, NULL],
    clk_register_mux_table: [CLK, ...among(NAME_LIST), ...BY_MASK],
    clk_mux_index_to_val: [UINT, MUX_TABLE, BITS, INDEX],
    clk_mux_val_to_index: [INT, HW, MUX_TABLE, BITS, BITS],
  }),
};

/** A call that ends in pointers to a numerator and a denominator, which the API returns. */
function givingFraction(name: string, ...parameters: Parameter[]): Answer {
  const call = native(name, VOID, ...parameters, RATE_POINTER, RATE_POINTER);
  return (session, ...args: unknown[]): Fraction => {
    const [numerator, denominator] = [{ value: 0 }, { value: 0 }];
    call(session, ...args.slice(0, parameters.length), numerator, denominator);
    return { numerator: numerator.value, denominator: denominator.value };
  };
}

const FRACTION = [REGISTER, ...['mshift', 'mwidth', 'nshift', 'nwidth', 'clk_divider_flags'].map(byte), NULL];

const FRACTION_CALLS: Calls = {
  ...natives({
    clk_hw_register_fractional_divider: [newHwOf(FRACTIONAL_DIVIDER), DEVICE, TEXT, TEXT, BITS, ...FRACTION],
    clk_register_fractional_divider: [CLK, DEVICE, TEXT, TEXT, BITS, ...FRACTION],
  }),
  clk_fractional_divider_general_approximation: givingFraction(
    'clk_fractional_divider_general_approximation',
    hwOf(FRACTIONAL_DIVIDER),
    RATE,
    RATE_POINTER,
  ),
  rational_best_approximation: givingFraction(
    'rational_best_approximation',
    ...['given_numerator', 'given_denominator', 'max_numerator', 'max_denominator'].map(ulong),
  ),
};

/** Which ops the kernel has put together. Only the clock core can call them. */
const COMPOSED_OPS: Type<ClkOps> = {
  isPointer: false,
  toC: ({ connection }) => connection.refuse("a way to replace a composite clock's ops"),
  fromC(session, word) {
    const table = OP_ADDRESSES.decode(session, bytesOf(word, OP_ADDRESSES.size(session)));
    const call = (): never => session.connection.refuse("a way to call a composite clock's ops");
    return Object.fromEntries(Object.entries(table).flatMap(([op, address]) => (address ? [[op, call]] : [])));
  },
};

const COMPOSITE: BasicType = new Struct('struct clk_composite', {
  ops: COMPOSED_OPS,
  mux_hw: ANY_HW,
  mux_ops: OPS,
  rate_hw: ANY_HW,
  rate_ops: OPS,
  gate_hw: ANY_HW,
  gate_ops: OPS,
});

function composite(name: string, result: Type, parents: Type): Calls {
  const parts = [CHANGED_HW, OPS, CHANGED_HW, OPS, CHANGED_HW, OPS];
  const register = native(name, result, DEVICE, TEXT, parents, lengthOf(2), ...parts, BITS);
  const answer: Answer = (session, ...args: unknown[]) => {
    for (let at = 3; at < 3 + parts.length; at += 2) {
      const basic = basicOpsOf(args[at + 1]);
      if (basic && args[at]) useAs(session, args[at] as ClkHw, basic.type);
    }
    return register(session, ...args);
  };
  return { [name]: answer };
}

const COMPOSITE_CALLS: Calls = {
  ...composite('clk_hw_register_composite', newHwOf(COMPOSITE), NAME_LIST),
  ...composite('clk_hw_register_composite_pdata', newHwOf(COMPOSITE), PARENT_DATA_LIST),
  ...composite('devm_clk_hw_register_composite_pdata', newHwOf(COMPOSITE), PARENT_DATA_LIST),
  ...composite('clk_register_composite', CLK, NAME_LIST),
  ...composite('clk_register_composite_pdata', CLK, PARENT_DATA_LIST),
};

/** `clk_divider_ops.set_rate` and the rest, for a test that calls one or has it among ops of its own. */
function opsCalls({ name, ops, type, address }: (typeof BASIC_OPS)[number]): [string, Answer][] {
  return (Object.keys(ops) as (keyof ClkOps)[]).map((op) => {
    const [result, ...rest] = OP_SIGNATURES[op];
    const member = `${name}.${op}`;
    const list = ['$0', ...rest.map((_, at) => `$${at + 1}`)].join(', ');
    const call = native(`${member}(${list})`, result === BOOL ? INT : result, hwOf(type), ...rest);
    const answer: Answer = (session, ...args: unknown[]) => {
      const { connection } = session;
      return OP_ADDRESSES.read(session, connection.constant(address), [op])[op]
        ? call(session, ...args)
        : connection.lack(member);
    };
    return [member, answer];
  });
}

const CASTS = {
  to_clk_fixed_rate: FIXED_RATE,
  to_clk_fixed_factor: FIXED_FACTOR,
  to_clk_gate: GATE,
  to_clk_divider: DIVIDER,
  to_clk_multiplier: MULTIPLIER,
  to_clk_mux: MUX,
  to_clk_fd: FRACTIONAL_DIVIDER,
  to_clk_composite: COMPOSITE,
};

/** Gives a `clk_hw` that the kernel has made the fields of its type. A test's own has them. */
const castTo = (type: BasicType) => (session: Session, hw: ClkHw) => {
  if (Object.keys(hw).every((key) => key === 'init' || key === 'clk')) hwOf(type).toC(session, hw);
  return hw;
};

const TYPE_NAMES = ['composite', 'divider', 'fixed_factor', 'fixed_rate', 'gate', 'mux'];

export const BASIC_TYPE_CALLS: Calls = {
  ...FIXED_RATE_CALLS,
  ...FIXED_FACTOR_CALLS,
  ...GATE_CALLS,
  ...DIVIDER_CALLS,
  ...MUX_CALLS,
  ...FRACTION_CALLS,
  ...COMPOSITE_CALLS,
  ...alike([...TYPE_NAMES, 'fractional_divider'].map((type) => `clk_hw_unregister_${type}`).join(' '), VOID, HW),
  ...alike(TYPE_NAMES.map((type) => `clk_unregister_${type}`).join(' '), VOID, CLK),
  ...Object.fromEntries(BASIC_OPS.flatMap(opsCalls)),
  ...Object.fromEntries(Object.entries(CASTS).map(([name, type]) => [name, castTo(type)])),
};
