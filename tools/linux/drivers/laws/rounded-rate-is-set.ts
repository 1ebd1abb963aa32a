import { rowsOf } from '../agent/outcome.ts';
import type { Clock } from '../clocks.ts';
import type { BoardStep } from '../scenario/syntax.ts';
import { type Finding, failed, isFinding, type Law, PASSED, skipped, type Verdict } from './law.ts';
import { whyUnfinished } from './obstacles.ts';
import { commandOf, stepOf } from './steps.ts';
import { FASTEST, isNear, isTunable, type RateTrial, type Trials } from './trials.ts';

/** A slip in one clock's data misses by far. Rounding and setting that work in different ways miss by less than this. */
const CLOSE_MISS = 0.03;

/** Of the clocks that the core retuned on the way to `clock`, the highest that missed its rate, with that rate. */
async function firstToMiss(clock: Clock, { calls }: RateTrial, trials: Trials): Promise<[Clock, number] | undefined> {
  const { board } = trials;
  const [, set, , moves] = await board.agent.try([...calls.map(commandOf), ['moves']]);
  const meant = new Map(
    rowsOf(set ?? { rows: [] }, 'op').flatMap(([op, name, rate]) => (op === 'set_rate' ? [[name, Number(rate)]] : [])),
  );
  const moved = new Map(
    rowsOf(moves ?? { rows: [] }, 'moved').map(([name, parent, rate]) => [name, { parent, rate: Number(rate) }]),
  );
  const stateOf = ({ name }: Clock) => moved.get(name) ?? board.states.get(name);
  const line = new Set([clock]);
  for (const one of line) line.add(board.clock(stateOf(one)?.parent) ?? one);
  const culprit = [...line].findLast(
    (one) => meant.has(one.name) && !isNear(stateOf(one)?.rate ?? 0, meant.get(one.name) ?? 0),
  );
  return culprit && [culprit, meant.get(culprit.name) ?? 0];
}

/** A processor's clock may own its PLL, and put that back to its own rate whenever it hears of a change. */
function whySetAgain({ name }: Clock, { outcomes }: RateTrial): Verdict | undefined {
  const times = outcomes
    .flatMap((outcome) => rowsOf(outcome, 'op'))
    .filter(([op, clock]) => op === 'set_rate' && clock === name);
  return times.length > 1 ? skipped('another clock owns it, and sets it again') : undefined;
}

/** Each call with what it gave, but for the last, which should have given what the first did. */
function stepsFor({ calls, outcomes }: RateTrial): BoardStep[] {
  return calls.map((call) => stepOf(call, call[0] === 'clk_set_rate' ? 0 : Number(outcomes[0]?.result[0])));
}

function miss(clock: Clock, trial: RateTrial, got: number): Finding {
  const { request, hardware } = trial;
  const text = `${clock.name} offers ${request} Hz, but runs at ${got} Hz once that is set${hardware?.parent ? `, under ${hardware.parent}` : ''}`;
  const isClose = Math.abs(got - request) < request * CLOSE_MISS;
  return { ...failed([text], stepsFor(trial)), sign: isClose ? 'a close miss' : undefined };
}

async function judgeTrial(clock: Clock, trial: RateTrial, trials: Trials): Promise<Verdict> {
  const [rounded = 0, , got = 0] = trial.outcomes.map(({ result }) => Number(result[0]));
  const obstacle = whyUnfinished(trial);
  if (obstacle) return obstacle;
  if (!isNear(rounded, trial.request)) return skipped('it goes back on each rate that it offers');
  if (isNear(got, rounded)) return PASSED;
  const [culprit = clock, meant = rounded] = (await firstToMiss(clock, trial, trials)) ?? [];
  if (culprit === clock) return whySetAgain(clock, trial) ?? miss(clock, trial, got);
  const above = meant < FASTEST && (await judgeTrial(culprit, await trials.rate(culprit, meant), trials));
  return above && isFinding(above)
    ? { culprit, ...above }
    : skipped(`${culprit.name}, above it, does not reach ${meant} Hz`);
}

/** A rate is within a clock's reach if its driver offers it, and offers it again when asked for just that. */
export const ROUNDED_RATE_IS_SET: Law = {
  name: 'rounded_rate_is_set',
  appliesTo: isTunable,
  async judge(clock, trials) {
    const made = await trials.rates(clock);
    if (made.length > 0) return Promise.all(made.map((trial) => judgeTrial(clock, trial, trials)));
    const { orphan, parent } = trials.board.states.get(clock.name) ?? {};
    if (orphan) return [skipped('it is an orphan: an input above it does not exist here')];
    return [
      skipped(
        trials.board.states.get(parent ?? '')?.rate === 0 ? `its parent ${parent} stands at 0 Hz` : 'it offers no rate',
      ),
    ];
  },
};
