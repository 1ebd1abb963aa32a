import type { Clock } from '../../board/clocks.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { wordFor } from '../../board/words.ts';
import { failed, type Law, PASSED, skipped, type Verdict } from './law.ts';
import { whyUnfinished } from './obstacles.ts';
import { expects, stepOf } from './steps.ts';
import { type InputTrial, isMux } from './trials.ts';

async function judgeTrial(clock: Clock, trial: InputTrial, board: RunningBoard): Promise<Verdict> {
  const { input, hardware, calls, outcomes } = trial;
  const obstacle = whyUnfinished(trial);
  if (obstacle) return obstacle;
  if (hardware?.parent === input.name) return PASSED;
  // Outside the ops, only a notifier writes, or a provider that is woken and put back to sleep.
  const isMeddledWith = outcomes.at(-1)?.writes.some(({ during }) => !during);
  if (isMeddledWith && (await board.agent.ask(['notifiers', clock])) === 0)
    return skipped('power management sets it too');
  const wanted = clock.inputs.findIndex((one) => one.clock === input.name);
  const text = [
    `${clock.name} is set to input ${wanted} (${input.name}) of ${clock.inputs.length}, and reads back input ${hardware?.input} (${hardware?.parent ?? 'none'})`,
    ...(isMeddledWith ? ['It has a notifier, which writes registers during the call'] : []),
  ];
  const check = expects(clock, 'hw_parent', wordFor(input.name));
  return failed(
    text,
    calls.map((call, at) => (at < calls.length - 1 ? stepOf(call, 0) : stepOf(call, 0, check))),
  );
}

/** Catches a field that is too narrow for its inputs, and a table that gives two inputs one value. */
export const INPUT_READS_BACK: Law = {
  name: 'input_reads_back',
  appliesTo: isMux,
  async judge(clock, trials) {
    if (!clock.ops.has('get_parent')) return [skipped('its driver cannot read its input')];
    const made = await trials.inputs(clock);
    if (made.length < 2) return [skipped('fewer than two of its inputs exist here')];
    const verdicts = await Promise.all(made.map((trial) => judgeTrial(clock, trial, trials.board)));
    // The input that it has anyway proves nothing by itself.
    return verdicts.filter((verdict, at) => verdict !== PASSED || made[at]?.calls.length === 1);
  },
};
