/** Who keeps a clock running, and what the sweep of unused clocks stopped. */
import { CLK_IGNORE_UNUSED, CLK_IS_CRITICAL, type ClockSnapshot } from '../../../framework/clk/index.ts';
import type { CallRecord } from './call-record.ts';
import { pathToRoot } from './tree.ts';
import { consumerWords, listed } from './words.ts';

/** Those who have enabled `clock` or a clock below it. */
function enablers(clock: ClockSnapshot): string[] {
  if (clock.enable_count === 0) return [];
  const { name, consumers, flags, children } = clock;
  return [
    ...consumers.filter(({ enable_count }) => enable_count > 0).map((consumer) => consumerWords(name, consumer)),
    ...(flags & CLK_IS_CRITICAL ? [`${name}'s IS_CRITICAL flag`] : []),
    ...children.flatMap(enablers),
  ];
}

function staysOn(clock: ClockSnapshot): string {
  return `${clock.name} stays on, held by ${listed(enablers(clock)) || 'a count that no handle answers for'}`;
}

function describeUnused({ events, after }: CallRecord): string[] {
  const borrowed = new Set<string>();
  const running = new Set<string>();
  const swept: string[] = [];
  for (const event of events) {
    if (event.point === 'clk_enable') for (const set of [borrowed, running]) set.add(event.clock);
    if (event.point === 'clk_disable' && !running.delete(event.clock)) swept.push(event.clock);
  }
  const idle = [...after.values()].filter(({ enable_count }) => enable_count === 0);
  const ignored = new Set(idle.filter(({ flags }) => flags & CLK_IGNORE_UNUSED).map(({ name }) => name));
  const ends = [...after.values()].filter(
    (clock) => clock.enable_count > 0 && clock.children.every((child) => child.enable_count === 0),
  );
  return [
    ...swept.map((name) => `the sweep turned off ${name}: it was running, and nobody had enabled it`),
    ...(borrowed.size > 0
      ? [`the sweep started and stopped ${listed([...borrowed])}, to reach a clock with OPS_PARENT_ENABLE`]
      : []),
    ...(swept.length + borrowed.size === 0 ? ['the sweep turned nothing off'] : []),
    ...[...ignored].map((name) =>
      borrowed.has(name)
        ? `${name} is now off, DESPITE its IGNORE_UNUSED flag`
        : `${name} is left alone: it has IGNORE_UNUSED`,
    ),
    ...ends.map(staysOn),
  ];
}

export function describeHolds(record: CallRecord): string[] {
  if (record.api === 'clk_disable_unused') return describeUnused(record);
  if (!record.api.startsWith('clk_disable')) return [];
  const firstLeftOn = pathToRoot(record.after, record.target).find(({ enable_count }) => enable_count > 0);
  return firstLeftOn ? [staysOn(firstLeftOn)] : [];
}
