/** What a call left different. */
import type { ClockSnapshot } from '../../../framework/clk/index.ts';
import { ULONG_MAX } from '../../../framework/kernel/integers.ts';
import { formatRate } from '../../io/format-rate.ts';
import type { CallRecord } from './call-record.ts';
import { movedBystanders } from './tree.ts';
import { consumerWords, indented, limitersAgainst, listed, rangeWords } from './words.ts';

function aspect<T>(title: string, read: (clock: ClockSnapshot) => T, show: (value: T) => string = String) {
  return (was: ClockSnapshot, now: ClockSnapshot) =>
    read(was) === read(now) ? '' : `${title} ${show(read(was))} -> ${show(read(now))}`;
}

const ASPECTS = [
  aspect('rate', ({ rate }) => rate, formatRate),
  aspect('parent', ({ parent }) => parent ?? 'none'),
  aspect(
    'minimum',
    ({ min_rate }) => min_rate,
    (min) => (min > 0 ? formatRate(min) : 'none'),
  ),
  aspect(
    'maximum',
    ({ max_rate }) => max_rate,
    (max) => (max < ULONG_MAX ? formatRate(max) : 'none'),
  ),
  aspect('prepare count', ({ prepare_count }) => prepare_count),
  aspect('enable count', ({ enable_count }) => enable_count),
  aspect('protect count', ({ protect_count }) => protect_count),
  aspect('accuracy in ppb', ({ accuracy }) => accuracy),
  aspect('phase', ({ phase }) => phase),
  aspect('duty cycle', ({ duty }) => `${duty.num}/${duty.den}`),
];

function differenceWords(was: ClockSnapshot, now: ClockSnapshot): string {
  return ASPECTS.map((compare) => compare(was, now))
    .filter(Boolean)
    .join(', ');
}

function arrivalWords({ name, parent, orphan, rate }: ClockSnapshot): string {
  if (parent === null && orphan) return `${name} is an orphan: its parent is not there, or its mux selects no input`;
  const place = parent === null ? 'is a root' : `hangs below ${orphan ? 'the orphan ' : ''}${parent}`;
  return `${name} ${place}, at ${formatRate(rate)}`;
}

function bystanderWords({ name, parent, consumers }: ClockSnapshot): string {
  const users = consumers.filter(({ provider }) => !provider).map((consumer) => consumerWords(name, consumer));
  return `; it follows ${parent}, and was not asked${users.length > 0 ? `; this hits ${listed(users)}` : ''}`;
}

function stateWarnings(now: ClockSnapshot, was: ClockSnapshot | undefined): string[] {
  const { name, rate, min_rate, max_rate } = now;
  if (was?.rate === rate && was.min_rate === min_rate && was.max_rate === max_rate) return [];
  if (min_rate > max_rate) return [`the limits on ${name} now cross, so that no rate can satisfy them`];
  const against = limitersAgainst(now, rate);
  if (against.length === 0) return [];
  return [
    `${name} is outside its range (${rangeWords(min_rate, max_rate)}), against the limit set by ${listed(against)}`,
  ];
}

/** A driver that fails, or rounds in one way and reads back in another, shows only here. */
function readBackMismatches({ events, after }: CallRecord): string[] {
  const told = new Map(events.flatMap((event) => (event.point === 'clk_set_rate' ? [[event.clock, event.rate]] : [])));
  return [...told].flatMap(([name, rate]) => {
    const actual = after.get(name)?.rate ?? rate;
    return actual === rate
      ? []
      : [`${name} was told to run at ${formatRate(rate)}, but reads back ${formatRate(actual)}`];
  });
}

function section(title: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [title, ...indented(lines)] : [];
}

export function describeChanges(record: CallRecord): string[] {
  const { before, after } = record;
  const moved = new Set(movedBystanders(before, after, record.target));
  const arrivals: string[] = [];
  const changes: string[] = [];
  const bystanders: string[] = [];
  for (const now of after.values()) {
    const was = before.get(now.name);
    const difference = was && differenceWords(was, now);
    if (!was) arrivals.push(arrivalWords(now));
    else if (moved.has(now)) {
      bystanders.push(`${now.name}: ${difference}${bystanderWords(now)}`);
    } else if (difference) changes.push(`${now.name}: ${difference}`);
  }
  for (const name of before.keys()) if (!after.has(name)) changes.push(`${name} is gone`);
  const notes = [
    ...readBackMismatches(record),
    ...[...after.values()].flatMap((now) => stateWarnings(now, before.get(now.name))),
  ];
  return [
    ...arrivals,
    ...section('changed:', changes),
    ...section('bystanders moved:', bystanders),
    ...notes.map((note) => `note: ${note}`),
  ];
}
