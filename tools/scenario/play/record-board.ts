/** A board has hundreds of clocks, so a recording there fills in the checks that are written, or else a few. */
import { expecting, type FieldName } from '../language/fields.ts';
import { isInexact } from '../language/numbers.ts';
import { resultKind } from '../language/steps.ts';
import type { Check, Step, Value } from '../language/syntax.ts';
import type { Bench } from './bench.ts';
import { faultsIn, foundFields, foundList, UNKNOWN } from './found.ts';
import type { Observation } from './player.ts';

/** A scenario cannot spell a rate above 2^53, and should not hold on to one: it is a driver's garbage. */
const canBeWritten = (value: Value): boolean => value !== UNKNOWN && !(typeof value === 'number' && isInexact(value));

/** The registers that a step writes, and each clock whose driver it calls. */
export function usualChecks(step: Step, { events, activity }: Observation): Check[] {
  const writes = activity?.writes ?? [];
  const subject = step.verb === 'clock' ? step.name : step.args[0];
  const fields = new Map<string, Set<FieldName>>();
  for (const { kind, args } of events) {
    const clock = String(args[0]);
    const wanted: FieldName[] = /^set_(rate|parent)$/.test(kind)
      ? ['rate', 'parent']
      : /able$/.test(kind)
        ? ['enable', 'hw_enabled']
        : [];
    // The core tells every clock below of its new rate, which says nothing of their drivers.
    const isActive = clock === subject || writes.some((write) => write.clock === clock);
    if (wanted.length > 0 && isActive) fields.set(clock, new Set([...(fields.get(clock) ?? []), ...wanted]));
  }
  const mayWrite = writes.length > 0 || events.length > 0;
  return [
    ...(mayWrite && step.verb !== 'probe' ? [{ kind: 'writes', list: [] } as const] : []),
    ...(activity?.messages.length ? [{ kind: 'sends', list: [] } as const] : []),
    ...[...fields].map(([clock, wanted]) => expecting(clock, [...wanted])),
  ];
}

/** The step with its result, and with what was found in each of `asked`. */
export function filledIn(step: Step, asked: readonly Check[], observation: Observation, bench: Bench): Step {
  const checks = asked.flatMap((check): Check[] => {
    if (check.kind !== 'expect') return [foundList(check, observation)];
    const fields = foundFields(check, bench.factsFor(check)).fields.filter(({ value }) => canBeWritten(value));
    return fields.length > 0 ? [{ ...check, fields }] : [];
  });
  const faults = faultsIn(observation);
  const isListed = faults.length === 0 || checks.some(({ kind }) => kind === 'faults');
  const { result } = observation;
  return {
    ...step,
    result: resultKind(step.verb) === 'nothing' || !canBeWritten(result) ? undefined : result,
    ppm: undefined,
    checks: isListed ? checks : [{ kind: 'faults', list: faults }, ...checks],
  };
}
