/** `kunit record` and `kunit explain`, for a scenario that names a board. */
import { formatPlace } from '../../../framework/input/input-error.ts';
import { EXIT } from '../../io/exit-code.ts';
import { readText } from '../../io/read-file.ts';
import { tell } from '../../io/streams.ts';
import { printStory } from '../../scenario/explain/explain-command.ts';
import { pickCases } from '../../scenario/language/pick-case.ts';
import { rewriteFile } from '../../scenario/record-command.ts';
import { withLab } from '../board/open-board.ts';
import { CaseBoards } from '../checks/scenario/boards.ts';
import { explainSteps } from '../checks/scenario/explain.ts';
import { readBoardScenario } from '../checks/scenario/parse.ts';
import { printBoardScenario } from '../checks/scenario/print.ts';
import { recordSteps } from '../checks/scenario/record.ts';
import type { BoardCase, BoardScenario } from '../checks/scenario/syntax.ts';
import type { KernelSettings } from '../settings.ts';

async function recordCase(
  file: string,
  scenario: BoardScenario,
  old: BoardCase,
  boards: CaseBoards,
): Promise<BoardCase> {
  if (old.xfail && old.steps.some(({ result, checks }) => result !== undefined || checks.length > 0)) {
    tell(`${formatPlace({ file, line: old.line })}: ${old.name} keeps its checks: an xfail case states what is wanted`);
    return old;
  }
  const { steps, cut } = await recordSteps(await boards.boardFor(file, scenario, old), old.steps);
  const rest = old.steps.slice(steps.length);
  if (cut) tell(`${formatPlace({ file, line: rest[0]?.line })}: the rest of ${old.name} is left as it was: ${cut}`);
  return { ...old, steps: [...steps, ...rest] };
}

export function recordOnBoard(file: string, inPlace: boolean, settings: KernelSettings): Promise<number> {
  return withLab(settings, (lab) =>
    rewriteFile(file, inPlace, (text) => {
      const scenario = readBoardScenario(file, text);
      return CaseBoards.during(lab, async (boards) => {
        const cases: BoardCase[] = [];
        for (const old of pickCases(file, scenario)) cases.push(await recordCase(file, scenario, old, boards));
        return printBoardScenario({ ...scenario, cases });
      });
    }),
  );
}

export function explainOnBoard(file: string, caseName: string | undefined, settings: KernelSettings): Promise<number> {
  const scenario = readBoardScenario(file, readText(file));
  return withLab(settings, (lab) =>
    CaseBoards.during(lab, async (boards) => {
      for (const [index, one] of pickCases(file, scenario, caseName).entries())
        printStory(one, index, await explainSteps(await boards.boardFor(file, scenario, one), one.steps));
      return EXIT.ok;
    }),
  );
}
