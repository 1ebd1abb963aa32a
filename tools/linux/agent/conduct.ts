/** What drivers did with locks, memory, references and time, read from the agent's events. */
import { BUGS, type Bug, type Conduct, type Resource } from '../../../suites/board/conduct.ts';
import type { Symbolizer } from '../machine/symbolize.ts';
import { isFramework } from '../tree/framework.ts';
import type { AgentEvent, Stack } from './events.ts';
import type { Trace } from './outcome.ts';
import { describeFrame, framesInTree } from './places.ts';

export type Held = AgentEvent<'kept' | 'abandoned' | 'left'>;

const isHeld = (event: AgentEvent): event is Held =>
  event.kind === 'kept' || event.kind === 'abandoned' || event.kind === 'left';

export const heldIn = ({ events }: Pick<Trace, 'events'>): Held[] => events.filter(isHeld);

/** Each with the clock whose op was under way. */
export function bugsIn(
  { events }: Pick<Trace, 'events'>,
  kinds: readonly Bug[],
): (AgentEvent<'bug'> & { clock?: string })[] {
  const [ops, bugs]: [string[], ReturnType<typeof bugsIn>] = [[], []];
  for (const event of events) {
    if (event.kind === 'op' || event.kind === 'direct_op') ops.push(event.clock);
    else if (event.kind === 'op_done') ops.pop();
    else if (event.kind === 'bug' && kinds.includes(event.bug)) bugs.push({ ...event, clock: ops.at(-1) });
  }
  return bugs;
}

/** A timeout is measured and not asked for, so its last digits are the simulation's. */
const roughly = (ns: number): number => Number(ns.toPrecision(2));

export function conductOf({ events }: Pick<Trace, 'events'>): Conduct {
  const [bugs, keeps]: [Bug[], { [Kind in Resource]?: number }] = [[], {}];
  let [delay, timeout] = [0, 0];
  for (const event of events) {
    if (event.kind === 'bug') bugs.push(event.bug);
    else if (event.kind === 'delayed') delay += event.ns;
    else if (event.kind === 'timed_out') timeout += event.ns;
    else if (isHeld(event)) {
      keeps[event.resource] = (keeps[event.resource] ?? 0) + event.count;
      if (keeps[event.resource] === 0) delete keeps[event.resource];
    }
  }
  return {
    bugs: bugs.length > 0 ? BUGS.filter((bug) => bugs.includes(bug)) : bugs,
    keeps,
    delay,
    timeout: timeout && roughly(timeout),
  };
}

export const KEPT_NOUNS: Readonly<Record<Resource, string>> = {
  clock: 'clocks left registered',
  provider: 'providers left registered',
  mapping: 'mappings kept',
  count: 'prepare and enable counts kept',
  clk: 'struct clk handles kept',
  memory: 'allocations kept',
  node: 'node references kept',
  pm_usage: 'runtime PM usage kept',
  pm_enable: 'pm_runtime_enable() calls not undone',
};

const BUG_WORDS: Readonly<Record<Bug, string>> = {
  lock_held: 'keeps the lock that it takes',
  sleeps_in_atomic: 'may sleep with a spinlock held',
  deadlock: 'takes a lock that it holds',
  lock_order: 'takes two locks in both orders',
  bad_unlock: 'releases a lock that it does not hold',
  out_of_bounds: 'goes out of bounds',
  counted_by: 'fills a clk_hw_onecell_data before it sets its num, for the provider',
  use_after_free: 'uses freed memory',
  double_free: 'frees memory twice',
  bad_shift: 'shifts by more than the width of the type',
};

/** As `placeOf`, but the framework is named only if no driver's code led there. */
export function driverPlaceOf(symbols: Pick<Symbolizer, 'frames'>, stack: Stack): string {
  const frames = framesInTree(symbols, stack);
  const frame = frames.find(({ file = '' }) => !isFramework(file)) ?? frames[0];
  return frame ? ` at ${describeFrame(frame)}` : '';
}

/** It follows the name of a driver or a call. */
export const describeBug = (symbols: Pick<Symbolizer, 'frames'>, { bug, stack }: AgentEvent<'bug'>): string =>
  `${BUG_WORDS[bug]}${driverPlaceOf(symbols, stack)}`;
