/** A `clock` step as a call of ADD_CLK(). */
import { CLOCK_TYPES, type ClockTypeName } from '../language/clock-types.ts';
import { printHex } from '../language/numbers.ts';
import type { ClockKeys, ClockStep, ParentData } from '../language/syntax.ts';
import { assign, braces, call, type Expression, either } from './c-layout.ts';
import { cNumber, cString } from './c-text.ts';
import type { CaseScope } from './case-scope.ts';

interface TypeInC {
  /** What the names of its modes start with. */
  readonly modes?: string;
  readonly defaults?: ClockKeys;
}

const TYPES: Record<ClockTypeName, TypeInC> = {
  'fixed-rate': { modes: 'CLK_FIXED_RATE_' },
  // A fixed factor always has an input. No clock has the empty name.
  'fixed-factor': { defaults: { parents: [''], mult: 1, div: 1 } },
  gate: { modes: 'CLK_GATE_' },
  mux: { modes: 'CLK_MUX_' },
  divider: { modes: 'CLK_DIVIDER_' },
  multiplier: { modes: 'CLK_MULTIPLIER_' },
  'fractional-divider': { modes: 'CLK_FRAC_DIVIDER_' },
  composite: { modes: 'CLK_DIVIDER_' },
  passthrough: {},
  pll: { defaults: { max: 4_000_000_000, step: 1 } },
};

const LOW_WORD_BITS = 16;

function adder({ type, keys: { mode, bit, shift = 0, width = 0, parent_data } }: ClockStep): string {
  if (type === 'composite' && parent_data) return 'add_composite_pdata';
  const top = type === 'gate' ? (bit ?? 0) + 1 : shift + Math.max(width, type === 'mux' ? 1 : 0);
  const wide = mode?.includes('HIWORD_MASK') && top > LOW_WORD_BITS;
  return `add_${wide ? 'wide_' : ''}${type.replace('-', '_')}`;
}

function parentInC(parent: ParentData): Expression {
  const inC = (value: string | number) => (typeof value === 'string' ? cString(value) : String(value));
  return braces(Object.entries(parent).map(([member, value]) => `.${member} = ${inC(value)}`));
}

/** The macro that registers the clock, and the arguments that say for whom. */
function registrar({ device, node }: ClockKeys, scope: CaseScope): [macro: string, ...args: string[]] {
  if (device !== undefined) return ['ADD_DEV_CLK', 'test', scope.variableOf('device', device)];
  return node === undefined ? ['ADD_CLK', 'test'] : ['ADD_OF_CLK', 'test', scope.variableOf('device_node', node)];
}

/** The members that are not a key's number under the key's name. A false value is a member left out. */
function specialMembers(type: ClockTypeName, keys: ClockKeys): Record<string, Expression | false | undefined> {
  const { modes } = TYPES[type];
  const inputs = CLOCK_TYPES[type].hasOneInput ? 1 : undefined;
  const parentData = keys.parent_data?.slice(0, inputs);
  const prefixed = (prefix = '', names: readonly string[] = []) =>
    names.length > 0 && either([...new Set(names)].map((name) => prefix + name));
  const part = (key: number | undefined) => type === 'composite' && key !== undefined && 'true';
  // round_rate sees no limits, and nor may the op that stands in for it on a later kernel.
  const policy = keys.op === 'round_rate' ? 'exact' : keys.policy;
  return {
    parents: !parentData && keys.parents && braces(keys.parents.slice(0, inputs).map(cString)),
    parent_data: parentData && braces(parentData.map(parentInC)),
    num_parents: parentData && String(parentData.length),
    has_mux: part(keys.mux_width),
    has_divider: part(keys.div_width),
    has_gate: part(keys.bit),
    reg: keys.reg !== undefined && printHex(keys.reg),
    on: keys.on && 'true',
    prefers_min: policy === 'min' && 'true',
    prefers_max: policy === 'max' && 'true',
    duty: keys.duty && braces([keys.duty.num, keys.duty.den].map(cNumber)),
    has_round_rate: keys.op === 'round_rate' && 'true',
    has_phase: keys.phase !== undefined && 'true',
    has_duty: keys.duty && 'true',
    mode: prefixed(modes, keys.mode),
    flags: prefixed('CLK_', keys.flags),
  };
}

/** A clock's table: the member that points to it, and its definition. */
function tableOf({ name, type, keys }: ClockStep, scope: CaseScope): [Expression, Expression] | undefined {
  if (!keys.table) return undefined;
  const table = scope.identifier(name, '_values');
  if (type === 'mux') {
    // The kernel reads one entry for each parent.
    const length = Math.max(keys.table.length, (keys.parent_data ?? keys.parents)?.length ?? 0);
    const values = keys.table.map(({ value }) => cNumber(value));
    return [`.mux_table = ${table}`, assign(`static const u32 ${table}[${length}]`, braces(values))];
  }
  const rows = keys.table.map(({ value, divisor = 0 }) => `{ ${value}, ${divisor} }`);
  return [`.div_table = ${table}`, assign(`static const struct clk_div_table ${table}[]`, braces([...rows, '{ }']))];
}

export interface Registration {
  readonly call: Expression;
  /** A definition that it needs at the top of the function. */
  readonly table: Expression | undefined;
}

export function registrationOf(step: ClockStep, scope: CaseScope): Registration {
  const keys = { ...step.keys };
  for (const [key, value] of Object.entries(TYPES[step.type].defaults ?? {})) {
    if (!(key in keys)) Object.assign(keys, { [key]: value });
  }
  const { parents, ...special } = specialMembers(step.type, keys);
  const numbers = Object.entries(keys).flatMap(([key, value]) =>
    typeof value === 'number' && !(key in special) ? [[key, cNumber(value)] as const] : [],
  );
  const members = [['parents', parents] as const, ...numbers, ...Object.entries(special)].flatMap(([member, value]) =>
    value ? [assign(`.${member}`, value)] : [],
  );
  const [tableMember, table] = tableOf(step, scope) ?? [];
  if (tableMember) members.push(tableMember);
  return { call: call(...registrar(keys, scope), adder(step), cString(step.name), ...members), table };
}
