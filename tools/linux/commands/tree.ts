import { InputError } from '../../../framework/input/input-error.ts';
import type { Board } from '../../board/board.ts';
import { type DrawRequest, drawBoard } from '../../board/tree-command.ts';
import { readText } from '../../io/read-file.ts';
import { pickCases } from '../../scenario/language/pick-case.ts';
import { type BoardLab, withLab } from '../board/open-board.ts';
import { snapshotAtStart, toBoard } from '../board/to-board.ts';
import { CaseBoards } from '../checks/scenario/boards.ts';
import { snapshotAfter } from '../checks/scenario/explain.ts';
import { readBoardScenario } from '../checks/scenario/parse.ts';
import type { KernelSettings } from '../settings.ts';

async function boardAfterCase(lab: BoardLab, file: string, caseName: string | undefined): Promise<Board> {
  const scenario = readBoardScenario(file, readText(file));
  const [one, ...others] = pickCases(file, scenario, caseName);
  if (!one || others.length > 0)
    throw new InputError(`name one of its cases: ${scenario.cases.map(({ name }) => name).join(', ')}`, { file });
  return CaseBoards.during(lab, async (boards) => {
    const running = await boards.boardFor(file, scenario, one);
    const snapshot = await snapshotAfter(running, one.steps);
    if (!snapshot)
      throw new InputError(`${one.name} does not get to its end; kunit explain says why`, { file, line: one.line });
    return toBoard(running, snapshot);
  });
}

/** `file` is a board, or a scenario that names one. */
export function drawRealTree(
  request: DrawRequest & { readonly caseName?: string },
  settings: KernelSettings,
): Promise<number> {
  const { file, caseName } = request;
  return withLab(settings, (lab) =>
    drawBoard(request, () => {
      if (/\.clk$/i.test(file)) return boardAfterCase(lab, file, caseName);
      if (caseName !== undefined) throw new InputError(`it is a board, so it has no case "${caseName}"`, { file });
      return lab.withBoard(lab.find(file), {}, async (running) => toBoard(running, await snapshotAtStart(running)));
    }),
  );
}
