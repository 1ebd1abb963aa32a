/** How the drivers of the two sides differ in one step, other than in what the step is for. */

import { BUGS, isSameTimeout, RESOURCES, type Resource } from '../../../../suites/board/conduct.ts';
import { DURATION } from '../../../scenario/language/forms.ts';
import type { Check } from '../../../scenario/language/syntax.ts';
import { conductOf, describeBug, driverPlaceOf, heldIn, KEPT_NOUNS } from '../../agent/conduct.ts';
import { eventsOf } from '../../agent/events.ts';
import type { Trace } from '../../agent/outcome.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import type { Difference, Sides } from './finding.ts';

interface Told {
  readonly differences: readonly Difference[];
  readonly checks: readonly Check[];
}

const ALIKE: Told = { differences: [], checks: [] };

/** Takes the `what` of a difference. */
export const isBug = (what: string): boolean => BUGS.some((bug) => bug === what);

export function contrastBugs(sides: Sides, before: Trace, after: Trace): Told {
  const [old, now] = [eventsOf(before, 'bug'), eventsOf(after, 'bug')];
  if (old.length + now.length === 0) return ALIKE;
  const differences = BUGS.flatMap((bug): Difference[] => {
    const [was, is] = [old, now].map((bugs) => bugs.find((one) => one.bug === bug));
    if (Boolean(was) === Boolean(is)) return [];
    return [
      {
        what: bug,
        before: was ? describeBug(sides.before.symbols, was) : 'none',
        after: is ? describeBug(sides.after.symbols, is) : 'none',
      },
    ];
  });
  return differences.length > 0 ? { differences, checks: [{ kind: 'bugs', list: [] }] } : ALIKE;
}

/** How many of a resource were kept in each function, with a place in it. */
function keptByFunction({ symbols }: RunningBoard, trace: Trace, resource: Resource) {
  const held = heldIn(trace).filter((one) => one.resource === resource);
  symbols.frames(held.flatMap(({ stack }) => stack));
  const kept = new Map<string, { count: number; place: string }>();
  for (const { count, stack } of held) {
    const place = driverPlaceOf(symbols, stack);
    const name = place.replace(/.* in /, '');
    kept.set(name, { count: count + (kept.get(name)?.count ?? 0), place });
  }
  return kept;
}

function differenceIn(sides: Sides, before: Trace, after: Trace, resource: Resource): Difference {
  const [old, now] = [keptByFunction(sides.before, before, resource), keptByFunction(sides.after, after, resource)];
  const show = (own: typeof old, other: typeof old): string => {
    const total = [...own.values()].reduce((sum, { count }) => sum + count, 0);
    const [, more] = [...own].find(([name, { count }]) => count > (other.get(name)?.count ?? 0)) ?? [];
    return more?.place ? `${total} (taken${more.place})` : `${total}`;
  };
  return { what: KEPT_NOUNS[resource], before: show(old, now), after: show(now, old) };
}

/** What is kept, and the length of delays and timeouts. */
export function contrastUse(sides: Sides, before: Trace, after: Trace): Told {
  const [old, now] = [conductOf(before), conductOf(after)];
  const kept = RESOURCES.filter((resource) => old.keeps[resource] !== now.keeps[resource]);
  const times = [
    ...(old.delay === now.delay ? [] : ['delay' as const]),
    ...(isSameTimeout(old.timeout, now.timeout) ? [] : ['timeout' as const]),
  ];
  if (kept.length + times.length === 0) return ALIKE;
  const keeps: Check = { kind: 'keeps', list: kept.map((resource) => ({ resource, count: 0 })) };
  return {
    differences: [
      ...kept.map((resource) => differenceIn(sides, before, after, resource)),
      ...times.map((what) => ({ what, before: DURATION.print(old[what]), after: DURATION.print(now[what]) })),
    ],
    checks: [...(kept.length > 0 ? [keeps] : []), ...times.map((kind): Check => ({ kind, comparison: '=', ns: 0 }))],
  };
}
