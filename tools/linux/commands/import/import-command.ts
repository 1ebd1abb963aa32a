/** `kunit import BOARD --kernel TREE`: a scenario for the model, from what a board's real drivers register. */

import { InputError } from '../../../../framework/input/input-error.ts';
import type { Board, BoardClock } from '../../../board/board.ts';
import { focusOn } from '../../../board/focus.ts';
import { usableRate } from '../../../board/import/guess-type.ts';
import { toScenario } from '../../../board/import/to-scenario.ts';
import type { Typed, Witness } from '../../../board/import/witness.ts';
import { type ImportRequest, writeImported } from '../../../board/import-command.ts';
import { CLOCK_FLAGS } from '../../../scenario/language/flags.ts';
import type { ClockState, HardwareState } from '../../agent/answers.ts';
import type { ClockParts } from '../../agent/basic-type.ts';
import { answerOr } from '../../agent/outcome.ts';
import type { Clock } from '../../board/clocks.ts';
import { byName } from '../../board/clocks.ts';
import { withLab } from '../../board/open-board.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { type Snapshot, snapshotAtStart, toBoard } from '../../board/to-board.ts';
import type { KernelSettings } from '../../settings.ts';
import { likelyType } from './likely-type.ts';
import { trueType } from './true-type.ts';

const HEADING = [
  "Names, flags and counts are the drivers' own, and so are the inputs, fields and tables of each clock that is not",
  'marked "guessed". A guess gives the rate that the clock has, but may round and switch differently.',
  "A composite's fields are packed into one register. Phases and duty cycles are left out.",
];

/** The model reads its rate and parent from the registers, so these must agree with what the core has cached. */
function agreesWithRegisters(drawn: BoardClock, state: ClockState, hardware: HardwareState): boolean {
  const fits = (clock: BoardClock): boolean => usableRate(clock) === clock.rate;
  const hasRate = hardware.ownRate === state.rate && fits(drawn) && fits(drawn.parent ?? drawn);
  return hardware.parent === state.parent && hasRate;
}

function typeOf(drawn: BoardClock, clock: Clock, snapshot: Snapshot, parts: ClockParts | undefined): Typed {
  const [state, hardware] = [snapshot.states.get(clock.name), snapshot.hardware.get(clock.name)];
  const typed = parts && hardware && trueType(parts, clock, hardware);
  if (typed && state && agreesWithRegisters(drawn, state, hardware)) return typed;
  const likely = likelyType(drawn, clock);
  const why = typed ? 'its registers do not give what the core has cached' : "its ops are the driver's own";
  return { ...likely, guess: `${why}; ${likely.guess}` };
}

async function witnessOf(running: RunningBoard, snapshot: Snapshot): Promise<Witness> {
  const types = await running.agent.tryEach(running.clocks.map((clock) => ['type', clock]));
  const parts = byName(
    running.clocks,
    types.map((outcome) => answerOr(outcome, undefined)),
  );
  const widest = 2 ** running.kernel.bits - 1;
  return {
    noun: 'board',
    heading: HEADING,
    typeOf(drawn) {
      const [clock, state] = [running.clock(drawn.name), running.states.get(drawn.name)];
      if (!clock || !state) throw new InputError(`it has no clock "${drawn.name}"`);
      const typed = typeOf(drawn, clock, snapshot, parts.get(clock.name));
      const inputs = clock.inputs.map(({ clock: found, name, firmwareName }, at) =>
        found === undefined ? { missing: name ?? firmwareName ?? `${clock.name}_input_${at}` } : { clock: found },
      );
      const flags = Object.keys(CLOCK_FLAGS).filter((name) => state.flags & (CLOCK_FLAGS[name] ?? 0));
      const { minRate, maxRate } = state;
      return {
        ...typed,
        keys: { ...typed.keys, flags },
        guess: running.isStandIn(clock) ? 'a stand-in, since its driver does not run here' : typed.guess,
        inputs: typed.hasOneInput && inputs.length > 1 ? undefined : inputs,
        range: minRate > 0 || maxRate < widest ? [minRate, Math.min(maxRate, Number.MAX_SAFE_INTEGER)] : undefined,
      };
    },
  };
}

export async function scenarioOf(running: RunningBoard, focus: readonly string[]) {
  const snapshot = await snapshotAtStart(running);
  const { name } = running.kernel.board;
  // A mux rounds by all its inputs, so a focus keeps them all.
  const inputsOf = ({ origin }: BoardClock): readonly string[] => origin?.inputs ?? [];
  const board: Board = focusOn(await toBoard(running, snapshot), focus, name, inputsOf);
  return { board, ...toScenario(board, `${name}.dts`, await witnessOf(running, snapshot)) };
}

export function importBoard({ dump: name, focus, output }: ImportRequest, settings: KernelSettings): Promise<number> {
  return withLab(settings, async (lab) =>
    lab.withBoard(await lab.find(name), {}, async (running) => {
      const { board, scenario, warnings } = await scenarioOf(running, focus);
      return writeImported(scenario, [...board.warnings, ...warnings], output);
    }),
  );
}
