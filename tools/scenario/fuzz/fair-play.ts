/** A breach counts only if the calls that led to it were correct use of the API. */
import type { Tree } from '../explain/tree.ts';
import { STEPS, type Verb } from '../language/steps.ts';
import type { Step } from '../language/syntax.ts';
import type { Bench } from '../play/bench.ts';

interface Counts {
  readonly prepare?: number;
  readonly enable?: number;
  readonly exclusive?: number;
}

const COUNTED: Partial<Record<Verb, Counts>> = {
  clk_enable: { enable: 1 },
  clk_disable: { enable: -1 },
  clk_unprepare: { prepare: -1 },
  clk_disable_unprepare: { prepare: -1, enable: -1 },
  clk_rate_exclusive_put: { exclusive: -1 },
};

/** After these the framework cannot know the state of the hardware, so no law need hold. */
const BEHIND_ITS_BACK: readonly Step['verb'][] = ['poke', 'poke_address', 'op', 'clk_unregister'];

function namesAreRight(step: Step, bench: Bench): boolean {
  if (step.verb === 'clock') return bench.clockOf(step.name) === undefined;
  return STEPS[step.verb].parameters.every((parameter, index) => {
    const name = String(step.args[index]);
    const isHandle = bench.clockOf(name) !== undefined;
    if (parameter === 'NEW_HANDLE') return !isHandle;
    if (parameter === 'CONSUMER') return isHandle && !bench.hasClock(name);
    if (parameter === 'CLOCK') return bench.hasClock(name);
    return parameter !== 'HANDLE' || isHandle;
  });
}

export function isFair(step: Step, earlier: readonly Step[], bench: Bench, tree: Tree): boolean {
  if (BEHIND_ITS_BACK.includes(step.verb) || !namesAreRight(step, bench)) return false;
  if (step.verb === 'clock') return true;
  const handle = String(step.args[0]);
  const listens = () => earlier.some((other) => other.verb === 'clk_notifier_register' && other.args[0] === handle);
  if (step.verb === 'clk_notifier_register') return !listens();
  const clock = tree.get(bench.clockOf(handle) ?? '');
  const held = clock?.consumers.find(({ provider, con_id }) => (provider ? clock.name : con_id) === handle);
  if (!held) return true;
  if (step.verb === 'clk_put') return held.prepare_count + held.exclusive_count === 0 && !listens();
  const { prepare = 0, enable = 0, exclusive = 0 } = COUNTED[step.verb] ?? {};
  const enabled = held.enable_count + enable;
  return enabled >= 0 && held.prepare_count + prepare >= enabled && held.exclusive_count + exclusive >= 0;
}
