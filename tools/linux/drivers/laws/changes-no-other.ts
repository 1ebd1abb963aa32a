import type { Write } from '../agent/outcome.ts';
import { hex } from '../agent/places.ts';
import type { Clock } from '../clocks.ts';
import type { RunningBoard } from '../running-board.ts';
import type { BoardStep } from '../scenario/syntax.ts';
import { failed, type Law, PASSED, skipped, type Verdict } from './law.ts';
import { whyUnfinished } from './obstacles.ts';
import { expects, spell, stepOf } from './steps.ts';
import { type Change, isGate, isMux, isTunable, type Settings, switching, type Trial, type Trials } from './trials.ts';

type Setting = keyof Settings;

interface Harm extends Change {
  readonly setting: Setting;
}

const SETTINGS: readonly Setting[] = ['input', 'enabled', 'prepared', 'rate'];
const isSwitch = (setting: Setting): boolean => setting === 'enabled' || setting === 'prepared';
const writesOf = ({ outcomes }: Trial): Write[] => outcomes.flatMap(({ writes }) => writes);

function harmsIn({ changes }: Trial, clock: Clock): Harm[] {
  return changes
    .filter((change) => change.clock !== clock)
    .flatMap((change) =>
      SETTINGS.filter((one) => change.before[one] !== change.after[one]).map((setting) => ({ ...change, setting })),
    );
}

function describe({ clock, setting, before, after }: Harm): string {
  if (isSwitch(setting)) return `switches ${clock.name} ${after[setting] ? 'on' : 'off'}`;
  if (setting === 'input') return `moves ${clock.name} from input ${before.input} to input ${after.input}`;
  return `changes ${clock.name} from ${before.rate} Hz to ${after.rate} Hz`;
}

function unharmed({ clock, setting, before }: Harm): BoardStep {
  if (isSwitch(setting))
    return stepOf(['clk_get_rate', clock], undefined, expects(clock, 'hw_enabled', String(before[setting] === 1)));
  return stepOf(['op', clock, setting === 'input' ? 'get_parent' : 'recalc_rate'], before[setting]);
}

function verdictOn(trial: Trial, harms: readonly Harm[]): Verdict {
  const [harm, ...others] = harms;
  if (!harm) return PASSED;
  const calls = trial.calls.filter(([verb]) => verb !== 'clk_round_rate' && verb !== 'clk_get_rate');
  const own = writesOf(trial)
    .slice(-3)
    .map(({ address, value }) => `${hex(address)}=${hex(value)}`);
  const text = [
    `${spell(calls.at(-1) ?? ['op'])} also ${describe(harm)}`,
    ...others.slice(0, 3).map((other) => `and ${describe(other)}`),
    `It writes ${own.join(' ')}`,
  ];
  return failed(text, [...calls.map((call) => stepOf(call)), unharmed(harm)]);
}

function areInLine(one: Clock, other: Clock, board: RunningBoard): boolean {
  return board.ancestorsOf(one.name).includes(other) || board.ancestorsOf(other.name).includes(one);
}

/** A driver that counts the users of a shared bit leaves it on for as long as either clock is. */
async function isCounted(clock: Clock, other: Clock, trials: Trials): Promise<boolean> {
  const calls = [...switching(other, 'on'), ...switching(clock, 'on'), ...switching(clock, 'off')];
  const { hardware } = await trials.make(other, calls);
  return (hardware?.enabled ?? hardware?.prepared) === true;
}

async function judgeGate(clock: Clock, trial: Trial, trials: Trials): Promise<Verdict> {
  const harms: Harm[] = [];
  for (const harm of harmsIn(trial, clock)) {
    const inLine = areInLine(clock, harm.clock, trials.board);
    const isMeant = isSwitch(harm.setting)
      ? inLine || (await isCounted(clock, harm.clock, trials))
      : inLine && writesOf(trial).length > 2;
    if (!isMeant) harms.push(harm);
  }
  return verdictOn(trial, harms);
}

/** The core and the driver's notifiers act on other clocks for good reasons, and those changes are not held against it. */
function judgeField(clock: Clock, trial: Trial, board: RunningBoard): Verdict {
  const writes = writesOf(trial);
  const others = writes.filter(({ during }) => during?.clock !== clock.name);
  const isSwitching = ({ during }: Write): boolean => !during?.name.startsWith('set_');
  const isBelow = ({ during }: Write): boolean => board.ancestorsOf(during?.clock ?? '').includes(clock);
  if (others.some((write) => !write.during || !(isSwitching(write) || isBelow(write))))
    return skipped('other clocks are set along with it');
  const isExplained = ({ setting, clock: { name } }: Harm): boolean =>
    isSwitch(setting) ? writes.some(isSwitching) : others.some(({ during }) => during?.clock === name);
  return verdictOn(
    trial,
    harmsIn(trial, clock).filter((harm) => !isExplained(harm)),
  );
}

/** Catches a bit or a field that two clocks claim. */
export const CHANGES_NO_OTHER_CLOCK: Law = {
  name: 'changes_no_other_clock',
  appliesTo: (clock) => isGate(clock) || isMux(clock) || isTunable(clock),
  async judge(clock, trials) {
    const [gate, ...fields] = await Promise.all([trials.gate(clock), trials.inputs(clock), trials.rates(clock)]);
    return Promise.all([
      ...gate.map((trial) => whyUnfinished(trial) ?? judgeGate(clock, trial, trials)),
      ...fields.flat().map((trial) => whyUnfinished(trial) ?? judgeField(clock, trial, trials.board)),
    ]);
  },
};
