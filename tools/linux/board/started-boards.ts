import { dirname, resolve } from 'node:path';
import { InputError, type Place } from '../../../framework/input/input-error.ts';
import type { BoardStart } from '../../../suites/board/start.ts';
import type { ScenarioStart } from '../../scenario/language/setup.ts';
import { whyCannotFail } from '../agent/fallible.ts';
import { type BoardFile, findDriver } from '../tree/board-file.ts';
import type { BoardLab, BoardSetup } from './open-board.ts';
import type { RunningBoard } from './running-board.ts';
import { callsNotFailed } from './start/in-world.ts';

function setupOf(
  { registers = [], hardware = [], like, bare, unassigned, standIns = {}, failingCalls, stuckBits }: BoardStart,
  folder: string,
): BoardSetup {
  return {
    registers: registers.filter((register) => typeof register !== 'string'),
    registerFiles: registers.flatMap((register) => (typeof register === 'string' ? resolve(folder, register) : [])),
    hardwareFiles: hardware.map((file) => resolve(folder, file)),
    likeFile: like && resolve(folder, like),
    isBare: bare,
    skipsAssignments: unassigned,
    failingCalls,
    stuckBits,
    standInRates: new Map(Object.entries(standIns)),
  };
}

/** Boots one board after another. Tests that start alike share a boot, since each runs in a copy of it. */
export class StartedBoards {
  readonly #lab: BoardLab;
  readonly #keepsStandIns: boolean;
  #last: { readonly key: string; readonly board: RunningBoard } | undefined;

  constructor(lab: BoardLab, keepsStandIns = false) {
    this.#keepsStandIns = keepsStandIns;
    this.#lab = lab;
  }

  /** `place` is where the start is written. The board lasts until the next is asked for. */
  async start(start: ScenarioStart, place: Place): Promise<RunningBoard> {
    const folder = dirname(place.file);
    const key = JSON.stringify([folder, start]);
    if (this.#last?.key === key) return this.#last.board;
    await this.close();
    const lab = this.#lab.withBits(start.bits);
    const setup = { ...setupOf(start, folder), keepsStandIns: this.#keepsStandIns };
    const board = await lab.boot(await this.#boardOf(start, place), setup);
    this.#last = { key, board };
    const [missed] = callsNotFailed(board);
    if (missed) {
      await this.close();
      const { callee, caller, nth = 1 } = missed;
      const why =
        whyCannotFail(callee) ??
        `${caller}() makes ${nth > 1 ? `fewer than ${nth} calls` : 'no call'} of ${callee}() during the boot`;
      throw new InputError(`no call was made to fail: ${why}`, place);
    }
    return board;
  }

  async #boardOf({ board: name, source, drivers: given = [] }: ScenarioStart, place: Place): Promise<BoardFile> {
    const folder = dirname(place.file);
    const drivers = given.map((file) => findDriver(file, this.#lab.view, folder, place));
    if (source !== undefined) return { name, path: resolve(place.file), source, drivers };
    const board = await this.#lab.withDrivers(drivers).find(name, folder, place);
    return { ...board, drivers: [...drivers, ...(board.drivers ?? [])] };
  }

  async close(): Promise<void> {
    await this.#last?.board.close();
    this.#last = undefined;
  }
}
