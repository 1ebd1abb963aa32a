/** A check with what was found in place of what is wanted. */
import { RESOURCES } from '../../../suites/board/conduct.ts';
import { FAULTS } from '../language/checks.ts';
import { type Facts, fieldValue } from '../language/fields.ts';
import type { Check, ExpectCheck, Fault } from '../language/syntax.ts';
import { faultOf, type Observation } from './player.ts';

/** The value of a field that the driver cannot give. */
export const UNKNOWN = 'unknown';

export function faultsIn({ messages }: Pick<Observation, 'messages'>): Fault[] {
  return FAULTS.filter((fault) => messages.some((message) => faultOf(message) === fault));
}

export function foundFields(check: ExpectCheck, facts: Facts | undefined): ExpectCheck {
  const fields = check.fields.map(
    ({ field }) => ({ field, comparison: '=', value: fieldValue(field, facts) ?? UNKNOWN }) as const,
  );
  return { ...check, fields };
}

export function foundList(check: Exclude<Check, ExpectCheck>, observation: Observation): Check {
  const { writes = [], waits = [], bugs = [], keeps = {} } = observation.activity ?? {};
  switch (check.kind) {
    case 'events':
      return { ...check, list: observation.events };
    case 'faults':
      return { ...check, list: faultsIn(observation) };
    case 'bugs':
      return { ...check, list: bugs };
    case 'keeps': {
      const asked = check.list.map(({ resource }) => resource);
      const counted = asked.length > 0 ? asked : RESOURCES.filter((resource) => keeps[resource]);
      return { ...check, list: counted.map((resource) => ({ resource, count: keeps[resource] ?? 0 })) };
    }
    case 'delay':
    case 'timeout':
      return { ...check, comparison: '=', ns: observation.activity?.[check.kind] ?? 0 };
    case 'waits':
      return { ...check, list: waits };
    case 'sends':
      return { ...check, list: observation.activity?.messages ?? [] };
    case 'writes':
      return { ...check, list: writes.map(({ address, value }) => ({ address, value })) };
    case 'writes_to':
      return { ...check, list: writes.filter(({ address }) => address === check.address).map(({ value }) => value) };
  }
}
