/** A booted board's clocks, by the words and with the facts that a scenario has for them. */
import { didYouMean } from '../../../../framework/input/did-you-mean.ts';
import type { Facts } from '../../../scenario/language/fields.ts';
import type { ExpectCheck } from '../../../scenario/language/syntax.ts';
import { ImpossibleStep } from '../../../scenario/play/impossible-step.ts';
import { type ClockState, type HardwareState, isConsistent } from '../../agent/answers.ts';
import type { Clock } from '../../board/clocks.ts';
import type { Provided } from '../../board/providers.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { cellsWord, inputsWord, wordFor } from '../../board/words.ts';

const namedClocks = new WeakMap<RunningBoard, Map<string, Clock>>();

export function clockCalled(board: RunningBoard, word: string): Clock | undefined {
  const clocks = namedClocks.get(board) ?? new Map(board.clocks.map((clock) => [wordFor(clock.name), clock]));
  namedClocks.set(board, clocks);
  return clocks.get(word);
}

export function realClock(board: RunningBoard, word: string): Clock {
  const clock = clockCalled(board, word);
  const failure = clock && board.failureBehind(clock);
  if (failure) throw new ImpossibleStep(`"${word}" is only a stand-in, since ${failure}`);
  if (clock) return clock;
  const hint = didYouMean(
    word,
    board.clocks.map(({ name }) => wordFor(name)),
  );
  const failures = board.boot.failedProviders.filter(({ driverFailed }) => driverFailed);
  const causes = failures.map(({ node, cause }) => `\n${node.path} did not run: ${cause}`);
  throw new ImpossibleStep(`${board.kernel.board.name} has no clock "${word}"${hint}${causes.join('')}`);
}

/** Undefined for a missing clock of which only `exists` is asked. */
export function subjectOf(board: RunningBoard, { clock, fields }: ExpectCheck): Clock | undefined {
  return fields.every(({ field }) => field === 'exists') && !clockCalled(board, clock)
    ? undefined
    : realClock(board, clock);
}

const wordOrNull = (name: string | undefined): string | null => (name === undefined ? null : wordFor(name));

/** `provided` is all that the board's providers give, or nothing if the clock's origin is not asked for. */
export function factsOf(
  clock: Clock,
  state: ClockState,
  hardware: HardwareState | undefined,
  provided: readonly Provided[],
): Facts {
  const specifiers = provided.filter((one) => one.clock === clock.name);
  const own = specifiers.find(({ node }) => node === clock.node) ?? specifiers[0];
  return {
    state: {
      flags: state.flags,
      rate: state.rate,
      req_rate: state.reqRate,
      parent: wordOrNull(state.parent),
      orphan: state.orphan,
      prepare_count: state.prepareCount,
      enable_count: state.enableCount,
      protect_count: state.protectCount,
      min_rate: state.minRate,
      max_rate: state.maxRate,
      accuracy: state.accuracy,
      phase: state.phase,
      duty: state.duty,
    },
    hardware: hardware && {
      rate: hardware.rate,
      parent: wordOrNull(hardware.parent),
      enabled: hardware.enabled ?? hardware.prepared,
      consistent: isConsistent(state, hardware),
    },
    get inputs() {
      return inputsWord(clock.inputs);
    },
    origin: { provider: own?.node ?? (clock.node || 'none'), index: cellsWord(own?.cells ?? []) || 'none' },
  };
}
