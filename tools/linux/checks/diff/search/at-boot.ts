/** Boots both sides again in another world: with a clock left running, a call that fails, or a wait that times out. */
import { InputError } from '../../../../../framework/input/input-error.ts';
import type { RegisterValue } from '../../../../../suites/board/start.ts';
import type { Command } from '../../../agent/commands.ts';
import { type AgentEvent, eventsOf } from '../../../agent/events.ts';
import { type Trace, traceOf } from '../../../agent/outcome.ts';
import type { RunningBoard } from '../../../board/running-board.ts';
import { bootOnce, type World } from '../../../board/start/boot-once.ts';
import { bootInWorld, callsNotFailed } from '../../../board/start/in-world.ts';
import { commandsOf } from '../../scenario/batch.ts';
import { pollsIn, stallAt } from '../../stalls.ts';
import type { Labs } from '../compare-board.ts';
import { compareBoots } from '../compare-boots.ts';
import type { Samples } from '../exercises.ts';
import type { Finding, Sides } from '../finding.ts';
import { SIDES, type Side } from '../proof/proof.ts';
import { findingIn } from './compare-world.ts';
import { type Aim, type Hunt, nearestFirst } from './hunt.ts';

export interface BootSearch {
  readonly hunt: Hunt;
  readonly labs: Labs;
  readonly samples: Samples;
  /** The boards of a finding are added, for the caller to close. */
  readonly booted: RunningBoard[];
}

/** Between them, these have each bit set, and most fields at a value that is neither none nor all. */
const PATTERNS = [0xffffffff, 0x55555555, 0xaaaaaaaa];
const [MOST_REGISTERS, MOST_GROUPS, MOST_POLLS] = [4, 3, 3];

/** Registers that are read together, for one reason. */
interface Group {
  readonly addresses: readonly number[];
  readonly aim: Aim;
}

async function bootWith({ hunt, labs }: BootSearch, side: Side, first: readonly Command[]): Promise<Trace> {
  const { kernel, boot } = hunt.sides[side];
  const { agent } = await bootOnce(
    kernel,
    { ...boot.plan, more: [...(boot.plan.more ?? []), ...first] },
    labs[side].site,
  );
  await agent.close();
  return agent.booted;
}

/** Undefined if what a driver has left behind cannot even be listed. */
async function bootBoth({ hunt, labs }: BootSearch, world: World): Promise<Sides | undefined> {
  const boots = await Promise.allSettled(SIDES.map((side) => bootInWorld(hunt.sides[side], world, labs[side].site)));
  const [before, after] = boots.map((one) => (one.status === 'fulfilled' ? one.value : undefined));
  if (before && after) return { before, after };
  await Promise.all([before?.close(), after?.close()]);
  for (const one of boots) if (one.status === 'rejected' && !(one.reason instanceof InputError)) throw one.reason;
  return undefined;
}

/** What a driver notes at its probe may show only when the clock is used. */
async function compareUse({ hunt, samples }: BootSearch, sides: Sides, clocks: readonly string[]): Promise<Finding[]> {
  for (const subject of clocks.filter((name) => !hunt.plain.some((one) => one.subject === name)))
    for (const sample of samples.get(subject) ?? []) {
      const finding = hunt.mayTry('trials') && (await findingIn(sides, { ...sample, subject }));
      if (finding) return [finding];
    }
  return [];
}

async function tryWorld(search: BootSearch, world: World, aim: Aim, clocks: readonly string[] = []): Promise<void> {
  const { hunt } = search;
  const sides = !hunt.isDone(aim) && hunt.mayTry('boots') && (await bootBoth(search, world));
  if (!sides) return;
  const both = [sides.before, sides.after];
  search.booted.push(...both);
  const isUsual = (finding: Finding): boolean =>
    finding.differences.every(({ what }) =>
      hunt.plain.some((one) => one.subject === finding.subject && one.differences.some((known) => known.what === what)),
    );
  // A call that only one side makes has failed only there.
  const isFair = both.every((board) => callsNotFailed(board).length === 0);
  const atBoot = isFair ? (await compareBoots(sides)).filter((finding) => !isUsual(finding)) : [];
  const findings = atBoot.length > 0 || hunt.hasDiffered ? atBoot : await compareUse(search, sides, clocks);
  if (!(await hunt.keep(findings, aim))) await Promise.all(search.booted.splice(-2).map((board) => board.close()));
}

/** Those that the changed code reads, and those that one side reads more often than the other. */
function groupsIn({ focus }: Hunt, traces: Readonly<Record<Side, Trace>>): Group[] {
  const [old, now] = [eventsOf(traces.before, 'consulted'), eventsOf(traces.after, 'consulted')];
  focus.learn(now);
  const surplus = new Map<number, number>();
  const count = (reads: readonly AgentEvent<'consulted'>[], by: number): void => {
    for (const { address } of reads) surplus.set(address, (surplus.get(address) ?? 0) + by);
  };
  count(now, 1);
  count(old, -1);
  const disputed = [...surplus].flatMap(([address, more]) => (more === 0 ? [] : [address]));
  const near = now.flatMap(({ address, stack }) => {
    const nearness = focus.nearnessOf(stack);
    return nearness ? [{ address, near: nearness }] : [];
  });
  // Each place in the code reads a register of every clock in turn, and the first clock's will do.
  const firsts = nearestFirst(
    [...new Map(near.toReversed().map((read) => [read.near.route, read])).values()].reverse(),
  );
  const names = [...new Set(firsts.map((read) => read.near.name))];
  const groups = names.map((name): Group => {
    const own = firsts.filter((read) => read.near.name === name);
    const addresses = own.map(({ address }) => address);
    const likeliest = [...addresses.filter((one) => disputed.includes(one)), ...addresses];
    return { addresses: [...new Set(likeliest)].slice(0, MOST_REGISTERS), aim: own[0]?.near ?? { name, line: 0 } };
  });
  const rest = disputed.filter((address) => !near.some((read) => read.address === address)).slice(0, MOST_REGISTERS);
  return [
    ...groups.slice(0, MOST_GROUPS),
    ...(rest.length > 0 ? [{ addresses: rest, aim: { name: '', line: 0 } }] : []),
  ];
}

/** The clocks whose drivers read any of the registers, by their own ops. */
async function clocksReading({ agent, clocks }: RunningBoard, addresses: readonly number[]): Promise<string[]> {
  const asked = clocks.flatMap((clock) =>
    (['is_enabled', 'get_parent', 'recalc_rate'] as const).flatMap((op) =>
      clock.ops.has(op) ? [['op', clock, op] as const] : [],
    ),
  );
  const outcomes = await agent.tryEach(asked, [['trace_reads']]);
  const reading = asked.filter((_, at) => outcomes[at]?.reads.some((address) => addresses.includes(address)));
  return [...new Set(reading.map(([, { name }]) => name))].slice(0, 2);
}

/** What the registers hold once their clocks are running, as a boot loader would have left them. */
async function whenRunning(
  { hunt, samples }: BootSearch,
  clocks: readonly string[],
  { addresses }: Group,
): Promise<RegisterValue[]> {
  const { after } = hunt.sides;
  const steps = clocks.flatMap((name) => samples.get(name)?.find(({ isRunning }) => isRunning)?.steps ?? []);
  const peeks = addresses.map((address) => ['peek', address] as const);
  const [[, now], was] = await Promise.all([
    after.agent.tryThenAsk(commandsOf(after, steps), peeks),
    after.agent.askEach(peeks),
  ]);
  const values = addresses.flatMap((address, at) => {
    const outcome = now[at];
    return outcome && !outcome.death ? [{ address, value: outcome.answer, isChanged: outcome.answer !== was[at] }] : [];
  });
  return values.some(({ isChanged }) => isChanged) ? values.map(({ address, value }) => ({ address, value })) : [];
}

async function tryBootLoaders(search: BootSearch, groups: readonly Group[]): Promise<void> {
  const { hunt } = search;
  for (const group of groups) {
    const { addresses, aim } = group;
    if (hunt.hasDiffered && !hunt.lacksLines(aim.name)) continue;
    const clocks = await clocksReading(hunt.sides.after, addresses);
    const filled = PATTERNS.map((value) => addresses.map((address) => ({ address, value })));
    const singles = addresses.length > 1 && hunt.lacksLines(aim.name) ? (filled[0] ?? []).map((one) => [one]) : [];
    for (const registers of [await whenRunning(search, clocks, group), ...filled, ...singles])
      if (registers.length > 0) await tryWorld(search, { registers }, aim, clocks);
  }
}

async function tryTimeouts(search: BootSearch, trace: Trace): Promise<void> {
  const { hunt } = search;
  const replay = async (first: readonly Command[]) =>
    hunt.mayTry('boots') ? bootWith(search, 'after', first) : traceOf([]);
  const polls = pollsIn(trace).flatMap((poll) => {
    const near = hunt.focus.nearnessOf(poll.stack);
    return near && hunt.isNew('timeout at boot', near.route) ? [{ poll, near }] : [];
  });
  const likeliest = nearestFirst(polls).sort((a, b) => Number('wait' in b.poll) - Number('wait' in a.poll));
  for (const { poll, near } of likeliest.slice(0, MOST_POLLS)) {
    const stall = hunt.isDone(near) ? undefined : await stallAt(poll, replay);
    if (stall) await tryWorld(search, { stuckBits: [stall.stuck] }, near);
  }
}

async function tryFailures(search: BootSearch, calls: ReturnType<Hunt['callsIn']>): Promise<void> {
  for (const { call, near, turn } of calls)
    if (search.hunt.isNew('boot', call.callee, near.route, turn))
      await tryWorld(search, { failingCalls: [call] }, near);
}

/** The calls that are nearest to the change go before everything else, and the rest take what is left of the budget. */
const FIRST_CALLS = 6;

export async function searchAtBoot(search: BootSearch): Promise<void> {
  const { hunt } = search;
  if (!hunt.mayTry('boots')) return;
  const [before, after] = await Promise.all([
    bootWith(search, 'before', [['trace_calls']]),
    bootWith(search, 'after', [hunt.focus.tracingOn(hunt.sides.after)]),
  ]);
  const calls = nearestFirst(hunt.callsIn(after));
  await tryFailures(search, calls.slice(0, FIRST_CALLS));
  await tryBootLoaders(search, groupsIn(hunt, { before, after }));
  await tryTimeouts(search, after);
  await tryFailures(search, calls.slice(FIRST_CALLS));
}
