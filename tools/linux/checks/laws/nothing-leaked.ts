/** A driver may keep something from its first call. It leaks if it keeps more each time that the calls come round. */
import { RESOURCES } from '../../../../suites/board/conduct.ts';
import { conductOf, driverPlaceOf, heldIn, KEPT_NOUNS } from '../../agent/conduct.ts';
import type { Clock } from '../../board/clocks.ts';
import { failed, type Law, PASSED, type Verdict } from './law.ts';
import { canBeCalled, everyCall } from './no-crash-or-warning.ts';
import { whyUnfinished } from './obstacles.ts';
import { type Call, spell, stepOf } from './steps.ts';
import type { Trial, Trials } from './trials.ts';

const keptIn = (outcomes: Trial['outcomes']) => ({ events: outcomes.flatMap((outcome) => heldIn(outcome)) });

/** The core does not call a driver for what is set already, so each round first sets something else. */
async function judgeRounds(clock: Clock, trial: Trial, all: readonly Trial[], trials: Trials): Promise<Verdict> {
  const settingOf = ({ calls }: Trial) => calls.findLast(([verb]) => verb.startsWith('clk_set_'));
  const own = settingOf(trial);
  const other = all.map(settingOf).findLast((call) => own && call?.[0] === own[0] && call[2] !== own[2]);
  const round: Call[] = [...(other ? [other] : []), ...trial.calls];
  const twice = await trials.make(clock, [...round, ...round]);
  const unfinished = whyUnfinished(twice);
  if (unfinished) return unfinished;
  const second = twice.outcomes.slice(round.length);
  const { keeps } = conductOf(keptIn(second));
  const resource = RESOURCES.find((one) => (keeps[one] ?? 0) > 0);
  const at = second.findIndex((outcome) => resource && (conductOf(outcome).keeps[resource] ?? 0) > 0);
  const held = keptIn(second).events.find((one) => one.resource === resource && one.count > 0);
  const call = round[at];
  if (!resource || !held || !call) return PASSED;
  const what = `${KEPT_NOUNS[resource]}${driverPlaceOf(trials.board.symbols, held.stack)}`;
  const last = stepOf(call, undefined, { kind: 'keeps', list: [{ resource, count: 0 }] });
  const steps = [...[...round, ...round.slice(0, at)].map((one) => stepOf(one)), last];
  return { ...failed([`each time, ${spell(call)} adds to the ${what}`], steps), signature: what };
}

export const NOTHING_LEAKED: Law = {
  name: 'nothing_leaked',
  appliesTo: canBeCalled,
  async judge(clock, trials) {
    const all = await everyCall(clock, trials);
    const keepsAny = ({ outcomes }: Trial): boolean => Object.keys(conductOf(keptIn(outcomes)).keeps).length > 0;
    return Promise.all(
      all.map((trial) => (keepsAny(trial) ? judgeRounds(clock, trial, all, trials) : (whyUnfinished(trial) ?? PASSED))),
    );
  },
};
