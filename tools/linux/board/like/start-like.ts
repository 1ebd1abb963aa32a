/**
 * Starts a board as a reporter's clk_summary shows it. What the drivers write to get there becomes the registers of
 * a new boot, so that the other side of a patch, or a written test, can start from the very same state.
 */

import { InputError } from '../../../../framework/input/input-error.ts';
import { type Board, clocksOf } from '../../../board/board.ts';
import { shownName } from '../../../board/sources/load-board.ts';
import { readSummary } from '../../../board/summary/read-summary.ts';
import { readText } from '../../../io/read-file.ts';
import type { RegisterValue } from '../hardware/register-values.ts';
import type { BoardKernel } from '../kernel/board-kernel.ts';
import { RunningBoard } from '../running-board.ts';
import type { BoardSite } from '../site.ts';
import { bootOnce } from '../start/boot-once.ts';
import { settle } from '../start/settle.ts';
import { startBoard } from '../start/start-board.ts';
import { registersChangedSince } from '../start/start-clocks.ts';
import type { StartRequest } from '../start/stored-start.ts';
import { followDump } from './follow-dump.ts';

/** The second puts right what a later clock has disturbed, and goes on below a mux that only a boot could switch. */
const ROUNDS = 2;

export interface Dump extends Board {
  readonly file: string;
}

export function readDump(path: string): Dump {
  const file = shownName(path);
  return { ...readSummary(readText(path), file), file };
}

/** Those that the dump and the devicetree's assignments have changed, but not those that a probe writes anyway. */
async function registersChanged(board: RunningBoard, site: BoardSite): Promise<RegisterValue[]> {
  const { agent } = await bootOnce(board.kernel, { ...board.boot.plan, skipsAssignments: true }, site);
  const before = await agent.ask(['registers']).finally(() => agent.close());
  return registersChangedSince(before, board.agent);
}

/** Closes the board. The dump was taken after the devicetree's `assigned-clocks`, which must not now undo it. */
async function restartLike(dump: Dump, board: RunningBoard, request: StartRequest, site: BoardSite) {
  const { kernel, boot } = board;
  try {
    if (!clocksOf(dump).some(({ name }) => board.clock(name)))
      throw new InputError(`${kernel.board.name} has none of its clocks, so it is a dump of another board`, {
        file: dump.file,
      });
    await followDump(board, dump);
    const registers = [...boot.plan.registers, ...(await registersChanged(board, site)), ...request.registers];
    const standIns = new Set(board.clocks.filter((clock) => board.isStandIn(clock)).map(({ name }) => name));
    const standInRates = new Map([...(boot.plan.standInRates ?? [])].filter(([name]) => standIns.has(name)));
    const plan = { ...boot.plan, registers, standInRates, skipsAssignments: true };
    const next = await settle(kernel, plan, { site, mayRemedy: !request.isBare });
    return await RunningBoard.of(kernel, { ...next, remedied: [...boot.remedied, ...next.remedied] });
  } finally {
    await board.close();
  }
}

export async function startLike(dump: Dump, kernel: BoardKernel, request: StartRequest, site: BoardSite) {
  const rates = clocksOf(dump).flatMap(({ name, rate = 0 }): [string, number][] => (rate > 0 ? [[name, rate]] : []));
  const standInRates = new Map([...rates, ...(request.standInRates ?? [])]);
  let board = await startBoard(kernel, { ...request, standInRates }, site);
  for (let round = 0; round < ROUNDS; round++) board = await restartLike(dump, board, request, site);
  return board;
}
