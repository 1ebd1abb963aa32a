import type { Clock } from '../clocks.ts';
import { wordFor } from '../words.ts';
import { failed, type Law, PASSED, skipped, type Verdict } from './law.ts';
import { whyUnfinished } from './obstacles.ts';
import { expects, stepOf } from './steps.ts';
import { type InputTrial, isMux } from './trials.ts';

function judgeTrial(clock: Clock, trial: InputTrial): Verdict {
  const { input, hardware, calls } = trial;
  const obstacle = whyUnfinished(trial);
  if (obstacle) return obstacle;
  if (hardware?.parent === input.name) return PASSED;
  const wanted = clock.inputs.findIndex((one) => one.clock === input.name);
  const text = `${clock.name} is set to input ${wanted} (${input.name}) of ${clock.inputs.length}, and reads back input ${hardware?.input} (${hardware?.parent ?? 'none'})`;
  const check = expects(clock, 'hw_parent', wordFor(input.name));
  return failed(
    [text],
    calls.map((call, at) => stepOf(call, 0, ...(at === calls.length - 1 ? [check] : []))),
  );
}

/** Catches a field that is too narrow for its inputs, and a table that gives two inputs one value. */
export const INPUT_READS_BACK: Law = {
  name: 'input_reads_back',
  appliesTo: isMux,
  async judge(clock, trials) {
    if (!clock.ops.has('get_parent')) return [skipped('its driver cannot read its input')];
    const made = await trials.inputs(clock);
    return made.length < 2
      ? [skipped('fewer than two of its inputs exist here')]
      : made.map((trial) => judgeTrial(clock, trial));
  },
};
