import { ULONG_MAX } from '../../../../framework/kernel/integers.ts';
import { MEMORY_BUGS } from '../../../../suites/board/conduct.ts';
import { bugsIn, describeBug } from '../../agent/conduct.ts';
import type { Stack } from '../../agent/events.ts';
import type { Trace } from '../../agent/outcome.ts';
import { describeDeath, describeWarning, placeOf } from '../../agent/places.ts';
import type { Clock } from '../../board/clocks.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { type Law, PASSED, skipped, type Verdict } from './law.ts';
import { whyGuessed, whyUnfinished } from './obstacles.ts';
import { type Call, NO_BUGS, spell, stepOf } from './steps.ts';
import { canBeChanged, isTunable, type Trial, type Trials } from './trials.ts';

/** Consumers ask for these to get a clock's lowest and highest rates. */
const EXTREME_RATES = [1, ULONG_MAX];

/** What a consumer may call besides what the other laws try. */
function moreCalls(clock: Clock): Call[][] {
  const calls: Call[][] = [
    [
      ['clk_prepare_enable', clock],
      ['clk_get_rate', clock],
      ['clk_disable_unprepare', clock],
    ],
  ];
  if (isTunable(clock)) for (const rate of EXTREME_RATES) calls.push([['clk_set_rate', clock, rate]]);
  if (clock.ops.has('set_phase'))
    calls.push([
      ['clk_set_phase', clock, 90],
      ['clk_get_phase', clock],
    ]);
  if (clock.ops.has('set_duty_cycle')) calls.push([['clk_set_duty_cycle', clock, { num: 1, den: 3 }]]);
  return calls;
}

interface Fault {
  readonly what: string;
  readonly stack: Stack;
  /** The clock whose op the core had called. */
  readonly clock?: string;
  /** A scenario sees it only if it asks. */
  readonly isBug?: boolean;
}

/** A division by zero makes a 32-bit Arm kernel complain. On arm64 and RISC-V it neither crashes nor warns. */
function faultsIn(trace: Trace, { symbols, kernel }: RunningBoard): Fault[] {
  const { death, warnings, divisions } = trace;
  const told = divisions.length > 0 && kernel.architecture === 'arm' ? divisions : [];
  return [
    ...(death ? [{ what: describeDeath(symbols, death), stack: death.stack, clock: death.during?.clock }] : []),
    ...warnings.map((one) => ({ what: describeWarning(symbols, one), stack: one.stack, clock: one.during?.clock })),
    ...bugsIn(trace, MEMORY_BUGS).map((bug) => ({
      what: describeBug(symbols, bug),
      stack: bug.stack,
      clock: bug.clock,
      isBug: true,
    })),
    ...told.map((stack) => ({ what: `divides by zero${placeOf(symbols, stack)}`, stack })),
  ];
}

/** Then the registers that we start with are to blame, or else the provider's own law has said so already. */
function happensAtBoot({ what }: Fault, board: RunningBoard): boolean {
  return board.boot.story.probes.some((probe) => faultsIn(probe, board).some((fault) => fault.what === what));
}

/** A driver may warn that it has no way to a rate, when the input that gives it is a chip that does not run here. */
function namedAndWanting({ what }: Fault, board: RunningBoard): Clock | undefined {
  const named = what.split(/[\s:,'"]+/).flatMap((word) => board.clock(word) ?? []);
  return named.find(({ inputs }) =>
    inputs.some(({ clock, firmwareName }) => clock === undefined && firmwareName !== undefined),
  );
}

/** Such a request may stop a PLL, and then every divider below it divides by zero through no fault of its own. */
const isExtreme = ({ calls }: Trial): boolean =>
  calls.some(([verb, , rate]) => verb === 'clk_set_rate' && EXTREME_RATES.includes(Number(rate)));

function judgeTrial(trial: Trial, board: RunningBoard): Verdict {
  const outcomes = isExtreme(trial) ? trial.outcomes.map((one) => ({ ...one, divisions: [] })) : trial.outcomes;
  const faults = outcomes.flatMap((outcome, at) => faultsIn(outcome, board).map((fault) => ({ ...fault, at })));
  if (faults.length === 0) return PASSED;
  const death = trial.outcomes.at(-1)?.death;
  if (death?.kind === 'absent') return whyUnfinished(trial) ?? PASSED;
  const guessed = death?.kind === 'crash' ? undefined : whyGuessed(trial);
  if (guessed) return guessed;
  const fault = faults.find(({ stack }) => stack === death?.stack) ?? faults.find((one) => !happensAtBoot(one, board));
  if (!fault) return skipped(`with these registers the boot too ${faults[0]?.what}`);
  const wanting = death ? undefined : namedAndWanting(fault, board);
  if (wanting) return skipped(`${wanting.name} warns, and not all its inputs exist here`);
  const calls = trial.calls.slice(0, fault.at + 1);
  return {
    status: death ? 'crashed' : 'failed',
    text: [`${calls.slice(-1).map(spell)} ${fault.what}`],
    steps: calls.map((call, at) => (fault.isBug && at === fault.at ? stepOf(call, undefined, NO_BUGS) : stepOf(call))),
    culprit: board.clock(fault.clock),
    signature: placeOf(board.symbols, fault.stack) || fault.what,
  };
}

export const canBeCalled = (clock: Clock): boolean => canBeChanged(clock) || clock.ops.has('set_phase');

/** Each kind of call that a consumer may make of the clock. */
export async function everyCall(clock: Clock, trials: Trials): Promise<Trial[]> {
  const answers = isTunable(clock) ? [...(await trials.answers(clock))] : [];
  const fatal = answers.filter(([, [answer]]) => Number.isNaN(answer)).slice(0, 1);
  const more = [...moreCalls(clock), ...fatal.map(([rate]): Call[] => [['clk_round_rate', clock, rate]])];
  const made = await Promise.all([
    trials.inputs(clock),
    trials.rates(clock),
    ...more.map((calls) => trials.make(clock, calls)),
  ]);
  return made.flat();
}

export const NO_CRASH_OR_WARNING: Law = {
  name: 'no_crash_or_warning',
  appliesTo: canBeCalled,
  judge: async (clock, trials) => (await everyCall(clock, trials)).map((trial) => judgeTrial(trial, trials.board)),
};
