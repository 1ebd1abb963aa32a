import * as clk from '../../../framework/clk/index.ts';
import type { NamedClock } from '../play/bench.ts';
import { ImpossibleStep } from '../play/impossible-step.ts';
import { BOARD_STEPS } from './board-steps.ts';
import { DEVICE_STEPS } from './device-steps.ts';
import type { Parameter, ResultKind } from './parameters.ts';
import { call, onBench, type StepType, withoutBoard } from './step-type.ts';

function lacksOp(name: string, op: string): never {
  throw new ImpossibleStep(`"${name}" has no ${op} op`);
}

function poke({ name, register, pll }: NamedClock, value: number): void {
  if (pll) pll.rate = value;
  else if (register) register.write(value);
  else throw new ImpossibleStep(`"${name}" has no register`);
}

/** Every step but `clock`. */
export const STEPS = {
  clk_get: onBench(['NEW_HANDLE', 'HANDLE'], 'nothing', (bench, name, handle) => bench.addConsumer(name, handle)),
  clk_put: onBench(['CONSUMER'], 'nothing', (bench, name) => bench.putConsumer(name)),
  clk_unregister: withoutBoard(onBench(['CLOCK'], 'nothing', (bench, name) => bench.unregister(name))),
  clk_prepare: call(['HANDLE'], 'errno', clk.clk_prepare),
  clk_enable: call(['HANDLE'], 'errno', clk.clk_enable),
  clk_prepare_enable: call(['HANDLE'], 'errno', clk.clk_prepare_enable),
  clk_unprepare: call(['HANDLE'], 'nothing', clk.clk_unprepare),
  clk_disable: call(['HANDLE'], 'nothing', clk.clk_disable),
  clk_disable_unprepare: call(['HANDLE'], 'nothing', clk.clk_disable_unprepare),
  clk_disable_unused: call([], 'nothing', clk.clk_disable_unused),
  clk_get_rate: call(['HANDLE'], 'rate', clk.clk_get_rate),
  clk_round_rate: call(['HANDLE', 'RATE'], 'rate', clk.clk_round_rate),
  clk_get_accuracy: call(['HANDLE'], 'number', clk.clk_get_accuracy),
  clk_get_phase: call(['HANDLE'], 'number', clk.clk_get_phase),
  clk_get_scaled_duty_cycle: call(['HANDLE', 'SCALE'], 'number', clk.clk_get_scaled_duty_cycle),
  clk_set_rate: call(['HANDLE', 'RATE'], 'errno', clk.clk_set_rate),
  clk_set_rate_exclusive: call(['HANDLE', 'RATE'], 'errno', clk.clk_set_rate_exclusive),
  clk_rate_exclusive_get: call(['HANDLE'], 'errno', clk.clk_rate_exclusive_get),
  clk_rate_exclusive_put: call(['HANDLE'], 'nothing', clk.clk_rate_exclusive_put),
  clk_hw_set_rate_range: call(['CLOCK', 'RATE', 'RATE'], 'nothing', ({ hw }, min, max) =>
    clk.clk_hw_set_rate_range(hw, min, max),
  ),
  clk_set_rate_range: call(['HANDLE', 'RATE', 'RATE'], 'errno', clk.clk_set_rate_range),
  clk_set_min_rate: call(['HANDLE', 'RATE'], 'errno', clk.clk_set_min_rate),
  clk_set_max_rate: call(['HANDLE', 'RATE'], 'errno', clk.clk_set_max_rate),
  clk_drop_range: call(['HANDLE'], 'errno', clk.clk_drop_range),
  clk_set_parent: call(['HANDLE', 'HANDLE'], 'errno', clk.clk_set_parent),
  clk_get_parent: call(['HANDLE'], 'name', (handle) => clk.__clk_get_name(clk.clk_get_parent(handle)) ?? 'none'),
  clk_has_parent: call(['HANDLE', 'HANDLE'], 'truth', (handle, parent) => String(clk.clk_has_parent(handle, parent))),
  clk_set_phase: call(['HANDLE', 'DEGREES'], 'errno', clk.clk_set_phase),
  clk_set_duty_cycle: call(['HANDLE', 'NUM/DEN'], 'errno', (handle, { num, den }) =>
    clk.clk_set_duty_cycle(handle, num, den),
  ),
  clk_notifier_register: onBench(['HANDLE', '[veto]'], 'errno', (bench, name, veto) =>
    clk.clk_notifier_register(bench.handle(name), Object.assign(bench.notifier(name), { veto: veto !== undefined })),
  ),
  clk_notifier_unregister: onBench(['HANDLE'], 'errno', (bench, name) =>
    clk.clk_notifier_unregister(bench.handle(name), bench.notifier(name)),
  ),
  fail: call(['CLOCK', 'OP'], 'nothing', ({ name, hw }, op) => clk.failClockOp(hw, op) || lacksOp(name, op)),
  heal: call(['CLOCK', 'OP'], 'nothing', ({ name, hw }, op) => clk.healClockOp(hw, op) || lacksOp(name, op)),
  poke: withoutBoard(call(['CLOCK', 'VALUE'], 'nothing', poke)),
  ...DEVICE_STEPS,
  ...BOARD_STEPS,
} satisfies Record<string, StepType>;

export type Verb = keyof typeof STEPS;

/** Those that a case can have, with a board or without one. */
export function verbsFor(onBoard: boolean): Verb[] {
  return (Object.keys(STEPS) as Verb[]).filter((verb) => STEPS[verb].needs !== (onBoard ? 'no board' : 'a board'));
}

export const keywordOf = (verb: Verb | 'clock'): string => (verb !== 'clock' && STEPS[verb].keyword) || verb;

export function parameterAt(verb: Verb, index: number): Parameter | undefined {
  const { parameters } = STEPS[verb];
  return parameters[index] ?? parameters.find((name) => name.endsWith('...]'));
}

export function resultKind(verb: Verb | 'clock'): ResultKind {
  return verb === 'clock' ? 'errno' : STEPS[verb].returns;
}

/** Whether the step's first argument names the handle that it makes. */
export function makesHandle(verb: Verb | 'clock'): boolean {
  return verb !== 'clock' && STEPS[verb].parameters[0] === 'NEW_HANDLE';
}
