/**
 * Cuts a breach down to a few lines. fast-check would shrink the random numbers behind it, and dropping one clock
 * there shifts what every later number picks; so this works on the steps themselves.
 */
import type { ClockKeys, Step } from '../language/syntax.ts';
import { type Breach, withLawChecker } from './law-checker.ts';

export function stepsOf({ turn }: Breach): Step[] {
  return [...turn.earlier, turn.step];
}

/** `steps` without some of them, and without the clocks that this would leave with no parent. */
function cutOut(steps: readonly Step[], start: number, count: number): Step[] {
  const gone = new Set<string>();
  return steps.filter((step, index) => {
    const isCut = index >= start && index < start + count;
    if (step.verb !== 'clock') return !isCut;
    const { parents = [] } = step.keys;
    if (isCut || (parents.length > 0 && parents.every((parent) => gone.has(parent)))) gone.add(step.name);
    return !gone.has(step.name);
  });
}

/** A first guess that spares a large tree most of the search: only the clocks that the last step touched, and what feeds them. */
function nearTheBreach(breach: Breach): Step[] {
  const { target, events, bench } = breach.turn;
  const needed = new Set([
    target,
    breach.clock,
    ...events.filter(({ kind }) => kind !== 'set_rate').map(({ args }) => args[0]),
  ]);
  for (const name of needed)
    for (const parent of bench.clocks.get(String(name))?.step.keys.parents ?? []) needed.add(parent);
  return stepsOf(breach).filter((step) => step.verb !== 'clock' || needed.has(step.name));
}

/** Halves first, single steps last. */
function* withoutSteps(steps: readonly Step[]): Generator<Step[]> {
  for (let size = steps.length >> 1; size >= 1; size >>= 1) {
    for (let start = 0; start < steps.length; start += size) yield cutOut(steps, start, size);
  }
}

/** How many inputs name no clock, or the same one as another input. Each makes a case harder to read. */
function oddInputs(steps: readonly Step[]): number {
  const clocks = steps.filter((step) => step.verb === 'clock');
  const names = new Set(clocks.map(({ name }) => name));
  const inputs = clocks.map(({ keys: { parents = [] } }) => parents);
  return inputs.flatMap((parents) => parents.filter((name, index) => !names.has(name) || parents.indexOf(name) < index))
    .length;
}

/** `steps` without the one at `index`, and with `to` wherever they name `from`. */
function merged(steps: readonly Step[], index: number, from: string, to: string): Step[] {
  const rename = <T>(word: T) => (word === from ? to : word);
  return steps.toSpliced(index, 1).flatMap((step): Step[] => {
    if (step.verb !== 'clock') return [{ ...step, args: step.args.map(rename), spelling: undefined }];
    const parents = step.keys.parents?.map(rename);
    return [{ ...step, keys: { ...step.keys, parents } }];
  });
}

function* withoutConsumers(steps: readonly Step[]): Generator<Step[]> {
  for (const [index, step] of steps.entries()) {
    if (step.verb === 'clk_get') yield merged(steps, index, String(step.args[0]), String(step.args[1]));
  }
}

function* withoutStages(steps: readonly Step[]): Generator<Step[]> {
  for (const [index, step] of steps.entries()) {
    if (step.verb === 'clock')
      for (const parent of step.keys.parents ?? []) yield merged(steps, index, step.name, parent);
  }
}

function* plainerKeys(keys: ClockKeys): Generator<ClockKeys> {
  for (const list of ['flags', 'mode'] as const) {
    for (const word of keys[list] ?? []) yield { ...keys, [list]: keys[list]?.filter((other) => other !== word) };
  }
  for (const key of ['on', 'op', 'table', 'min', 'max', 'step', 'mult', 'div', 'reg'] as const) {
    if (keys[key] !== undefined) yield { ...keys, [key]: undefined };
  }
}

function* withPlainerClocks(steps: readonly Step[]): Generator<Step[]> {
  for (const [index, step] of steps.entries()) {
    if (step.verb !== 'clock') continue;
    for (const keys of plainerKeys(step.keys)) yield steps.with(index, { ...step, keys });
  }
}

/** Parents first, unless the breach needs an orphan. */
function* inOrder(steps: readonly Step[]): Generator<Step[]> {
  for (const [index, step] of steps.entries()) {
    if (step.verb !== 'clock') continue;
    const child = steps.findIndex((other) => other.verb === 'clock' && other.keys.parents?.includes(step.name));
    if (child >= 0 && child < index) yield steps.toSpliced(index, 1).toSpliced(child, 0, step);
  }
}

/** `isSame` says whether a breach is still the one at hand. With `keepClocks` no clock is altered or bypassed. */
export function shrink(breach: Breach, isSame: (other: Breach) => boolean, keepClocks: boolean): Breach {
  const passes = [withoutSteps, withoutConsumers, ...(keepClocks ? [] : [withoutStages, withPlainerClocks, inOrder])];
  const replay = (steps: readonly Step[], source: Breach) => {
    // Judging a step looks at the whole tree, and those before the first change have been judged already.
    const changed = steps.findIndex((step, index) => step !== source.turn.earlier[index]);
    if (changed < 0) return undefined;
    return withLawChecker(
      steps.slice(0, changed),
      (checker) => checker.play(steps.slice(changed)).find(isSame),
      breach.turn.bench.board,
    );
  };
  const smaller = (current: Breach) => {
    const steps = stepsOf(current);
    const hasTarget = (some: readonly Step[]) =>
      some.some((step) => step.verb === 'clock' && step.name === current.turn.target);
    // In a deep tree most cuts take the clock that was called with them, and are not worth a replay.
    const isWorthTrying = (candidate: readonly Step[]) =>
      keepClocks ? hasTarget(candidate) || !hasTarget(steps) : oddInputs(candidate) <= oddInputs(steps);
    for (const pass of passes) {
      for (const candidate of pass(steps)) {
        if (!isWorthTrying(candidate)) continue;
        const found = replay(candidate, current);
        if (found) return found;
      }
    }
    return undefined;
  };
  let smallest = (keepClocks && replay(nearTheBreach(breach), breach)) || breach;
  for (let next: Breach | undefined = smallest; next; next = smaller(next)) smallest = next;
  return smallest;
}
