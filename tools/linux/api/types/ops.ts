/** What a provider registers: its ops, its parents and the rest of `clk_init_data`. */
import type {
  ClkDuty,
  ClkHw,
  ClkInitData,
  ClkOps,
  ClkParentData,
  ClkRateRequest,
} from '../../../../framework/clk/contracts.ts';
import { checkUnsigned } from '../../../../framework/kernel/arguments.ts';
import { oops } from '../../../../framework/kernel/oops.ts';
import type { Word } from '../session.ts';
import { BASIC_OPS, basicOpsOf, MOST_INPUTS, RATE_POINTER, useAs } from './basic-types.ts';
import { ANY_HW, CHANGED_HW, registering, setInit } from './clocks.ts';
import { namedCallback, native } from './functions.ts';
import type { Pointer } from './objects.ts';
import { ADDRESS, BITS, BOOL, INT, int, LONG, TEXT, UINT, ULONG, ulong, unsigned, VOID } from './scalars.ts';
import { copied, lent, listOf, listOfCells, Struct, shared } from './struct.ts';
import type { Type } from './type.ts';

export const REQUEST_FIELDS = new Struct<ClkRateRequest>('struct clk_rate_request', {
  rate: ulong('the rate of a request'),
  min_rate: ulong('min_rate'),
  max_rate: ulong('max_rate'),
  best_parent_rate: ulong('the best parent rate'),
  best_parent_hw: ANY_HW,
});
export const REQUEST = lent(REQUEST_FIELDS);

const DUTY = lent(new Struct<ClkDuty>('struct clk_duty', { num: unsigned('num'), den: unsigned('den') }));

export const SPREAD_SPECTRUM = copied(
  new Struct('struct clk_spread_spectrum', { modfreq_hz: UINT, spread_bp: UINT, method: UINT }),
);

/** The kernel narrows it to a byte, so an errno reads as an index out of range. */
export const INDEX: Type<number> = { ...unsigned('index', 8), toC: (_, index) => BigInt(index & 0xff) };

/** Each op's result, and its arguments after the `clk_hw`. */
export const OP_SIGNATURES: Record<keyof ClkOps, readonly [Type, ...Type[]]> = {
  init: [INT],
  terminate: [VOID],
  prepare: [INT],
  unprepare: [VOID],
  is_prepared: [BOOL],
  unprepare_unused: [VOID],
  enable: [INT],
  disable: [VOID],
  is_enabled: [BOOL],
  disable_unused: [VOID],
  save_context: [INT],
  restore_context: [VOID],
  recalc_rate: [ulong('its result'), ULONG],
  round_rate: [LONG, ULONG, RATE_POINTER],
  determine_rate: [INT, REQUEST],
  set_rate: [INT, ULONG, ULONG],
  get_parent: [INDEX],
  get_parent_hw: [ANY_HW],
  set_parent: [INT, INDEX],
  set_rate_and_parent: [INT, ULONG, ULONG, INDEX],
  recalc_accuracy: [ulong('its result'), ULONG],
  get_phase: [INT],
  set_phase: [INT, int('degrees')],
  get_duty_cycle: [INT, DUTY],
  set_duty_cycle: [INT, DUTY],
  set_spread_spectrum: [INT, SPREAD_SPECTRUM],
};

const nameOf = native('clk_hw_get_name', TEXT, ANY_HW);

const OPS_FIELDS = new Struct<ClkOps>(
  'struct clk_ops',
  Object.fromEntries(
    Object.entries(OP_SIGNATURES).map(([op, [result, ...rest]]) => [
      op,
      namedCallback((session, [hw]) => `${op} of clock "${nameOf(session, hw)}"`, result, ANY_HW, ...rest),
    ]),
  ),
);

/** For a table that may hold the kernel's own functions. */
export const OP_ADDRESSES = new Struct<Record<keyof ClkOps, Word>>(
  'struct clk_ops',
  Object.fromEntries(Object.keys(OP_SIGNATURES).map((op) => [op, ADDRESS])),
);

const ownOps = shared(OPS_FIELDS);

export const OPS: Type<Pointer<ClkOps>> = {
  isPointer: true,
  toC(session, ops) {
    const basic = basicOpsOf(ops);
    return basic ? session.connection.constant(basic.address, basic.name) : ownOps.toC(session, ops);
  },
  fromC: (session, word) =>
    BASIC_OPS.find(({ address }) => session.connection.constant(address) === word)?.ops ?? ownOps.fromC(session, word),
};

const PARENT_FIELDS = new Struct<ClkParentData>('struct clk_parent_data', {
  hw: ANY_HW,
  fw_name: TEXT,
  name: TEXT,
  index: int('index'),
});

export const PARENT_DATA = copied(PARENT_FIELDS);
export const PARENT_DATA_LIST = listOf(PARENT_FIELDS, (entry?: ClkParentData) => entry ?? {});
export const NAME_LIST = listOfCells('const char *', TEXT);
export const HW_LIST = listOfCells('struct clk_hw *', ANY_HW);

const INIT_FIELDS = new Struct<ClkInitData>('struct clk_init_data', {
  name: TEXT,
  ops: OPS,
  flags: BITS,
  parent_names: NAME_LIST,
  parent_data: PARENT_DATA_LIST,
  parent_hws: HW_LIST,
  num_parents: UINT,
});

function countParents({ name, parent_names, parent_data, parent_hws, num_parents }: ClkInitData): number {
  const list = parent_names ?? parent_data ?? parent_hws;
  const count = num_parents === undefined ? (list?.length ?? 0) : checkUnsigned(num_parents, 'num_parents', 32);
  if (count > MOST_INPUTS) throw new RangeError(`clock "${name}" has ${count} parents; the most is ${MOST_INPUTS}`);
  if (list && count > list.length)
    oops(`read out of bounds: clock "${name}" has num_parents ${count}, and lists ${list.length}`);
  return count;
}

/** A `clk_hw` that the call registers. */
export const NEW_HW: Type<ClkHw | null> = {
  ...(CHANGED_HW as Type<ClkHw | null>),
  toC(session, hw) {
    const address = ANY_HW.toC(session, hw);
    if (!hw) return address;
    const { init } = hw;
    if (init && typeof init.name !== 'string') throw new TypeError(`hw.init.name must be a string, not ${init.name}`);
    const basic = basicOpsOf(init?.ops);
    if (basic) useAs(session, hw, basic.type);
    setInit(session, address, init ? INIT_FIELDS.create(session, { ...init, num_parents: countParents(init) }) : 0n);
    registering(session).add(hw);
    return address;
  },
  readBack(session, word, hw) {
    if (hw) registering(session).delete(hw);
    CHANGED_HW.readBack?.(session, word, hw);
  },
};
