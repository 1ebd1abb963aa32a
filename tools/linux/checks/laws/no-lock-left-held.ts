import { LOCKING_BUGS } from '../../../../suites/board/conduct.ts';
import { bugsIn, describeBug } from '../../agent/conduct.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { failed, type Law, PASSED, type Verdict } from './law.ts';
import { canBeCalled, everyCall } from './no-crash-or-warning.ts';
import { whyUnfinished } from './obstacles.ts';
import { NO_BUGS, spell, stepOf } from './steps.ts';
import type { Trial } from './trials.ts';

function judgeTrial(trial: Trial, board: RunningBoard): Verdict {
  const bugs = trial.outcomes.map((outcome) => bugsIn(outcome, LOCKING_BUGS)[0]);
  const at = bugs.findIndex(Boolean);
  const [bug, call] = [bugs[at], trial.calls[at]];
  if (!bug || !call) return whyUnfinished(trial) ?? PASSED;
  const what = describeBug(board.symbols, bug);
  const steps = [...trial.calls.slice(0, at).map((one) => stepOf(one)), stepOf(call, undefined, NO_BUGS)];
  return { ...failed([`${spell(call)} ${what}`], steps), culprit: board.clock(bug.clock), signature: what };
}

export const NO_LOCK_LEFT_HELD: Law = {
  name: 'no_lock_left_held',
  appliesTo: canBeCalled,
  judge: async (clock, trials) => (await everyCall(clock, trials)).map((trial) => judgeTrial(trial, trials.board)),
};
