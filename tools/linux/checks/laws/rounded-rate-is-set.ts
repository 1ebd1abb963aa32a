import type { Clock } from '../../board/clocks.ts';
import { excuseFor, ratesToldTo } from './excuses.ts';
import { failed, isViolation, type Law, PASSED, skipped, type Verdict, type Violation } from './law.ts';
import { whyNoRates, whyUnfinished } from './obstacles.ts';
import { isNear, reachOf } from './reach.ts';
import { stepOf } from './steps.ts';
import { isTunable, type RateTrial, type Trials } from './trials.ts';

/** A slip in one clock's data misses by far. Rounding and setting that work in different ways miss by less than this. */
const CLOSE_MISS = 0.03;

/** Of the clocks that the core retuned on its way down to `clock`, the first that missed its rate. */
export async function firstToMiss(clock: Clock, trial: RateTrial, { board }: Trials): Promise<Clock> {
  const [, [moves]] = await board.agent.tryThenAsk(trial.calls, [['moves']]);
  const moved = board.agent.answerOf(moves);
  const stateOf = ({ name }: Clock) => moved.get(name) ?? board.states.get(name);
  const line = new Set([clock]);
  for (const one of line) line.add(board.clock(stateOf(one)?.parent) ?? one);
  const misses = (one: Clock): boolean =>
    ratesToldTo(one, { outcomes: trial.outcomes.slice(-2) })
      .slice(0, 1)
      .some((rate) => !isNear(stateOf(one)?.rate ?? 0, rate));
  return [...line].findLast(misses) ?? clock;
}

function miss({ name }: Clock, { request, offered, got, calls, hardware }: RateTrial): Violation {
  const under = hardware?.parent ? ` under ${hardware.parent}` : '';
  const text = `asked for ${request} Hz, ${name} offers ${offered} Hz, but then runs at ${got} Hz${under}`;
  const steps = calls.map((call) => stepOf(call, call[0] === 'clk_set_rate' ? 0 : offered));
  return {
    ...failed([text], steps),
    signature: Math.abs(got - offered) < offered * CLOSE_MISS ? 'a close miss' : undefined,
  };
}

/** A clock above is blamed only if it misses that rate when it is asked for it directly. */
async function judgeAbove(culprit: Clock, rate: number, trials: Trials): Promise<Verdict> {
  const canBeAsked = isTunable(culprit) && reachOf(await trials.answers(culprit))(rate);
  const verdict = canBeAsked && (await judgeTrial(culprit, await trials.rate(culprit, rate), trials));
  return verdict && isViolation(verdict)
    ? { culprit, ...verdict }
    : skipped(`${culprit.name}, above it, does not reach ${rate} Hz`);
}

async function judgeTrial(clock: Clock, trial: RateTrial, trials: Trials): Promise<Verdict> {
  const obstacle = whyUnfinished(trial);
  if (obstacle) return obstacle;
  if (isNear(trial.got, trial.offered)) return PASSED;
  const culprit = await firstToMiss(clock, trial, trials);
  if (culprit !== clock) return judgeAbove(culprit, ratesToldTo(culprit, trial)[0] ?? 0, trials);
  return (await excuseFor(clock, trial, trials)) ?? miss(clock, trial);
}

export const ROUNDED_RATE_IS_SET: Law = {
  name: 'rounded_rate_is_set',
  appliesTo: isTunable,
  async judge(clock, trials) {
    const made = await trials.rates(clock);
    if (made.length === 0) return [whyNoRates(clock, trials.board)];
    // The core does not trouble the driver for the rate that it has, which so proves nothing if there are others.
    const changing = made.filter(({ offered }) => offered !== trials.board.states.get(clock.name)?.rate);
    return Promise.all((changing.length > 0 ? changing : made).map((trial) => judgeTrial(clock, trial, trials)));
  },
};
