/** What a step can take and give. */
import { CLOCK_OR_ERROR, CON_ID, DEV_ID, DEVICE, LOOKUP, NODE } from './devicetree-keys.ts';
import {
  COUNT,
  type Form,
  FUNCTION,
  INT,
  NAME,
  ORDINAL,
  oneOf,
  orErrno,
  RATE,
  RATIO,
  REGISTER,
  TRUTH,
  U32,
  WORD,
  WORD_ADDRESS,
} from './forms.ts';
import { printHex, readUnsigned } from './numbers.ts';
import type { Argument, Value } from './syntax.ts';

export const FAILABLE_OPS = ['prepare', 'enable', 'set_rate', 'set_parent', 'determine_rate'] as const;

export const DRIVER_OPS = [
  'prepare',
  'unprepare',
  'enable',
  'disable',
  'is_enabled',
  'set_parent',
  'set_rate',
  'get_parent',
  'recalc_rate',
] as const;

/** One in brackets may be left out, and one that ends in dots repeated. */
export const PARAMETERS = {
  /** A consumer's handle or a clock's own. */
  HANDLE: NAME,
  NEW_HANDLE: NAME,
  /** A handle that `clk_get` made. */
  CONSUMER: NAME,
  CLOCK: NAME,
  RATE,
  DEGREES: INT,
  SCALE: U32,
  'NUM/DEN': RATIO,
  OP: oneOf('op', FAILABLE_OPS),
  /** A register's contents or a pll's rate. */
  VALUE: { read: readUnsigned, print: (value: number) => (value < 2 ** 16 ? printHex(value) : RATE.print(value)) },
  '[veto]': oneOf('answer', ['veto']),
  NODE,
  /** A new node, or one that gets more properties. */
  NEW_NODE: NODE,
  DEVICE,
  NEW_DEVICE: DEVICE,
  /** An entry of clkdev's table. */
  LOOKUP,
  NEW_LOOKUP: LOOKUP,
  CON_ID,
  DEV_ID,
  INDEX: INT,
  IS_SUPPLIER: TRUTH,
  /** Of a node of a board's devicetree. */
  PATH: WORD,
  DOMAIN: WORD,
  /** Of a driver, from the top of the tree. */
  FILE: WORD,
  ALIAS: WORD,
  ADDRESS: WORD_ADDRESS,
  WORD: REGISTER,
  DRIVER_OP: oneOf('op', DRIVER_OPS),
  CELL: U32,
  '[CELL...]': U32,
  '[INPUT|RATE]': RATE,
  BITS: REGISTER,
  /** The names of C functions. */
  CALLEE: FUNCTION,
  CALLER: FUNCTION,
  '[NTH]': ORDINAL,
} satisfies Record<string, Form<Argument>>;

export type Parameter = keyof typeof PARAMETERS;

const ERRNO = orErrno(COUNT);

/** Any step may also give `oops`. */
export const RESULTS = {
  nothing: oneOf('result', ['none', 'oops']),
  errno: ERRNO,
  number: ERRNO,
  rate: orErrno(RATE),
  name: NAME,
  clock: CLOCK_OR_ERROR,
  truth: TRUTH,
  register: REGISTER,
  probe: { ...ERRNO, read: (word) => (word === 'none' ? word : ERRNO.read(word)) },
} satisfies Record<string, Form<Value>>;

export type ResultKind = keyof typeof RESULTS;
