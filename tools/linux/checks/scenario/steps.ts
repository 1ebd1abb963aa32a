/** The steps that a board takes: the model's calls, and a few that only make sense with registers and a devicetree. */
import { type Form, oneOf, REGISTER, U32 } from '../../../scenario/language/forms.ts';
import { Misread } from '../../../scenario/language/line.ts';
import { printHex, readUnsigned } from '../../../scenario/language/numbers.ts';
import { PARAMETERS, RESULTS } from '../../../scenario/language/parameters.ts';
import { STEPS, type Verb } from '../../../scenario/language/steps.ts';
import type { Argument, Value } from '../../../scenario/language/syntax.ts';
import { WORD } from './fields.ts';

export const ADDRESS: Form<number> = { read: readUnsigned, print: printHex };

/** A driver may write a single byte, but registers are kept whole. */
export const WORD_ADDRESS: Form<number> = {
  read(word) {
    const address = readUnsigned(word);
    if (address % 4) throw new Misread('registers lie at multiples of 4');
    return address;
  },
  print: printHex,
};

const OPS = ['prepare', 'unprepare', 'enable', 'disable', 'is_enabled', 'set_parent', 'get_parent', 'recalc_rate'];

/** One in brackets may be left out, and one that ends in dots repeated. */
export const BOARD_PARAMETERS: Readonly<Record<string, Form<Argument>>> = {
  ...PARAMETERS,
  HANDLE: WORD,
  NEW_HANDLE: WORD,
  CONSUMER: WORD,
  CLOCK: WORD,
  NODE: WORD,
  DOMAIN: WORD,
  ADDRESS: WORD_ADDRESS,
  VALUE: REGISTER,
  OP: oneOf('op', OPS),
  CELL: U32,
  '[INPUT]': U32,
  '[CELL...]': U32,
};

interface BoardStepType {
  readonly parameters: readonly string[];
  /** Absent if it returns nothing. */
  readonly result?: Form<Value>;
  /** With no result written, 0 is wanted: a name that is wrong shows in nothing else. */
  readonly mustSucceed?: boolean;
}

/** Those of the model's steps for which the agent has a command of the same name. */
const CALLS = [
  ...(['clk_get', 'clk_put', 'clk_prepare', 'clk_enable', 'clk_prepare_enable', 'clk_unprepare'] as const),
  ...(['clk_disable', 'clk_disable_unprepare', 'clk_disable_unused', 'clk_get_rate', 'clk_round_rate'] as const),
  ...(['clk_get_accuracy', 'clk_get_phase', 'clk_set_phase', 'clk_set_rate', 'clk_set_rate_exclusive'] as const),
  ...(['clk_rate_exclusive_get', 'clk_rate_exclusive_put', 'clk_hw_set_rate_range', 'clk_set_rate_range'] as const),
  ...(['clk_set_min_rate', 'clk_set_max_rate', 'clk_drop_range', 'clk_set_parent', 'clk_get_parent'] as const),
  ...(['clk_has_parent', 'clk_set_duty_cycle', 'clk_get_scaled_duty_cycle'] as const),
  ...(['clk_notifier_register', 'clk_notifier_unregister'] as const),
];

function asOnModel(verb: Verb): BoardStepType {
  const { parameters, returns } = STEPS[verb];
  return { parameters, result: returns === 'nothing' ? undefined : returns === 'name' ? WORD : RESULTS[returns] };
}

const ON_RESET = { parameters: ['NODE', 'CELL'], result: RESULTS.errno, mustSucceed: true };
const ON_DOMAIN = { parameters: ['DOMAIN'], result: RESULTS.errno, mustSucceed: true };

const OWN_STEPS = {
  /** Calls the driver behind the core's back. */
  op: { parameters: ['CLOCK', 'OP', '[INPUT]'], result: RESULTS.rate },
  poke: { parameters: ['ADDRESS', 'VALUE'] },
  peek: { parameters: ['ADDRESS'], result: REGISTER },
  of_clk_get: { parameters: ['NODE', '[CELL...]'], result: WORD },
  reset_control_assert: ON_RESET,
  reset_control_deassert: ON_RESET,
  reset_control_reset: ON_RESET,
  power_on: ON_DOMAIN,
  power_off: ON_DOMAIN,
  /** Does nothing: its result and its checks are those of the node's probe during the boot. */
  probe: {
    parameters: ['NODE'],
    mustSucceed: true,
    result: {
      read: (word) => (word === 'none' ? word : RESULTS.errno.read(word)),
      print: (value) => RESULTS.errno.print(Number(value)),
    },
  },
} satisfies Record<string, BoardStepType>;

export type BoardVerb = (typeof CALLS)[number] | keyof typeof OWN_STEPS;

const CALL_STEPS = Object.fromEntries(CALLS.map((verb) => [verb, asOnModel(verb)]));

export const BOARD_STEPS: Readonly<Record<BoardVerb, BoardStepType>> = {
  ...(CALL_STEPS as Record<(typeof CALLS)[number], BoardStepType>),
  ...OWN_STEPS,
};

export function parameterAt(verb: BoardVerb, index: number): string | undefined {
  const { parameters } = BOARD_STEPS[verb];
  return parameters[index] ?? parameters.find((name) => name.endsWith('...]'));
}
