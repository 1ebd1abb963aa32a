/** The steps that describe the firmware, and those that find clocks through it. */
import * as clk from '../../../framework/clk/index.ts';
import { ERR_PTR, type ErrPtr } from '../../../framework/kernel/err-ptr.ts';
import type { Bench } from '../play/bench.ts';
import { DEVICE_KEYS, NODE_KEYS, PROVIDED } from './devicetree-keys.ts';
import type { Parameter, ResultKind } from './parameters.ts';
import { call, onBench, orNull, type Resolved, type StepType, withoutBoard } from './step-type.ts';
import type { CallKeys, Value } from './syntax.ts';

function withKeys(
  subject: Parameter,
  keys: StepType['keys'],
  returns: ResultKind,
  run: (bench: Bench, name: string, keys: CallKeys) => unknown,
): StepType {
  return withoutBoard({
    parameters: [subject],
    keys,
    returns,
    run: (bench, [name], given) => run(bench, String(name), given),
  });
}

/** A step that asks for a clock, and names the handle if it gets one. */
function getter<const List extends readonly Parameter[]>(
  parameters: List,
  get: (...args: Resolved<List>) => clk.Clk | ErrPtr | null,
): StepType {
  const { run } = call(parameters, 'clock', get);
  return {
    parameters: ['NEW_HANDLE', ...parameters],
    returns: 'clock',
    run: (bench, [name, ...args], keys) =>
      bench.addFound(String(name), () => run(bench, args, keys) as ReturnType<typeof get>),
  };
}

function provided(bench: Bench, entry: Value): clk.ClkHw | ErrPtr | null {
  if (typeof entry === 'number') return ERR_PTR(entry);
  return entry === 'none' ? null : bench.clock(entry).hw;
}

export const DEVICE_STEPS = {
  node: withKeys('NEW_NODE', NODE_KEYS, 'nothing', ({ wiring }, name, keys) => wiring.describeNode(name, keys)),
  device: withKeys('NEW_DEVICE', DEVICE_KEYS, 'nothing', ({ wiring }, name, keys) => wiring.addDevice(name, keys)),
  of_clk_add_hw_provider: withKeys('NODE', { hws: PROVIDED }, 'errno', (bench, node, { hws = [] }) =>
    bench.wiring.addProvider(
      node,
      hws.map((entry) => provided(bench, entry)),
    ),
  ),
  of_clk_del_provider: withoutBoard(onBench(['NODE'], 'nothing', ({ wiring }, node) => wiring.removeProvider(node))),
  of_clk_set_defaults: call(['NODE', 'IS_SUPPLIER'], 'errno', (node, isSupplier) =>
    clk.of_clk_set_defaults(node, isSupplier === 'true'),
  ),
  of_clk_get_parent_name: call(
    ['NODE', 'INDEX'],
    'name',
    (node, index) => clk.of_clk_get_parent_name(node, index) ?? 'none',
  ),
  clkdev_hw_create: withoutBoard(
    onBench(['NEW_LOOKUP', 'CLOCK', 'CON_ID', 'DEV_ID'], 'nothing', (bench, name, clock, conId, devId) =>
      bench.wiring.addLookup(name, clk.clkdev_hw_create(bench.clock(clock).hw, orNull(conId), orNull(devId))),
    ),
  ),
  clkdev_drop: withoutBoard(onBench(['LOOKUP'], 'nothing', ({ wiring }, name) => wiring.dropLookup(name))),
  clk_get_for: withoutBoard(getter(['DEVICE', 'CON_ID'], clk.clk_get)),
  clk_get_optional: withoutBoard(getter(['DEVICE', 'CON_ID'], clk.clk_get_optional)),
  clk_get_sys: getter(['DEV_ID', 'CON_ID'], clk.clk_get_sys),
  of_clk_get: getter(['NODE', 'INDEX'], clk.of_clk_get),
  of_clk_get_by_name: getter(['NODE', 'CON_ID'], clk.of_clk_get_by_name),
} satisfies Record<string, StepType>;
