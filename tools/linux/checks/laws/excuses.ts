/** Why a clock may miss the rate that it offered through no fault of its driver. */
import { eventsOf } from '../../agent/events.ts';
import type { Clock } from '../../board/clocks.ts';
import { FIRMWARE_RATES } from '../../board/start/firmware.ts';
import { skipped, type Verdict } from './law.ts';
import { IS_ORPHAN } from './obstacles.ts';
import { isNear } from './reach.ts';
import { isGate, type RateTrial, type Trials } from './trials.ts';

export const lands = ({ offered, got }: RateTrial): boolean => isNear(got, offered);

/** The rates that the core told a clock's driver to set. */
export function ratesToldTo({ name }: Clock, { outcomes }: Pick<RateTrial, 'outcomes'>): number[] {
  const ops = outcomes.flatMap((outcome) => eventsOf(outcome, 'op'));
  return ops.flatMap((op) => (op.name === 'set_rate' && op.clock === name ? [Number(op.args[0])] : []));
}

/** A processor's clock may own its PLL, and put that back to its own rate whenever it hears of a change. */
function isOwned(clock: Clock, trial: RateTrial): Verdict | undefined {
  return ratesToldTo(clock, trial).length > 1 ? skipped('another clock owns it, and sets it again') : undefined;
}

/** Some dividers offer any rate, even one above their parent's. */
async function onlyDivides(clock: Clock, trial: RateTrial, trials: Trials): Promise<Verdict | undefined> {
  const parentRateIn = (one: RateTrial): number => {
    const parent = trials.board.clock(one.hardware?.parent);
    return (parent && (ratesToldTo(parent, one)[0] ?? trials.board.states.get(parent.name)?.rate)) ?? 0;
  };
  const multiplies = (one: RateTrial): boolean => one.offered > parentRateIn(one) + 1;
  const landed = (await trials.rates(clock)).filter(lands);
  const isDivider = landed.some((one) => one.offered < parentRateIn(one)) && !landed.some(multiplies);
  return isDivider && multiplies(trial)
    ? skipped("it only divides, and was asked for more than its parent's rate")
    : undefined;
}

/**
 * A table may count on the rate that the boot loader gives a PLL, which we can only guess. We have guessed right if
 * most rows that use that PLL, in all the tables of the kind, give what they say.
 */
async function countsOnBootLoader(clock: Clock, trial: RateTrial, trials: Trials): Promise<Verdict | undefined> {
  const { board } = trials;
  const parent = board.clock(trial.hardware?.parent);
  if (!parent || ratesToldTo(parent, trial).length > 0) return undefined;
  const rateOf = ({ name }: Clock): number => board.states.get(name)?.rate ?? 0;
  const root = board.ancestorsOf(parent.name).at(-1) ?? parent;
  if (rateOf(parent) === rateOf(root) && !board.isStandIn(root) && !board.kernel.board.madeUp) return undefined;
  const [, rounded] = await board.agent.try([
    ['pretend_rate', parent, Math.round(rateOf(parent) * 1.013)],
    ['clk_round_rate', clock, trial.request],
  ]);
  if (rounded.death || rounded.answer !== trial.offered) return undefined;
  const alike = board.clocks.filter(({ opsAddress }) => opsAddress === clock.opsAddress);
  const rows = (await Promise.all(alike.map((one) => trials.rates(one)))).flat();
  const onParent = rows.filter(({ hardware }) => hardware?.parent === parent.name);
  if (onParent.filter(lands).length * 2 > onParent.length) return undefined;
  return skipped(
    `its table counts on ${parent.name} running at another rate than the ${rateOf(parent)} Hz that it has here`,
  );
}

/** A driver cannot know a firmware's range or its steps, so it offers what it is asked for. Ours are made up. */
function firmwareRounds({ request, offered, got, outcomes }: RateTrial): Verdict | undefined {
  const { least, most, coarsestStep } = FIRMWARE_RATES;
  const isOurs = request < least || request > most || Math.abs(got - offered) < coarsestStep;
  return outcomes.some(({ messages }) => messages.length > 0) && offered === request && isOurs
    ? skipped('its driver leaves the rounding to the firmware')
    : undefined;
}

/** A vote to a firmware, for one, counts only while the clock is on. */
async function mustBeOn(clock: Clock, { request }: RateTrial, trials: Trials): Promise<Verdict | undefined> {
  const whileOn = isGate(clock) && (await trials.rate(clock, request, [['clk_prepare_enable', clock]]));
  return whileOn && lands(whileOn) ? skipped('it takes a rate only while it is on') : undefined;
}

function hasNoParent({ name }: Clock, { got }: RateTrial, { board }: Trials): Verdict | undefined {
  return got === 0 && board.states.get(name)?.orphan ? skipped(IS_ORPHAN) : undefined;
}

export async function excuseFor(clock: Clock, trial: RateTrial, trials: Trials): Promise<Verdict | undefined> {
  return (
    hasNoParent(clock, trial, trials) ??
    isOwned(clock, trial) ??
    firmwareRounds(trial) ??
    (await onlyDivides(clock, trial, trials)) ??
    (await mustBeOn(clock, trial, trials)) ??
    countsOnBootLoader(clock, trial, trials)
  );
}
