/** Catches a field that is not cleared before it is written, which the first change from blank registers hides. */
import type { Clock } from '../../board/clocks.ts';
import { wordFor } from '../../board/words.ts';
import { lands } from './excuses.ts';
import { failed, type Law, PASSED, skipped, type Verdict } from './law.ts';
import { whyGuessed, whyUnfinished } from './obstacles.ts';
import { isNear } from './reach.ts';
import { firstToMiss } from './rounded-rate-is-set.ts';
import { type Call, expects, stepOf } from './steps.ts';
import { isMux, isTunable, type RateTrial, type Trials } from './trials.ts';

/** The two ends differ in the most bits, and each is set after the other. */
function bothWays<T>(settings: readonly T[]): [earlier: T, later: T][] {
  const [first, last] = [settings[0], settings.at(-1)];
  return first && last && first !== last
    ? [
        [first, last],
        [last, first],
      ]
    : [];
}

async function judgeInputs(clock: Clock, earlier: Clock, later: Clock, trials: Trials): Promise<Verdict> {
  const calls = [earlier, later].map((input): Call => ['clk_set_parent', clock, input]);
  const trial = await trials.make(clock, calls);
  const found = trial.hardware?.parent;
  const obstacle = whyUnfinished(trial) ?? (found === later.name ? PASSED : whyGuessed(trial));
  if (obstacle) return obstacle;
  const check = expects(clock, 'hw_parent', wordFor(later.name));
  return {
    ...failed(
      [`${clock.name} is set to ${earlier.name} and then to ${later.name}, and reads back ${found ?? 'no input'}`],
      calls.map((call, at) => (at === 0 ? stepOf(call, 0) : stepOf(call, 0, check))),
    ),
    signature: `set_parent ${clock.opsAddress}`,
  };
}

async function judgeRates(clock: Clock, earlier: RateTrial, later: RateTrial, trials: Trials): Promise<Verdict> {
  const trial = await trials.rate(clock, later.request, [['clk_set_rate', clock, earlier.request]]);
  const { offered, got, calls } = trial;
  const obstacle = whyUnfinished(trial) ?? (lands(trial) ? PASSED : whyGuessed(trial));
  if (obstacle) return obstacle;
  // With another input or another rate above, this is a new request, and not the same one again.
  if (!isNear(offered, later.offered) || trial.hardware?.parent !== later.hardware?.parent)
    return skipped('the first change leads it another way to the second rate');
  const culprit = await firstToMiss(clock, trial, trials);
  if (culprit !== clock) return skipped(`${culprit.name}, above it, misses its rate`);
  const text = `${clock.name} reaches ${offered} Hz from the start, but runs at ${got} Hz if it was set to ${earlier.got} Hz first`;
  const steps = calls.map((call) => stepOf(call, call[0] === 'clk_set_rate' ? 0 : offered));
  return { ...failed([text], steps), signature: `set_rate ${clock.opsAddress}` };
}

export const HOLDS_SECOND_TIME: Law = {
  name: 'holds_a_second_time',
  appliesTo: (clock) => isMux(clock) || isTunable(clock),
  async judge(clock, trials) {
    // What does not hold the first time is another law's to tell.
    const inputs = (clock.ops.has('get_parent') ? await trials.inputs(clock) : [])
      .filter((trial) => !whyUnfinished(trial) && trial.hardware?.parent === trial.input.name)
      .map(({ input }) => input);
    const rates = (await trials.rates(clock))
      .filter(
        (trial) => !whyUnfinished(trial) && lands(trial) && trial.offered !== trials.board.states.get(clock.name)?.rate,
      )
      .sort((a, b) => a.offered - b.offered);
    const verdicts = await Promise.all([
      ...bothWays(inputs).map(([earlier, later]) => judgeInputs(clock, earlier, later, trials)),
      ...bothWays(rates).map(([earlier, later]) => judgeRates(clock, earlier, later, trials)),
    ]);
    return verdicts.length > 0 ? verdicts : [skipped('fewer than two of its inputs or rates hold here')];
  },
};
