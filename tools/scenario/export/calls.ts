/** Each step but `clock` as C. */
import { printHex } from '../language/numbers.ts';
import { STEPS, type Verb } from '../language/steps.ts';
import type { Argument, CallStep } from '../language/syntax.ts';
import { assign, call, type Expression, kunit, store } from './c-layout.ts';
import { cNumber, cString } from './c-text.ts';
import type { CaseScope, Handle } from './case-scope.ts';
import { DEVICE_WRITERS } from './device-calls.ts';
import { checked } from './results.ts';

/** What is true of the case as a whole. */
export interface CaseTraits {
  /** The names of the handles that it puts. */
  readonly put: ReadonlySet<Argument | undefined>;
  /** Nothing in it takes back a prepare or an enable, so that cleanup can take back each one. */
  readonly onlySwitchesOn: boolean;
}

interface Context extends CaseTraits {
  readonly scope: CaseScope;
  readonly step: CallStep;
  /** What the step's first argument names. */
  readonly handle: Handle;
}

/** Statements, of which the last gives the step's result if it has one. */
type Writer = (context: Context) => Expression[];

function argumentsInC({ step, scope }: Context): string[] {
  return step.args.flatMap((argument, index) => {
    if (typeof argument === 'number') return cNumber(argument);
    if (typeof argument === 'object') return [argument.num, argument.den].map(cNumber);
    const { hw, clk } = scope.find(argument);
    return STEPS[step.verb].parameters[index] === 'CLOCK' ? hw : clk;
  });
}

const direct: Writer = (context) => [call(context.step.verb, ...argumentsInC(context))];

function managed(holdsAdded: 1 | -1): Writer {
  return (context) => {
    const { handle, step } = context;
    const refused = typeof step.result === 'number' && step.result !== 0;
    if (!refused) handle.holds = Math.max(0, handle.holds + holdsAdded);
    return [call(step.verb.replace('clk_', 'managed_'), 'test', ...argumentsInC(context))];
  };
}

/** Cleanup must leave alone a handle that is gone. */
function ending(last: (handle: Handle) => Expression): Writer {
  return ({ handle, scope }) => {
    const cancel = (action: string, data: string) => call('kunit_remove_action', 'test', action, data);
    scope.remove(handle);
    return [
      ...Array.from({ length: handle.holds }, () => cancel('exclusive_put_action', handle.clk)),
      ...(handle.listener ? [cancel('stop_listening', handle.listener)] : []),
      last(handle),
    ];
  };
}

const notifier: Writer = ({ handle, scope, step }) => {
  const isNew = handle.listener === undefined;
  handle.listener ??= scope.declare('test_listener', handle.name, '_listener');
  const { listener, clk, name } = handle;
  const veto = step.args[1] === 'veto';
  return [
    ...(isNew ? [assign(listener, call('new_listener', 'test', clk, cString(name)))] : []),
    ...(step.verb === 'clk_notifier_register' && (veto || !isNew) ? [`${listener}->veto = ${veto}`] : []),
    call(step.verb, clk, `&${listener}->nb`),
  ];
};

function replacingOp(replacement: (op: string, hw: string) => string): Writer {
  return ({ handle: { hw }, step }) => {
    const op = String(step.args[1]);
    const slot = `ops_of(test, ${hw})->${op}`;
    return [kunit('ASSERT_NOT_NULL', slot), store(slot, replacement(op, hw))];
  };
}

/** The steps that are more than the kernel's function of their name. */
const WRITERS: Partial<Record<Verb, Writer>> = {
  clk_put: ending(({ clk }) => call('put_clk', 'test', clk)),
  clk_unregister: ending(({ hw }) => call('unregister_clk', 'test', hw)),
  clk_prepare_enable: (context) =>
    context.onlySwitchesOn ? [call('clk_prepare_enable_kunit', 'test', context.handle.clk)] : direct(context),
  clk_get_parent: ({ handle }) => [call('name_of', call('clk_get_parent', handle.clk))],
  clk_set_rate_exclusive: managed(1),
  clk_rate_exclusive_get: managed(1),
  clk_rate_exclusive_put: managed(-1),
  clk_notifier_register: notifier,
  clk_notifier_unregister: notifier,
  fail: replacingOp((op) => `failing_${op}`),
  heal: replacingOp((op, hw) => `sound_ops_of(test, ${hw})->${op}`),
  poke: ({ handle: { hw, clock }, step }) => [
    clock?.type === 'pll'
      ? `to_test_pll(${hw})->rate = ${cNumber(Number(step.args[1]))}`
      : call('poke_register', 'test', hw, printHex(Number(step.args[1]) % 2 ** 32)),
  ],
};

function getConsumer({ args }: CallStep, scope: CaseScope, { put }: CaseTraits): Expression[] {
  const name = String(args[0]);
  const source = scope.find(String(args[1]));
  const { clk, hw } = scope.addConsumer(name, source);
  return [
    assign(clk, call(put.has(name) ? 'get_clk' : 'clk_hw_get_clk_kunit', 'test', hw, cString(name))),
    kunit('ASSERT_NOT_ERR_OR_NULL', clk),
  ];
}

/** A handle from a lookup may be an error or NULL, which the step must not be given. */
function guards({ verb, args }: CallStep, scope: CaseScope): Expression[] {
  return args.flatMap((name, index) => {
    if (!/^(HANDLE|CONSUMER)$/.test(STEPS[verb].parameters[index] ?? '')) return [];
    const handle = scope.find(String(name));
    if (!handle.mayBeMissing) return [];
    handle.mayBeMissing = false;
    return kunit('ASSERT_NOT_ERR_OR_NULL', handle.clk);
  });
}

function isDeviceVerb(verb: Verb): verb is keyof typeof DEVICE_WRITERS {
  return verb in DEVICE_WRITERS;
}

function statementsOf(step: CallStep, scope: CaseScope, traits: CaseTraits): Expression[] {
  if (isDeviceVerb(step.verb)) return DEVICE_WRITERS[step.verb](scope, step, ...step.args.map(String));
  if (step.verb === 'clk_get') return getConsumer(step, scope, traits);
  const context = { ...traits, scope, step, handle: scope.find(String(step.args[0])) };
  const statements = (WRITERS[step.verb] ?? direct)(context);
  return statements.map((made, index) => (index < statements.length - 1 ? made : checked(made, step)));
}

export function callInC(step: CallStep, scope: CaseScope, traits: CaseTraits): Expression[] {
  return [...guards(step, scope), ...statementsOf(step, scope, traits)];
}
