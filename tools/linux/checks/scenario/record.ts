/** Fills in a case's checks with what its board does. */
import { isInexact } from '../../../scenario/language/numbers.ts';
import type { Value } from '../../../scenario/language/syntax.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { clockCalled } from './commands.ts';
import type { BoardField } from './fields.ts';
import { faultsIn, type Observation, observe } from './observe.ts';
import type { BoardStep, Check } from './syntax.ts';

/** A scenario cannot spell a rate above 2^53, and should not hold on to one: it is a driver's garbage. */
const canBeWritten = (value: Value): boolean => value !== 'unknown' && !(typeof value === 'number' && isInexact(value));

/** A check of these fields, whose values are yet to be found. */
export function expecting(clock: string, fields: readonly BoardField[]): Check {
  return { kind: 'expect', clock, fields: fields.map((field) => ({ field, comparison: '=', value: 0 })) };
}

function recorded({ step, result, outcome, found }: Observation): BoardStep {
  const faults = faultsIn(outcome);
  const checks = found.flatMap((check): Check[] => {
    if (check.kind !== 'expect') return [check];
    const fields = check.fields.filter(({ value }) => canBeWritten(value));
    return fields.length > 0 ? [{ ...check, fields }] : [];
  });
  const listsFaults = checks.some(({ kind }) => kind === 'faults') || outcome.death !== undefined;
  const isSilent = result === 'none' && !['probe', 'of_clk_get', 'clk_get_parent'].includes(step.verb);
  return {
    ...step,
    result: isSilent || !canBeWritten(result) ? undefined : result,
    checks: faults.length > 0 && !listsFaults ? [{ kind: 'faults', list: faults }, ...checks] : checks,
  };
}

export interface Recording {
  /** As many as could be taken. */
  readonly steps: readonly BoardStep[];
  /** Why there are no more. */
  readonly cut?: string;
}

/** Gives the steps their results, and the checks that they already have their values. */
export async function fillIn(board: RunningBoard, steps: readonly BoardStep[]): Promise<Recording> {
  const { observations, stop } = await observe(board, steps);
  const death = observations.at(-1)?.outcome.death;
  const isLastLost = observations.at(-1)?.step === stop?.step || (death && death.kind !== 'crash');
  const cut =
    stop?.reason ?? (death && (death.kind === 'crash' ? 'the kernel has crashed' : 'the step does not return'));
  const taken = (isLastLost ? observations.slice(0, -1) : observations).map(recorded);
  return { steps: taken, cut: taken.length < steps.length ? cut : undefined };
}

/** The registers that a step writes, and each clock whose driver it calls. */
function usualChecks(board: RunningBoard, { step, events, outcome }: Observation): Check[] {
  const fields = new Map<string, Set<BoardField>>();
  for (const { kind, args } of events) {
    const clock = String(args[0]);
    const wanted: BoardField[] = /^set_(rate|parent)$/.test(kind)
      ? ['rate', 'parent']
      : /able$/.test(kind)
        ? ['enable', 'hw_enabled']
        : [];
    // The core tells every clock below of its new rate, which says nothing of their drivers.
    const isActive =
      clock === step.args[0] || outcome.writes.some(({ during }) => during?.clock === clockCalled(board, clock)?.name);
    if (wanted.length > 0 && isActive) fields.set(clock, new Set([...(fields.get(clock) ?? []), ...wanted]));
  }
  const mayWrite = outcome.writes.length > 0 || events.length > 0;
  return [
    ...(mayWrite && step.verb !== 'probe' ? [{ kind: 'writes', list: [] } as const] : []),
    ...[...fields].map(([clock, wanted]) => expecting(clock, [...wanted])),
  ];
}

/** A step that has no checks of its own is given the usual ones. */
export async function recordSteps(board: RunningBoard, steps: readonly BoardStep[]): Promise<Recording> {
  const { observations } = await observe(board, steps);
  const withChecks = steps.map((step, at) => {
    const observation = observations[at];
    return step.checks.length > 0 || !observation ? step : { ...step, checks: usualChecks(board, observation) };
  });
  return fillIn(board, withChecks);
}
