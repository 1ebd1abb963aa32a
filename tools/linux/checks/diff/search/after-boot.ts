/** Changes the world under a running board: a call fails, a wait times out, a register or a crystal is different. */
import type { Command } from '../../../agent/commands.ts';
import { eventsOf } from '../../../agent/events.ts';
import { answerOr, eventsInOpsOf, type Outcome, type Trace, traceOf } from '../../../agent/outcome.ts';
import { wordFor } from '../../../board/words.ts';
import { commandsOf, type TrialStep } from '../../scenario/batch.ts';
import { pollsIn, stallAt } from '../../stalls.ts';
import type { Exercise, Samples } from '../exercises.ts';
import { type Finding, stepOf } from '../finding.ts';
import { contrastsOf, findingIn } from './compare-world.ts';
import type { Nearness } from './focus.ts';
import { type Aim, type Hunt, nearestFirst } from './hunt.ts';

export interface Sequence extends Exercise {
  readonly subject: string;
}

/** Steps that change the world, to be put in before the step `at`. */
interface Change {
  readonly kind: Finding['kind'];
  readonly at: number;
  readonly steps: readonly TrialStep[];
  readonly aim?: Aim;
}

export interface Traced {
  /** One for each step. */
  readonly outcomes: readonly Outcome[];
  readonly arcs: readonly number[];
  /** How it runs the changed code. None if it does not. */
  readonly features: readonly string[];
}

const MOST_CLOCKS = 12;
const ALL_ONES = 0xffffffff;
const MOST_REGISTERS = 4;

function featuresOf({ focus }: Hunt, outcomes: readonly Pick<Trace, 'events'>[], arcs: readonly number[]): string[] {
  const events = outcomes.flatMap((one) => [...eventsOf(one, 'called'), ...eventsOf(one, 'consulted')]);
  focus.learn(events);
  const stacks = new Map(events.map(({ stack }) => [stack.join(), stack]));
  return [...arcs.map(String), ...[...stacks.values()].flatMap((stack) => focus.nearnessOf(stack)?.route ?? [])];
}

export async function trace(hunt: Hunt, steps: readonly TrialStep[]): Promise<Traced> {
  const { after } = hunt.sides;
  const asking = hunt.focus.arcs;
  const [[, , ...outcomes], [asked]] = await after.agent.tryThenAsk(
    [hunt.focus.tracingOn(after), asking, ...commandsOf(after, steps)],
    [asking],
  );
  const arcs = answerOr(asked, []);
  return { outcomes, arcs, features: featuresOf(hunt, outcomes, arcs) };
}

/** The few clocks that, between them, take the changed code every way that any clock does. One run tells of them all. */
export async function clocksOfNote(hunt: Hunt, samples: Samples): Promise<string[]> {
  const { after } = hunt.sides;
  const { arcs } = hunt.focus;
  const plans = after.clocks.map(({ name }) => {
    const steps = samples.get(name)?.flatMap((sample) => sample.steps) ?? [];
    return { name, commands: [...commandsOf(after, steps), arcs] };
  });
  const all = await after.agent.tryEach(
    plans.flatMap(({ commands }) => commands),
    [hunt.focus.tracingOn(after), arcs],
  );
  hunt.focus.learn(all.flatMap((one) => [...eventsOf(one, 'called'), ...eventsOf(one, 'consulted')]));
  const left = plans.map(({ name, commands }) => {
    const outcomes = all.splice(0, commands.length);
    const taken = outcomes.flatMap((one, at) => (commands[at] === arcs ? (answerOr(one, []) as number[]) : []));
    // A clock far below shows the same only by way of its ancestors, and makes a longer story.
    const isOwn =
      featuresOf(
        hunt,
        outcomes.map((one) => eventsInOpsOf(name, one)),
        [],
      ).length > 0;
    return { name, features: new Set(featuresOf(hunt, outcomes, taken)), isOwn };
  });
  const [chosen, seen]: [string[], Set<string>] = [[], new Set()];
  let checked = 0;
  for (const { name, features } of left.sort((a, b) => Number(b.isOwn) - Number(a.isOwn))) {
    if ([...features].every((one) => seen.has(one))) continue;
    if (chosen.length === MOST_CLOCKS || checked++ === 2 * MOST_CLOCKS || !hunt.mayTry('trials')) break;
    // In that one run it may have owed them to the clocks before it.
    const alone = await Promise.all((samples.get(name) ?? []).map(({ steps }) => trace(hunt, steps)));
    const own = alone.flatMap((one) => one.features);
    if (own.some((one) => !seen.has(one))) chosen.push(name);
    for (const one of own) seen.add(one);
  }
  return chosen;
}

function failures(hunt: Hunt, { steps }: Sequence, { outcomes, arcs }: Traced): (Change & { near: Nearness })[] {
  return outcomes.flatMap((outcome, at) =>
    hunt.callsIn(outcome).flatMap(({ call: { callee, caller, nth }, near, turn }) => {
      if (!hunt.isNew(steps[at]?.verb, callee, near.route, turn, arcs)) return [];
      const failing = stepOf('fail_call', [callee, caller, ...(nth ? [nth] : [])]);
      return [{ kind: 'failure' as const, at, steps: [failing], aim: near, near }];
    }),
  );
}

async function* timeouts(hunt: Hunt, { steps }: Sequence, { outcomes, arcs }: Traced): AsyncGenerator<Change> {
  const { after } = hunt.sides;
  const commands = commandsOf(after, steps);
  for (const [at, command] of commands.entries()) {
    async function replay(first: readonly Command[]) {
      const ran = hunt.mayTry('trials') ? await after.agent.try([...commands.slice(0, at), ...first, command]) : [];
      return ran.at(-1) ?? traceOf([]);
    }
    for (const poll of pollsIn(outcomes[at] ?? traceOf([]))) {
      const near = hunt.focus.nearnessOf(poll.stack);
      if (!near || !hunt.isNew('timeout', steps[at]?.verb, near.route, arcs)) continue;
      const { stuck } = (await stallAt(poll, replay)) ?? {};
      if (stuck)
        yield {
          kind: 'timeout',
          at,
          steps: [stepOf('stick_bits', [stuck.address, stuck.bits, stuck.value])],
          aim: near,
        };
    }
  }
}

/** The registers that the changed code reads, with every bit set, and with none. */
function otherRegisters(hunt: Hunt, { outcomes, arcs }: Traced): Change[] {
  return outcomes.flatMap((outcome, at) => {
    const reads = eventsOf(outcome, 'consulted').flatMap(({ address, stack }) => {
      const near = hunt.focus.nearnessOf(stack);
      return near && hunt.lacksLines(near.name) ? [{ address, near }] : [];
    });
    const [first] = nearestFirst(reads);
    if (!first || !hunt.isNew('registers', first.near.route, arcs)) return [];
    const addresses = [...new Set(nearestFirst(reads).map(({ address }) => address))].slice(0, MOST_REGISTERS);
    const groups = [...addresses.map((one) => [one]), ...(addresses.length > 1 ? [addresses] : [])];
    return groups.flatMap((group) =>
      [ALL_ONES, 0].map((value): Change => {
        const steps = group.map((address) => stepOf('poke_address', [address, value]));
        return { kind: 'status', at, steps, aim: first.near };
      }),
    );
  });
}

/** The rates that the patch mentions, from each crystal above the clock. */
async function otherInputs(
  hunt: Hunt,
  { subject }: Sequence,
  { arcs }: Traced,
  hints: readonly number[],
): Promise<Change[]> {
  const root = hunt.sides.after.ancestorsOf(subject).at(-1);
  if (!root || hints.length === 0 || !hunt.isNew('input', arcs)) return [];
  const [tried] = await hunt.sides.after.agent.try([['fixed_rate', root, hints[0] ?? 0]]);
  if (answerOr(tried, -1) < 0) return [];
  return hints.map((rate) => ({ kind: 'input', at: 0, steps: [stepOf('fixed_rate', [wordFor(root.name), rate])] }));
}

/** A driver's notifier hears of an abort only if a later one refuses the change. */
function vetoes(hunt: Hunt, { subject, steps }: Sequence): Change[] {
  const at = steps.findIndex(({ verb }) => verb === 'clk_set_rate' || verb === 'clk_set_parent');
  const veto = stepOf('clk_notifier_register', [wordFor(subject), 'veto']);
  return at >= 0 && hunt.lacksLines() && hunt.isNew('veto', subject) ? [{ kind: 'notifier', at, steps: [veto] }] : [];
}

/**
 * Tries each change of the world that the sequences give a chance to. One that shows nothing, but leads the changed
 * code a new way, is itself a sequence to go on from.
 */
export async function searchAfterBoot(hunt: Hunt, given: readonly Sequence[], hints: readonly number[]): Promise<void> {
  const queue = given.map((sequence) => ({ sequence, isGiven: true }));
  const seen = new Set<string>();
  for (const { sequence, isGiven } of queue) {
    if (!hunt.mayTry('trials')) return;
    const traced = await trace(hunt, sequence.steps);
    const isNovel = traced.features.some((one) => !seen.has(one));
    for (const one of traced.features) seen.add(one);
    if (isGiven ? traced.features.length === 0 : !isNovel) continue;
    let plain: ReturnType<typeof contrastsOf> | undefined;

    async function attempt({ kind, at, steps, aim }: Change): Promise<void> {
      if ((aim && hunt.isDone(aim)) || !hunt.mayTry('trials')) return;
      // Every later wait would time out too.
      const rest = sequence.steps.slice(at, kind === 'timeout' ? at + 1 : undefined);
      const changed = { ...sequence, kind, steps: [...sequence.steps.slice(0, at), ...steps, ...rest] };
      plain ??= contrastsOf(hunt.sides, sequence.steps);
      const finding = await findingIn(hunt.sides, changed, at + steps.length, (await plain).slice(at));
      if (finding) await hunt.keep([finding], aim ?? { name: kind, line: 0 });
      else if (kind === 'status' || kind === 'input' || kind === 'notifier')
        queue.push({ sequence: changed, isGiven: false });
    }

    for await (const change of timeouts(hunt, sequence, traced)) await attempt(change);
    for (const change of nearestFirst(failures(hunt, sequence, traced))) await attempt(change);
    const inputs = isGiven ? [...(await otherInputs(hunt, sequence, traced, hints)), ...vetoes(hunt, sequence)] : [];
    for (const change of [...inputs, ...otherRegisters(hunt, traced)]) await attempt(change);
  }
}
