/**
 * Starts a board as a reporter's clk_summary shows it. What the drivers write to get there becomes the registers of
 * a new boot, so that the other side of a patch, or a written test, can start from the very same state.
 */
import { InputError } from '../../../../framework/input/input-error.ts';
import { type Board, clocksOf } from '../../../board/board.ts';
import { shownName } from '../../../board/sources/load-board.ts';
import { readSummary } from '../../../board/summary/read-summary.ts';
import { readText } from '../../../io/read-file.ts';
import type { BoardKernel } from '../build/board-kernel.ts';
import type { RegisterValue } from '../hardware/register-values.ts';
import { RunningBoard } from '../running-board.ts';
import type { BoardSite } from '../site.ts';
import { bootOnce } from '../start/boot-once.ts';
import { settle } from '../start/settle.ts';
import { type StartRequest, startBoard } from '../start/start-board.ts';
import { registersIn } from '../start/start-clocks.ts';
import { followDump } from './follow-dump.ts';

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
  const before = await registersIn(agent).finally(() => agent.close());
  const changed = [...(await registersIn(board.agent))].filter(([address, value]) => before.get(address) !== value);
  return changed.sort(([a], [b]) => a - b).map(([address, value]) => ({ address, value }));
}

/** The dump was taken after the devicetree's `assigned-clocks`, so the last boot leaves them out: they would undo it. */
export async function startLike(dump: Dump, kernel: BoardKernel, request: StartRequest, site: BoardSite) {
  const wanted = clocksOf(dump);
  const rates = wanted.flatMap(({ name, rate = 0 }): [string, number][] => (rate > 0 ? [[name, rate]] : []));
  const given = [...(request.standInRates ?? [])];
  const usual = await startBoard(kernel, { ...request, standInRates: new Map([...rates, ...given]) }, site);
  try {
    if (!wanted.some(({ name }) => usual.clock(name)))
      throw new InputError(`${kernel.board.name} has none of its clocks, so it is a dump of another board`, {
        file: dump.file,
      });
    await followDump(usual, dump);
    const { plan, remedied } = usual.boot;
    const registers = [...plan.registers, ...(await registersChanged(usual, site)), ...request.registers];
    const isStandIn = ([name]: [string, number]): boolean =>
      usual.clocks.some((clock) => clock.name === name && usual.isStandIn(clock));
    const standInRates = new Map([...rates.filter(isStandIn), ...given]);
    const options = { site, symbols: usual.symbols, mayRemedy: !request.isBare };
    const last = await settle(kernel, { ...plan, registers, standInRates, skipsAssignments: true }, options);
    return await RunningBoard.of(kernel, { ...last, remedied: [...remedied, ...last.remedied] }, usual.symbols);
  } finally {
    await usual.close();
  }
}
