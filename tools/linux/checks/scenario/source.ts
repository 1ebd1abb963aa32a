import { parse } from 'node:path';
import type { ResultEvent } from '../../../../kunit/events.ts';
import { readText } from '../../../io/read-file.ts';
import { namesBoard } from '../../../scenario/language/names-board.ts';
import { suiteName } from '../../../scenario/play/suite.ts';
import { BoardLab } from '../../board/open-board.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { verdictOf } from '../no-board/verdict.ts';
import type { SourceKind } from '../source.ts';
import { CaseBoards } from './boards.ts';
import { explainSteps } from './explain.ts';
import { checkSteps, describeMismatch } from './judge.ts';
import { readBoardScenario } from './parse.ts';
import type { BoardCase } from './syntax.ts';

async function runCase(file: string, one: BoardCase, board: RunningBoard, explains: boolean): Promise<ResultEvent> {
  const { name, xfail, steps } = one;
  const startedAt = performance.now();
  const mismatches = await checkSteps(board, steps);
  const [first] = mismatches;
  const log = mismatches.flatMap((mismatch) => [
    `# ${name}: EXPECTATION FAILED at ${file}:${mismatch.line}`,
    ...describeMismatch(mismatch),
  ]);
  if (explains && first && !xfail) log.push(`# ${name}: its story:`, ...(await explainSteps(board, steps)));
  const notices = board.standInNotices;
  const death = mismatches.at(-1)?.death;
  const verdict = verdictOf(
    { name, xfail, steps: [] },
    {
      ending: death === 'crash' ? 'oopsed' : death ? 'hung' : 'finished',
      firstFailure: first && { location: { file, line: first.line ?? one.line ?? 1 }, text: first.text },
      log,
    },
  );
  return {
    ...verdict,
    durationMs: performance.now() - startedAt,
    ...(notices.length > 0 && { notices }),
  };
}

/** Scenarios that name a board, and act on its real drivers. */
export const BOARD_SCENARIOS: SourceKind = {
  names: /\.clk$/i,
  takes: (path) => namesBoard(readText(path)) !== undefined,
  async open(paths, context) {
    const { request, inputs } = context;
    if (paths.length === 0) return undefined;
    for (const path of paths) inputs?.file(path);
    const files = paths.map((path) => ({ path, scenario: readBoardScenario(path, readText(path)) }));
    const boards = new CaseBoards(BoardLab.forRun(context));
    return {
      list: async () =>
        files.map(({ path, scenario }, index) => ({
          name: suiteName(path),
          attributes: { module: parse(path).name.replaceAll('-', '_') },
          index,
          cases: scenario.cases.map(({ name }, index) => ({ name, attributes: {}, index })),
        })),
      async run(suites, { emit }) {
        for (const { name, index, cases } of suites) {
          const { path = '', scenario } = files[index] ?? {};
          const results: ResultEvent[] = [];
          for (const listed of cases) {
            const one = scenario?.cases[listed.index];
            if (!scenario || !one || listed.filteredOut)
              results.push({ type: 'result', name: listed.name, status: 'skipped', log: [] });
            else
              results.push(
                await runCase(path, one, await boards.boardFor(path, scenario, one), request.explain ?? false),
              );
          }
          emit({ type: 'group-start', name, planned: cases.length });
          for (const result of results) emit(result);
          // The reports worsen a group's verdict to its cases'.
          emit({
            type: 'group-end',
            name,
            status: results.every(({ status }) => status === 'skipped') ? 'skipped' : 'passed',
            log: [],
          });
        }
      },
      close: () => boards.close(),
    };
  },
};
