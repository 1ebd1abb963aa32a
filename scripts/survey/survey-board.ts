import { InputError } from '../../framework/input/input-error.ts';
import type { BoardLab } from '../../tools/linux/board/open-board.ts';
import type { RunningBoard } from '../../tools/linux/board/running-board.ts';
import { snapshotAtStart, toBoard } from '../../tools/linux/board/to-board.ts';
import { registersOf } from '../../tools/linux/tree/nodes.ts';
import { isCounted, nameOf } from './choose-boards.ts';

/** One node that has registers and a driver in drivers/clk. */
export interface Use {
  readonly driver: string;
  readonly node: string;
  /** Absent if the driver registered its clocks. */
  readonly cause?: string;
}

export interface BoardSurvey {
  readonly board: string;
  readonly clocks: number;
  readonly uses: readonly Use[];
  /** The clocks that stand at 0 Hz although their parent runs. */
  readonly stopped: readonly string[];
  readonly remarks: readonly string[];
  /** Why there is no tree at all. */
  readonly error?: string;
}

function usesOn({ kernel, boot, clocks }: RunningBoard): Use[] {
  return kernel.candidates.flatMap(({ node, drivers: [driver], obstacle }) => {
    if (!driver || obstacle || !isCounted(driver) || registersOf(node).length === 0) return [];
    const cause = boot.failedProviders.find((failedProvider) => failedProvider.node === node)?.cause;
    const hasClocks = boot.story.providers.has(node.path) || clocks.some((clock) => clock.node === node.path);
    // Some files in drivers/clk also serve nodes that have only resets or power domains.
    if (!hasClocks && !cause) return [];
    return [{ driver: nameOf(driver), node: node.path, cause }];
  });
}

export async function surveyBoard(lab: BoardLab, board: string): Promise<BoardSurvey> {
  try {
    return await lab.withBoard(await lab.find(board), {}, async (running) => {
      await toBoard(running, await snapshotAtStart(running));
      const { states, clocks, remarks } = running;
      const stopped = [...states].filter(([, { rate, parent = '' }]) => rate === 0 && states.get(parent)?.rate);
      return { board, clocks: clocks.length, uses: usesOn(running), stopped: stopped.map(([name]) => name), remarks };
    });
  } catch (error) {
    const said = error instanceof InputError ? error.message : `internal error: ${(error as Error).stack}`;
    return { board, clocks: 0, uses: [], stopped: [], remarks: [], error: said };
  }
}
