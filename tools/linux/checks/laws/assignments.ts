/** What a node's `assigned-clock-parents` and `assigned-clock-rates` ask for is what its clocks then have. */
import { CLK_SET_RATE_NO_REPARENT, CLK_SET_RATE_PARENT } from '../../../../framework/clk/flags.ts';
import { EBUSY } from '../../../../framework/kernel/errno.ts';
import type { DeviceNode } from '../../../../framework/of/live/device-node.ts';
import type { Check } from '../../../scenario/language/syntax.ts';
import type { ClockState } from '../../agent/answers.ts';
import { answerOr } from '../../agent/outcome.ts';
import type { Clock } from '../../board/clocks.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { isFirmware } from '../../tree/firmware.ts';
import { isFramework } from '../../tree/framework.ts';
import { assignedRates, clocksIn, isEnabled, type Specifier } from '../../tree/nodes.ts';
import type { TrialStep } from '../scenario/batch.ts';
import { failed, PASSED, skipped, sumUp, type Verdict } from './law.ts';
import { byNode, type ProviderLaw } from './provider-law.ts';
import { type Call, expects, spell, startStep, stepOf } from './steps.ts';
import { isMux, isTunable } from './trials.ts';

/** Boards ask for round rates, and settle for the nearest that a divider makes. */
const TOLERANCE = 0.01;

interface Assignment {
  readonly clock: Clock;
  readonly parent?: Clock;
  readonly rate?: number;
  readonly provider: string;
}

/** One node's assignments, and how the board stands once they are made. */
interface Made {
  readonly board: RunningBoard;
  readonly node: DeviceNode;
  /** None if the boot has made them. */
  readonly calls: readonly Call[];
  /** With those of the boot. */
  readonly all: readonly Assignment[];
  stateOf(clock: Clock): Pick<ClockState, 'parent' | 'rate'> | undefined;
}

const isMet = (rate: number, wanted: number): boolean => Math.abs(rate - wanted) <= wanted * TOLERANCE;

const mayChooseInput = (clock: Clock, { states }: RunningBoard): boolean =>
  isMux(clock) && !((states.get(clock.name)?.flags ?? 0) & CLK_SET_RATE_NO_REPARENT);

const isOfFirmware = (clock: Clock, { kernel }: RunningBoard): boolean =>
  kernel.candidates.some(({ node, link }) => node.path === clock.node && isFirmware(link));

const assigners = ({ kernel }: RunningBoard): DeviceNode[] =>
  kernel.root.subtree().filter((node) => node.properties.has('assigned-clocks') && isEnabled(node));

const hasStarted = ({ path }: DeviceNode, { boot: { story, failedProviders } }: RunningBoard): boolean =>
  !failedProviders.some(({ node }) => node.path === path) &&
  (story.providers.has(path) || story.probes.some(({ node, isBound }) => node === path && isBound));

/** A clock that does not exist is for another law. */
async function assignmentsOf(node: DeviceNode, board: RunningBoard): Promise<Assignment[]> {
  async function resolve(one: Specifier | undefined): Promise<Clock | undefined> {
    if (!one) return undefined;
    const [outcome] = await board.agent.try([['provided', one.provider.path, 1, ...one.cells]]);
    return board.clock(answerOr(outcome, [])[0]?.clock);
  }
  const [parents, rates] = [clocksIn(node, 'assigned-clock-parents'), assignedRates(node)];
  const all = clocksIn(node, 'assigned-clocks').map(async (one, at): Promise<Assignment[]> => {
    const [clock, parent] = await Promise.all([resolve(one), resolve(parents[at])]);
    return one && clock ? [{ clock, parent, rate: rates[at] || undefined, provider: one.provider.path }] : [];
  });
  return (await Promise.all(all)).flat();
}

/** Why the rates that `clock` can make depend on what a boot loader leaves. `isAsked` if the request reaches it. */
async function whyUnknown(clock: Clock, isAsked: boolean, made: Made, seen: Set<Clock>): Promise<string | undefined> {
  const { board, all } = made;
  const state = made.stateOf(clock);
  const isSet = all.some((one) => one.clock === clock && one.rate && isMet(state?.rate ?? 0, one.rate));
  if (seen.has(clock) || isSet) return undefined;
  seen.add(clock);
  if (board.isStandIn(clock)) return `${clock.name} is a stand-in`;
  const isLeftAsFound = clock.ops.has('recalc_rate') && !(isAsked && isTunable(clock));
  if (isLeftAsFound) {
    const [, { reads }] = await board.agent.try([['trace_reads'], ['op', clock, 'recalc_rate']]);
    if (reads.length > 0) return `the rate of ${clock.name} is the boot loader's`;
  }
  const flags = board.states.get(clock.name)?.flags ?? 0;
  const mayChoose = isAsked && mayChooseInput(clock, board);
  const isChosen = clock.inputs.length < 2 || all.some((one) => one.clock === clock && one.parent);
  if (!mayChoose && !isChosen) return `the input of ${clock.name} is the boot loader's`;
  for (const name of mayChoose ? clock.inputs.map((one) => one.clock) : clock.inputs.length ? [state?.parent] : []) {
    const input = board.clock(name);
    if (!input) return `an input of ${clock.name} does not exist here`;
    const why = await whyUnknown(input, isAsked && (flags & CLK_SET_RATE_PARENT) !== 0, made, seen);
    if (why) return why;
  }
  // A driver may read a register once, and register a fixed clock.
  const mayBeRead = isLeftAsFound && clock.lastRead !== undefined && !isFramework(board.driverOf(clock) ?? '');
  return mayBeRead ? `the rate of ${clock.name} may be the boot loader's` : undefined;
}

async function judgeAssignment({ clock, parent, rate }: Assignment, made: Made): Promise<Verdict[]> {
  const { board, node, calls } = made;
  const state = made.stateOf(clock);
  const stepsTo = (check: Check): TrialStep[] =>
    calls.length === 0
      ? [startStep(check)]
      : calls.map((call) => (call === calls.at(-1) ? stepOf(call, undefined, check) : stepOf(call)));
  const miss = (name: string, text: string, check: Check): Verdict => ({
    ...failed([`${node.path} assigns ${clock.name} ${text}`], stepsTo(check)),
    property: { node, name },
  });

  /** As a clock is that may change only while it is off. */
  async function isBusy(call: Call): Promise<boolean> {
    const [outcome] = await board.agent.try([call]);
    return answerOr(outcome, 0) === -EBUSY;
  }
  const busy = skipped(`${clock.name} is in use and cannot be changed, so the boot loader must have set it`);

  async function judgeParent(wanted: Clock): Promise<Verdict> {
    if (state?.parent === wanted.name) return PASSED;
    if (await isBusy(['clk_set_parent', clock, wanted])) return busy;
    const isInput = clock.inputs.some((input) => input.clock === wanted.name);
    if (!isInput && board.isStandIn(wanted)) return skipped(`${wanted.name} is a stand-in, under a name of ours`);
    if (!isInput && [clock, wanted].some((one) => isOfFirmware(one, board)))
      return skipped(`only the real firmware knows whether ${wanted.name} is an input of ${clock.name}`);
    // The rate that is assigned next may choose another.
    if (isInput && rate && mayChooseInput(clock, board))
      return skipped(`${clock.name} takes another input for its rate`);
    const outcome = isInput ? `but its parent is then ${state?.parent ?? 'none'}` : 'which is none of its inputs';
    const text = `the parent ${wanted.name}, ${outcome}`;
    return miss('assigned-clock-parents', text, expects(clock, 'parent', wanted.name));
  }

  async function judgeRate(wanted: number): Promise<Verdict> {
    if (isMet(state?.rate ?? 0, wanted)) return PASSED;
    if (await isBusy(['clk_set_rate', clock, wanted])) return busy;
    const why = await whyUnknown(clock, true, made, new Set());
    if (why) return skipped(`${clock.name} runs at ${state?.rate} Hz and not ${wanted}, but ${why}`);
    const check = expects(clock, 'rate', wanted, TOLERANCE * 1e6);
    return miss('assigned-clock-rates', `${wanted} Hz, but it then runs at ${state?.rate} Hz`, check);
  }

  return [...(parent ? [await judgeParent(parent)] : []), ...(rate ? [await judgeRate(rate)] : [])];
}

/** A node whose driver is not here has its assignments made for it, in the kernel's order. */
async function judgeNode(node: DeviceNode, provider: string, board: RunningBoard): Promise<Verdict> {
  const others = assigners(board).filter((other) => other !== node && hasStarted(other, board));
  const [own = [], ...earlier] = await Promise.all([node, ...others].map((one) => assignmentsOf(one, board)));
  const real = hasStarted(node, board) ? [] : own.filter(({ clock }) => !board.isStandIn(clock));
  const calls = [
    ...real.flatMap(({ clock, parent }): Call[] => (parent ? [['clk_set_parent', clock, parent]] : [])),
    ...real.flatMap(({ clock, rate }): Call[] => (rate ? [['clk_set_rate', clock, rate]] : [])),
  ];
  await board.remember();
  const [outcomes, [moves]] = await board.agent.tryThenAsk(calls, [['moves']]);
  const fatal = calls[outcomes.findIndex(({ death }) => death)];
  if (moves.death) return skipped(`${fatal ? spell(fatal) : 'reading the rates'} does not return`);
  const stateOf = ({ name }: Clock) => moves.answer.get(name) ?? board.states.get(name);
  const made = { board, node, calls, stateOf, all: [...own, ...earlier.flat()] };
  const judged = own.filter((one) => one.provider === provider).map((one) => judgeAssignment(one, made));
  const verdicts = (await Promise.all(judged)).flat();
  // One assignment that holds says nothing for another.
  const unmet = verdicts.filter(({ status }) => status !== 'passed');
  return verdicts.length === 0 ? skipped('it assigns nothing that exists') : sumUp(unmet.length > 0 ? unmet : verdicts);
}

export const ASSIGNMENTS_ARE_MET: ProviderLaw = {
  name: 'assignments_are_met',
  subjects({ board, path }) {
    const isOurs = (node: DeviceNode): boolean =>
      clocksIn(node, 'assigned-clocks').some((one) => one?.provider.path === path);
    const nodes = new Map(assigners(board).flatMap((node) => (isOurs(node) ? [[node, path] as const] : [])));
    return byNode(nodes, (node) => judgeNode(node, path, board));
  },
};
