import type { ClkHw, ClkParentData } from '../../../framework/clk/index.ts';
import { IS_ERR } from '../../../framework/kernel/err-ptr.ts';
import { MemoryRegister } from '../../../framework/kernel/registers.ts';
import type { Pll } from '../../../suites/helpers/pll.ts';
import { CLOCK_TYPES, hasRegister } from '../language/clock-types.ts';
import { CLOCK_FLAGS, flagBits } from '../language/flags.ts';
import type { ClockKeys, ClockStep, ParentData } from '../language/syntax.ts';
import type { Bench } from './bench.ts';
import { asUlong } from './kernel-traits.ts';

function withHw({ hw, ...others }: ParentData, bench: Bench): ClkParentData {
  return { ...others, hw: hw === undefined ? null : (bench.clocks.get(hw)?.hw ?? bench.awaitedHw(hw)) };
}

function withRatesCut(keys: ClockKeys): ClockKeys {
  let cut = keys;
  for (const key of ['rate', 'min', 'max', 'step', 'accuracy'] as const) {
    const rate = keys[key];
    if (rate !== undefined && asUlong(rate) !== rate) cut = { ...cut, [key]: asUlong(rate) };
  }
  return cut;
}

/** Plays a `clock` step, and returns 0 or the errno. */
export function registerClock(step: ClockStep, bench: Bench): number {
  const { name, type } = step;
  const keys = withRatesCut(step.keys);
  const { modes, register, hasOneInput } = CLOCK_TYPES[type];
  const inputs = hasOneInput ? 1 : undefined;
  const parent_data = keys.parent_data?.slice(0, inputs).map((parent) => withHw(parent, bench)) ?? null;
  const reg = new MemoryRegister(keys.reg);
  const hw = register(
    {
      dev: keys.device === undefined ? null : bench.wiring.device(keys.device),
      np: keys.node === undefined ? null : bench.wiring.node(keys.node),
      name,
      parent_names: parent_data ? null : (keys.parents?.slice(0, inputs) ?? []),
      parent_data,
      flags: flagBits(CLOCK_FLAGS, keys.flags),
      mode: flagBits(modes, keys.mode),
      reg,
      ownHw: () => bench.awaitedHw(name),
    },
    keys,
  );
  if (IS_ERR(hw)) return hw.errno;
  const pll = type === 'pll' ? (hw as Pll) : undefined;
  const parentHws = parent_data?.flatMap((parent): ClkHw[] => (parent.hw ? [parent.hw] : [])) ?? [];
  bench.addClock({ name, step, hw, parentHws, register: hasRegister(type) ? reg : undefined, pll });
  return 0;
}
