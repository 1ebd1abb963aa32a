/** Questions that the known faults ask of a breach. */
import type { ClockSnapshot } from '../../../framework/clk/index.ts';
import { ULONG_MAX } from '../../../framework/kernel/integers.ts';
import { pathToRoot } from '../explain/tree.ts';
import type { EventKind } from '../language/events.ts';
import type { ClockStep } from '../language/syntax.ts';
import type { PlayedStep } from './law-checker.ts';

export type ClockTest = (clock: ClockStep) => boolean;

export const isDivider: ClockTest = ({ type, keys }) => type === 'divider' || keys.div_width !== undefined;

/** It has no say in its rate, and hands each request to its parent. */
export const isWire: ClockTest = (clock) =>
  clock.type === 'gate' || clock.type === 'passthrough' || (clock.type === 'mux' && marked('READ_ONLY')(clock));

export function ofType(wanted: ClockStep['type']): ClockTest {
  return ({ type }) => type === wanted;
}

/** Has this flag or mode. */
export function marked(word: string): ClockTest {
  return ({ keys: { flags = [], mode = [] } }) => flags.includes(word) || mode.includes(word);
}

function passes({ bench }: PlayedStep, name: string, tests: readonly ClockTest[]): boolean {
  const clock = bench.clocks.get(name);
  // A board's clocks are of no type that a test could ask for.
  return clock ? tests.every((test) => test(clock.step)) : bench.hasClock(name) && tests.length === 0;
}

/** Whether the clock called, or one that it can pass a request on to, passes all of `tests`. */
export function consults(turn: PlayedStep, ...tests: ClockTest[]): boolean {
  const reached = new Set([turn.target ?? '']);
  for (const name of reached) {
    const clock = turn.bench.clocks.get(name)?.step;
    if (clock && marked('SET_RATE_PARENT')(clock)) for (const parent of clock.keys.parents ?? []) reached.add(parent);
  }
  return [...reached].some((name) => passes(turn, name, tests));
}

/** Whether the kernel crashed in a clock that passes all of `tests`: while it was rounding, or else being set. */
export function crashesIn(turn: PlayedStep, ...tests: ClockTest[]): boolean {
  const lastSet = turn.events.findLast(({ kind }) => kind === 'set_rate' || kind === 'set_parent')?.args[0];
  return passes(turn, turn.requests.open.at(-1)?.clock ?? String(lastSet), tests);
}

/** Whether a clock that passes all of `tests` is among those of which the step's requests show `what`. */
export function wasAsked(turn: PlayedStep, what: 'offeredZero' | 'past32Bits', ...tests: ClockTest[]): boolean {
  return [...turn.requests[what]].some((name) => passes(turn, name, tests));
}

/** The clocks that had an event of this kind. */
function subjects({ events }: PlayedStep, kind: EventKind): string[] {
  return events.flatMap((event) => (event.kind === kind ? [String(event.args[0])] : []));
}

/** Whether a clock that passes all of `tests` was given a rate. */
export function programs(turn: PlayedStep, ...tests: ClockTest[]): boolean {
  return subjects(turn, 'set_rate').some((name) => passes(turn, name, tests));
}

/** Whether the step called one of these ops on a clock where `fail` had broken it. */
export function hitsFailing(turn: PlayedStep, ...ops: EventKind[]): boolean {
  return ops.some((op) =>
    subjects(turn, op).some((name) => {
      const last = turn.earlier.findLast(
        (step) => (step.verb === 'fail' || step.verb === 'heal') && step.args.join() === `${name},${op}`,
      );
      return last?.verb === 'fail';
    }),
  );
}

/** Whether a clock that passes all of `tests` got another parent, by being switched or by adoption. */
export function reparents(turn: PlayedStep, ...tests: ClockTest[]): boolean {
  const { before, after } = turn;
  return [...before.values()].some(
    ({ name, parent }) => parent !== after.get(name)?.parent && passes(turn, name, tests),
  );
}

/** The highest rate among the step's arguments. */
export function rateAsked({ step }: PlayedStep): number {
  return step.verb === 'clock' ? 0 : Math.max(0, ...step.args.filter((value) => typeof value === 'number'));
}

export function setsRange({ step }: PlayedStep): boolean {
  return /^clk_set_(rate_range|m(in|ax)_rate)$/.test(step.verb);
}

/** Whether the limits on some clock above `name` leave out every rate that its own allow. */
export function hasDisjointAncestor({ after }: PlayedStep, name: string | undefined): boolean {
  const [clock, ...above] = pathToRoot(after, name);
  const excludes = (other: ClockSnapshot) =>
    clock && (other.min_rate > clock.max_rate || other.max_rate < clock.min_rate);
  return above.some(excludes);
}

export function dividesByZero({ oops }: PlayedStep): boolean {
  return oops?.includes('division by zero') ?? false;
}

export function isRounding({ requests }: PlayedStep): boolean {
  return requests.open.length > 0;
}

/** Its parent's rate leaves a remainder, so that it matters whether it multiplies or divides first. */
export function dividesUnevenly({ after }: PlayedStep, { name, keys: { mult = 1, div = 1 } }: ClockStep): boolean {
  return mult > 1 && (pathToRoot(after, name)[1]?.rate ?? 0) % div !== 0;
}

/** The rate that the clock's `set_rate` was handed, or 0. */
export function rateGiven({ events }: PlayedStep, name: string): number {
  return Number(events.findLast(({ kind, args }) => kind === 'set_rate' && args[0] === name)?.args[1] ?? 0);
}

/** It was handed a rate that it does not run at, and divides by what it did before. */
export function keepsDivisor(turn: PlayedStep, name: string): boolean {
  const [was, now] = [turn.before, turn.after].map((tree) => {
    const [clock, parent] = pathToRoot(tree, name);
    return clock && parent && Math.round(parent.rate / clock.rate);
  });
  return rateGiven(turn, name) !== turn.after.get(name)?.rate && was === now;
}

export function hasRange({ after }: PlayedStep, name: string): boolean {
  const { min_rate = 0, max_rate = ULONG_MAX } = after.get(name) ?? {};
  return min_rate > 0 || max_rate < ULONG_MAX;
}
