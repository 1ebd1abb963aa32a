import { printAddress, printHex } from '../../../scenario/language/numbers.ts';
import type { Settings } from '../../agent/answers.ts';
import type { Trace } from '../../agent/outcome.ts';
import type { Clock } from '../../board/clocks.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import type { TrialStep } from '../scenario/batch.ts';
import { failed, type Law, PASSED, skipped, type Verdict } from './law.ts';
import { whyNoRates, whyUnfinished } from './obstacles.ts';
import { areInLine, areTwins, hasFlag, shareGateOnPurpose } from './sharing.ts';
import { expects, spell, stepOf } from './steps.ts';
import { type Change, canBeChanged, isTunable, type Trial, type Trials } from './trials.ts';

type Setting = keyof Settings;

interface SideEffect extends Change {
  readonly setting: Setting;
}

const SETTINGS: readonly Setting[] = ['input', 'enabled', 'prepared', 'rate'];
const isSwitch = (setting: Setting): boolean => setting === 'enabled' || setting === 'prepared';

/** A message to a firmware does a write's work. */
type Write = Trace['writes' | 'messages'][number];

const writesOf = ({ outcomes }: Trial): Write[] => outcomes.flatMap(({ writes, messages }) => [...writes, ...messages]);

/** A clock that is marked as uncached has said that its rate may change unseen, and one with no rate shows nothing. */
function sideEffectsIn({ changes = [] }: Trial, clock: Clock, board: RunningBoard): SideEffect[] {
  const hasRateToKeep = (other: Clock): boolean =>
    !hasFlag(other, 'GET_RATE_NOCACHE', board) &&
    board.states.get(board.states.get(other.name)?.parent ?? '')?.rate !== 0;
  return changes
    .filter((change) => change.clock !== clock)
    .flatMap((change) => SETTINGS.map((setting) => ({ ...change, setting })))
    .filter(({ before, after, setting }) => before[setting] !== after[setting])
    .filter((effect) => effect.setting !== 'rate' || hasRateToKeep(effect.clock));
}

function describe({ clock, setting, before, after }: SideEffect): string {
  if (isSwitch(setting)) return `switches ${clock.name} ${after[setting] ? 'on' : 'off'}`;
  if (setting === 'input') return `moves ${clock.name} from input ${before.input} to input ${after.input}`;
  return `changes ${clock.name} from ${before.rate} Hz to ${after.rate} Hz`;
}

function unchanged({ clock, setting, before }: SideEffect): TrialStep {
  if (isSwitch(setting))
    return stepOf(['clk_get_rate', clock], undefined, expects(clock, 'hw_enabled', String(before[setting] === 1)));
  return stepOf(['op', clock, setting === 'input' ? 'get_parent' : 'recalc_rate'], before[setting]);
}

async function verdictOn(
  trial: Trial,
  effects: readonly SideEffect[],
  isMeant: (effect: SideEffect) => Promise<boolean> | boolean,
): Promise<Verdict> {
  if (!trial.changes) return skipped("another clock's driver dies when it is asked what the hardware says");
  const meant = await Promise.all(effects.map(isMeant));
  const [effect, ...others] = effects.filter((_, at) => !meant[at]);
  if (!effect) return PASSED;
  const calls = trial.calls.filter(([verb]) => verb !== 'clk_round_rate' && verb !== 'clk_get_rate');
  const own = writesOf(trial)
    .slice(-3)
    .map((one) => ('text' in one ? one.text : `${printAddress(one.address)}=${printHex(one.value)}`));
  const text = [
    `${calls.slice(-1).map(spell)} also ${describe(effect)}`,
    ...others.slice(0, 3).map((other) => `and ${describe(other)}`),
    `It writes ${own.join(' ')}`,
  ];
  return failed(text, [...calls.map((call) => stepOf(call)), unchanged(effect)]);
}

/** A PLL may be started by a long sequence, which sets up the dividers behind it too. */
function judgeGate(clock: Clock, trial: Trial, trials: Trials): Promise<Verdict> {
  const { board } = trials;
  const isMeant = (effect: SideEffect): Promise<boolean> | boolean =>
    isSwitch(effect.setting)
      ? shareGateOnPurpose(clock, effect.clock, trials)
      : areInLine(clock, effect.clock, board) && writesOf(trial).length > 2;
  return verdictOn(trial, sideEffectsIn(trial, clock, board), isMeant);
}

/** The core and the driver's notifiers act on other clocks for good reasons, and those changes are not held against it. */
function judgeField(clock: Clock, trial: Trial, trials: Trials): Promise<Verdict> | Verdict {
  const { board } = trials;
  const writes = writesOf(trial);
  const others = writes.filter(({ during }) => during?.clock !== clock.name);
  const isSwitching = ({ during }: Write): boolean => !during?.name.startsWith('set_');
  const isBelow = ({ during }: Write): boolean => board.ancestorsOf(during?.clock ?? '').includes(clock);
  if (others.some((write) => !write.during || !(isSwitching(write) || isBelow(write))))
    return skipped('other clocks are set along with it');
  // A PLL's second output has no field of its own, and reads the PLL's.
  const onlyFollows = (other: Clock): boolean =>
    !isTunable(other) && board.clock(board.states.get(other.name)?.parent) === clock;
  const isMeant = ({ setting, clock: other }: SideEffect): Promise<boolean> | boolean =>
    isSwitch(setting)
      ? writes.some(isSwitching)
      : (setting === 'rate' && onlyFollows(other)) ||
        others.some(({ during }) => during?.clock === other.name) ||
        areTwins(clock, other, trials);
  return verdictOn(trial, sideEffectsIn(trial, clock, board), isMeant);
}

/** Catches a bit or a field that two clocks claim. */
export const CHANGES_NO_OTHER_CLOCK: Law = {
  name: 'changes_no_other_clock',
  appliesTo: canBeChanged,
  async judge(clock, trials) {
    const [gate, ...fields] = await Promise.all([trials.gate(clock), trials.inputs(clock), trials.rates(clock)]);
    if (isTunable(clock) && [gate, ...fields].flat().length === 0) return [whyNoRates(clock, trials.board)];
    return Promise.all([
      ...gate.map((trial) => whyUnfinished(trial) ?? judgeGate(clock, trial, trials)),
      ...fields.flat().map((trial) => whyUnfinished(trial) ?? judgeField(clock, trial, trials)),
    ]);
  },
};
