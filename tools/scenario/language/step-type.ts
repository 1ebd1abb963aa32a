/** What a step is to the parser, the printer and the player, and the two ways to define one. */
import type { Clk } from '../../../framework/clk/index.ts';
import type { Device } from '../../../framework/device/index.ts';
import type { DeviceNode } from '../../../framework/of/index.ts';
import type { Bench, NamedClock } from '../play/bench.ts';
import type { KeyForms } from './devicetree-keys.ts';
import type { PARAMETERS, Parameter, ResultKind } from './parameters.ts';
import type { Argument, CallKeys } from './syntax.ts';

export interface StepType {
  readonly parameters: readonly Parameter[];
  /** The `KEY=VALUE` words that may follow the parameters, in the order that they are printed. */
  readonly keys?: KeyForms<CallKeys>;
  readonly returns: ResultKind;
  /** Absent if it works with a board and without. */
  readonly needs?: 'a board' | 'no board';
  /** With no result written, 0 is wanted: a name that is wrong shows in nothing else. */
  readonly mustSucceed?: true;
  /** How it is written, if not by its name. */
  readonly keyword?: string;
  /** What it returns counts only if the step has a result. */
  run(bench: Bench, args: readonly Argument[], keys: CallKeys): unknown;
}

interface Things {
  HANDLE: Clk;
  CLOCK: NamedClock;
  NODE: DeviceNode;
  DEVICE: Device;
  CON_ID: string | null;
  DEV_ID: string | null;
}

type AsWritten<P extends Parameter> = ReturnType<(typeof PARAMETERS)[P]['read']>;
type LookedUp<P extends Parameter> = P extends keyof Things ? Things[P] : AsWritten<P>;
type Written<List extends readonly Parameter[]> = NoInfer<{ -readonly [At in keyof List]: AsWritten<List[At]> }>;
export type Resolved<List extends readonly Parameter[]> = NoInfer<{ -readonly [At in keyof List]: LookedUp<List[At]> }>;

export const orNull = (word: string): string | null => (word === 'none' ? null : word);

const LOOK_UP: { readonly [P in Parameter]?: (bench: Bench, word: string) => unknown } = {
  HANDLE: (bench, name) => bench.handle(name),
  CLOCK: (bench, name) => bench.clock(name),
  NODE: (bench, name) => bench.node(name),
  DEVICE: (bench, name) => bench.wiring.device(name),
  CON_ID: (_, word) => orNull(word),
  DEV_ID: (_, word) => orNull(word),
};

/** For a step that makes or ends something, which on a board is its drivers' business. */
export const withoutBoard = (type: StepType): StepType => ({ ...type, needs: 'no board' });

/** A step that works on the case's names, and so takes its arguments as they are written. */
export function onBench<const List extends readonly Parameter[]>(
  parameters: List,
  returns: ResultKind,
  run: (bench: Bench, ...args: Written<List>) => unknown,
): StepType {
  return { parameters, returns, run: (bench, args) => Reflect.apply(run, null, [bench, ...args]) };
}

/** A step that calls a function with the handles, clocks, nodes and devices that its arguments name. */
export function call<const List extends readonly Parameter[]>(
  parameters: List,
  returns: ResultKind,
  run: (...args: Resolved<List>) => unknown,
): StepType {
  const lookUps = parameters.map((parameter) => LOOK_UP[parameter]);
  const resolve = (bench: Bench, value: Argument, index: number) => {
    const lookUp = lookUps[index];
    return lookUp ? lookUp(bench, String(value)) : value;
  };
  return {
    parameters,
    returns,
    run: (bench, args) =>
      Reflect.apply(
        run,
        null,
        args.map((value, index) => resolve(bench, value, index)),
      ),
  };
}
