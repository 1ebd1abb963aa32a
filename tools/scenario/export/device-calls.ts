/** The steps that describe the firmware or look a clock up, as C. */
import { errname } from '../../../framework/kernel/errno-names.ts';
import type { DEVICE_STEPS } from '../language/device-steps.ts';
import { type Cell, type NodeProperty, propertiesOf } from '../language/node-properties.ts';
import type { CallStep, Value } from '../language/syntax.ts';
import { assign, call, type Expression, kunit } from './c-layout.ts';
import { cNumber, cString } from './c-text.ts';
import type { CaseScope } from './case-scope.ts';
import { checked, expectResult } from './results.ts';

/** `words` are the step's arguments. */
type Writer = (scope: CaseScope, step: CallStep, ...words: string[]) => Expression[];

const conId = (word: string): string => (word === 'none' ? 'NULL' : cString(word));
const prefixed = (word: string): string => `NAME_PREFIX ${cString(word)}`;
const devId = (word: string): string => (word === 'none' ? 'NULL' : prefixed(word));

function setProperty(scope: CaseScope, np: string, property: NodeProperty): Expression {
  const start = ['test', np, cString(property.name)];
  if ('strings' in property) {
    return call(
      'SET_STRINGS',
      ...start,
      ...property.strings.map(property.name === 'clock-output-names' ? prefixed : cString),
    );
  }
  if (property.cells.length === 0) return call('set_property', ...start, 'NULL', '0');
  const inC = (cell: Cell) =>
    typeof cell === 'number' ? cNumber(cell) : `${scope.variableOf('device_node', cell)}->phandle`;
  return call('SET_CELLS', ...start, ...property.cells.map(inC));
}

const node: Writer = (scope, { keys = {} }, name) => {
  const isNew = !scope.has('device_node', name);
  const parent = keys.parent === undefined ? 'of_root' : scope.variableOf('device_node', keys.parent);
  const np = isNew ? scope.add('device_node', name) : scope.variableOf('device_node', name);
  return [
    ...(isNew ? [assign(np, call('add_node', 'test', cString(name), parent))] : []),
    ...propertiesOf(keys, isNew).map((property) => setProperty(scope, np, property)),
  ];
};

const device: Writer = (scope, { keys = {} }, name) => {
  const np = keys.node === undefined ? 'NULL' : scope.variableOf('device_node', keys.node);
  const parent = keys.parent === undefined ? 'NULL' : scope.variableOf('device', keys.parent);
  const dev = scope.add('device', name);
  return [assign(dev, call('new_device', 'test', cString(name), np, parent)), kunit('ASSERT_NOT_NULL', dev)];
};

function provided(scope: CaseScope, entry: Value): string {
  if (typeof entry === 'number') return `ERR_PTR(${errname(entry) ?? entry})`;
  return entry === 'none' ? 'NULL' : scope.find(entry).hw;
}

const lookup: Writer = (scope, _, name, clock, con, dev) => {
  const made = call('add_lookup', 'test', scope.find(clock).hw, conId(con), devId(dev));
  const variable = scope.add('clk_lookup', name);
  return [assign(variable, made), kunit('ASSERT_NOT_NULL', variable)];
};

/** `argumentsOf` gives the arguments of the kernel's function from the words after the handle's name. */
function getter(name: string, argumentsOf: (scope: CaseScope, from: string, which: string) => string[]): Writer {
  return (scope, { result }, handle, from, which) => {
    const made = call('put_at_end', 'test', call(name, ...argumentsOf(scope, from, which)));
    const { clk } = scope.addFound(handle);
    if (result === undefined || result === 'oops') return [assign(clk, made), `(void)${clk}`];
    if (typeof result === 'number') return [assign(clk, made), expectResult(call('PTR_ERR_OR_ZERO', clk), result)];
    return [
      assign(clk, made),
      kunit('ASSERT_EQ', call('PTR_ERR_OR_ZERO', clk), '0'),
      kunit('EXPECT_STREQ', call('name_of', clk), cString(result)),
    ];
  };
}

/** A step that is one call on its node. `made` gets the node's variable. */
function onNode(made: (np: string, word: string, scope: CaseScope, step: CallStep) => Expression): Writer {
  return (scope, step, name, word) => [checked(made(scope.variableOf('device_node', name), word, scope, step), step)];
}

const ofDevice = (scope: CaseScope, name: string, con: string) => [scope.variableOf('device', name), conId(con)];

export const DEVICE_WRITERS: Record<keyof typeof DEVICE_STEPS, Writer> = {
  node,
  device,
  of_clk_add_hw_provider: onNode((np, _, scope, { keys }) =>
    keys?.hws
      ? call('ADD_PROVIDER', 'test', np, ...keys.hws.map((entry) => provided(scope, entry)))
      : call('add_provider', 'test', np, 'NULL', '0'),
  ),
  of_clk_del_provider: onNode((np) => call('del_provider', 'test', np)),
  of_clk_set_defaults: onNode((np, isSupplier) => call('of_clk_set_defaults', np, isSupplier)),
  of_clk_get_parent_name: onNode((np, index) => call('without_prefix', call('of_clk_get_parent_name', np, index))),
  clkdev_hw_create: lookup,
  clkdev_drop: (scope, _, name) => [call('drop_lookup', 'test', scope.variableOf('clk_lookup', name))],
  clk_get_for: getter('clk_get', ofDevice),
  clk_get_optional: getter('clk_get_optional', ofDevice),
  clk_get_sys: getter('clk_get_sys', (_, dev, con) => [devId(dev), conId(con)]),
  of_clk_get: getter('of_clk_get', (scope, name, index) => [scope.variableOf('device_node', name), index]),
  of_clk_get_by_name: getter('of_clk_get_by_name', (scope, name, con) => [
    scope.variableOf('device_node', name),
    conId(con),
  ]),
};
