/** What differs between the two sides' observations of one step, and the checks that would tell them apart. */

import { printCheckValue } from '../../../scenario/language/checks.ts';
import { FIELDS } from '../../../scenario/language/fields.ts';
import { printAddress, printHex } from '../../../scenario/language/numbers.ts';
import { printResult } from '../../../scenario/language/print.ts';
import type { Check, Value } from '../../../scenario/language/syntax.ts';
import { messagesIn, type Write } from '../../agent/outcome.ts';
import { describeDeath, describeWarning, placeOf } from '../../agent/places.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { contrastBugs, contrastUse } from './compare-conduct.ts';
import { type Difference, type Sides, WAITS } from './finding.ts';
import { faultsIn, type Observation } from './observe.ts';

export interface Contrast {
  readonly differences: readonly Difference[];
  readonly checks: readonly Check[];
  readonly writers: readonly string[];
}

/** No clock is this fast. Such a number was read from beyond a table, and changes whenever code moves. */
const GARBAGE = 1e12;
const MOST_REGISTERS = 4;

function isSame(one: Value | undefined, other: Value | undefined): boolean {
  const isGarbage = (value: Value | undefined): boolean => typeof value === 'number' && Math.abs(value) > GARBAGE;
  return one === other || one === 'unknown' || other === 'unknown' || (isGarbage(one) && isGarbage(other));
}

function groupBy<Key>(
  writes: readonly Write[],
  keyOf: (write: Write) => Key,
  show: (write: Write) => string,
): Map<Key, string> {
  const groups = new Map<Key, string>();
  for (const write of writes) groups.set(keyOf(write), `${groups.get(keyOf(write)) ?? ''} ${show(write)}`.trim());
  return groups;
}

function differingKeys<Key>(before: Map<Key, string>, after: Map<Key, string>): Key[] {
  return [...new Set([...after.keys(), ...before.keys()])].filter((key) => before.get(key) !== after.get(key));
}

const showWrite = ({ address, value }: Write): string => `${printAddress(address)}=${printHex(value)}`;

function contrastWrites(before: readonly Write[], after: readonly Write[], heedsOrder: boolean): Contrast {
  const isAlike = (write: Write, at: number): boolean =>
    write.address === after[at]?.address && write.value === after[at]?.value;
  if (before.length === after.length && before.every(isAlike)) return { differences: [], checks: [], writers: [] };
  const [old, now] = [before, after].map((writes) =>
    groupBy(
      writes,
      ({ address }) => address,
      ({ value }) => printHex(value),
    ),
  ) as [Map<number, string>, Map<number, string>];
  const [oldBy, nowBy] = [before, after].map((writes) =>
    groupBy(writes, ({ during }) => during?.clock ?? '', showWrite),
  ) as [Map<string, string>, Map<string, string>];
  const addresses = differingKeys(old, now).slice(0, MOST_REGISTERS);
  const writers = differingKeys(oldBy, nowBy);
  if (addresses.length > 0) {
    return {
      differences: addresses.map((address) => ({
        what: `writes to ${printAddress(address)}`,
        before: old.get(address) ?? 'nothing',
        after: now.get(address) ?? 'nothing',
      })),
      checks: addresses.map((address) => ({ kind: 'writes_to', address, list: [] })),
      writers,
    };
  }
  if (!heedsOrder) return { differences: [], checks: [], writers: [] };
  const [was = '', is = ''] = [before, after].map((writes) => writes.map(showWrite).join(' '));
  return {
    differences: [{ what: 'order of writes', before: was, after: is }],
    checks: [{ kind: 'writes', list: [] }],
    writers,
  };
}

function contrastFields(before: Observation, after: Observation): Pick<Contrast, 'differences' | 'checks'> {
  const [differences, checks]: [Difference[], Check[]] = [[], []];
  for (const [index, now] of after.found.entries()) {
    const old = before.found[index];
    if (now.kind !== 'expect' || old?.kind !== 'expect') continue;
    const changed = now.fields.flatMap((field, at) =>
      isSame(old.fields[at]?.value, field.value) ? [] : [{ ...field, was: old.fields[at]?.value ?? '' }],
    );
    // The hardware's word adds nothing where the core's has changed with it.
    const fields = changed.filter(({ field }) => !changed.some((other) => field === `hw_${other.field}`));
    for (const { field, was, value } of fields) {
      const show = (one: Value): string => (typeof one === 'string' ? one : FIELDS[field].form.print(one));
      differences.push({
        what: now.clock === after.step.args[0] || after.step.verb === 'start' ? field : `${now.clock} ${field}`,
        before: show(was),
        after: show(value),
      });
    }
    if (fields.length > 0)
      checks.push({ ...now, fields: fields.map(({ field, comparison, value }) => ({ field, comparison, value })) });
  }
  return { differences, checks };
}

function contrastWaits(...sides: [before: Observation, after: Observation]): Contrast | undefined {
  const [before, after] = sides.map(({ found }) => {
    const waits = found.find(({ kind }) => kind === 'waits');
    return waits && printCheckValue(waits).replace('none', 'nothing');
  });
  if (before === undefined || after === undefined || before === after) return undefined;
  return { differences: [{ what: 'waits for', before, after }], checks: [WAITS], writers: [] };
}

function contrastMessages(before: Observation, after: Observation): Contrast | undefined {
  const [was = '', is = ''] = [before, after].map(({ outcome }) => messagesIn(outcome).join(' ') || 'nothing');
  if (was === is) return undefined;
  return {
    differences: [{ what: 'sends', before: was, after: is }],
    checks: [{ kind: 'sends', list: [] }],
    writers: [],
  };
}

function showResult(board: RunningBoard, { step, result, outcome }: Observation): string {
  const failedProvider =
    step.verb === 'probe' ? board.boot.failedProviders.find(({ node }) => node.path === step.args[0]) : undefined;
  return (
    failedProvider?.cause ??
    (outcome.death ? describeDeath(board.symbols, outcome.death) : printResult(step.verb, result))
  );
}

function showFaults({ symbols }: RunningBoard, { outcome: { warnings, divisions } }: Observation): string {
  const warning = warnings.slice(0, 1).map((one) => describeWarning(symbols, one));
  return (
    [...warning, ...divisions.slice(0, 1).map((stack) => `divides by zero${placeOf(symbols, stack)}`)].join('; ') ||
    'none'
  );
}

/** Undefined if nothing differs. Where in the source a fault lies is no difference: lines move. */
export function contrast(sides: Sides, before: Observation, after: Observation): Contrast | undefined {
  const result = isSame(before.result, after.result)
    ? []
    : [{ what: 'result', before: showResult(sides.before, before), after: showResult(sides.after, after) }];
  if (before.result === 'oops' || after.result === 'oops' || (result.length > 0 && after.step.verb === 'probe'))
    return result.length > 0 ? { differences: result, checks: [], writers: [] } : undefined;
  const faults =
    `${faultsIn(before.outcome)}` === `${faultsIn(after.outcome)}`
      ? []
      : [{ what: 'faults', before: showFaults(sides.before, before), after: showFaults(sides.after, after) }];
  const fields = contrastFields(before, after);
  // A driver may register its clocks in any order.
  const writes = contrastWrites(before.outcome.writes, after.outcome.writes, after.step.verb !== 'probe');
  const bugs = contrastBugs(sides, before.outcome, after.outcome);
  const noticed = [...result, ...faults, ...bugs.differences, ...fields.differences];
  if (noticed.length === 0) {
    const use = contrastUse(sides, before.outcome, after.outcome);
    const hardware =
      (writes.differences.length === 0 && (contrastMessages(before, after) ?? contrastWaits(before, after))) || writes;
    const differences = [...hardware.differences, ...use.differences];
    const checks = [...hardware.checks, ...use.checks];
    return differences.length > 0 ? { differences, checks, writers: writes.writers } : undefined;
  }
  // What a consumer would notice makes the shorter and the more lasting test, so registers come in only failing that.
  const differences = [...noticed, ...writes.differences.slice(0, 1)];
  const listed: Check[] = faults.length > 0 ? [{ kind: 'faults', list: [] }] : [];
  return {
    differences,
    checks: [...listed, ...bugs.checks, ...fields.checks],
    writers: writes.writers,
  };
}
