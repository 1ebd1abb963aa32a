/** `kunit diff --kernel`: what a patch changes on real boards. */

import { existsSync } from 'node:fs';
import { counted } from '../../../../framework/input/counted.ts';
import { InputError } from '../../../../framework/input/input-error.ts';
import { EXIT } from '../../../io/exit-code.ts';
import { inert } from '../../../io/inert.ts';
import { tell, writeOut } from '../../../io/streams.ts';
import { writeNew } from '../../../io/write-file.ts';
import { BoardLab, withLab } from '../../board/open-board.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import type { KernelSettings } from '../../settings.ts';
import { type BoardChoice, boardsForFiles } from '../../tree/boards-for-files.ts';
import { isFramework } from '../../tree/framework.ts';
import { TreeView } from '../../tree/tree-view.ts';
import { filesNotRun, otherChips, ratesInChange } from './changed-files.ts';
import { type BoardComparison, compareBoard, type Labs } from './compare-board.ts';
import { compareRecorded, recordedReport } from './recorded-cases.ts';
import { regressionTest } from './regression-test.ts';
import { jsonReport, someOf, textReport } from './report.ts';

export interface PatchDiffRequest {
  /** None to have them chosen. */
  readonly boards: readonly string[];
  readonly all: boolean;
  readonly json: boolean;
  /** Whether a change to the framework is also held against the recorded cases. */
  readonly triesRecorded: boolean;
  /** Where the regression test goes. */
  readonly output?: string;
}

function labsFor(changed: BoardLab): Labs {
  const { settings, view } = changed;
  const moreDrivers = [...view.changes.keys()].filter(
    (path) => /^(drivers|sound)\/(?!clk\/).*\.c$/.test(path) && /clk_(hw_)?register/.test(view.text(path)),
  );
  const site = { ...changed.site, moreDrivers };
  const [plain, other] = [new BoardLab(settings, site, new TreeView(site.tree)), new BoardLab(settings, site, view)];
  return settings.patch?.kind === 'patch' ? { before: plain, after: other } : { before: other, after: plain };
}

async function writeTest(
  labs: Labs,
  comparisons: readonly BoardComparison[],
  output: string,
  title: string,
): Promise<void> {
  const test = await regressionTest(labs, comparisons, output, title);
  if (!test) return tell(`${output} was not written: no scenario both passes with the change and fails without it`);
  writeNew(output, test.text);
  tell(`wrote ${output}: ${counted(test.cases, 'case')}, seen to fail without the change and to pass with it`);
}

async function compare(lab: BoardLab, request: PatchDiffRequest, booted: RunningBoard[]): Promise<number> {
  const labs = labsFor(lab);
  const files = [...lab.view.changes.keys()];
  const choice: BoardChoice =
    request.boards.length > 0
      ? { boards: request.boards.map((board) => labs.before.find(board)), isSpread: false }
      : await boardsForFiles(files, lab.view, labs.after.site);
  const boards = choice.boards.filter(({ path }) => labs.before.view.read(path) && labs.after.view.read(path));
  const print = (lines: readonly string[]): void => void (request.json || writeOut(`${lines.join('\n')}\n`));
  print([inert(`Without -> with: ${lab.title}`), inert(`It changes ${someOf(files, request.all) || 'no file'}.`)]);
  if (choice.isSpread)
    print([
      `Many boards use that. These are a spread of them, and --board chooses others: ${boards.map(({ name }) => name).join(', ')}.`,
    ]);

  const comparisons: BoardComparison[] = [];
  for (const board of boards) {
    comparisons.push(await compareBoard(labs, board, ratesInChange(lab.view), booted));
    print(['', ...comparisons.slice(-1).flatMap((one) => textReport(one, request.all))]);
  }
  for (const [file, chips] of otherChips(lab.view, comparisons))
    print([inert(`Not tried: ${someOf(chips, request.all)}, which ${file} also drives.`)]);
  const recorded = request.triesRecorded && files.some(isFramework) ? await compareRecorded(labs) : undefined;
  if (recorded) print(['', ...recordedReport(recorded, request.all)]);
  const notRun = filesNotRun(lab.view, comparisons);
  const differs = comparisons.some(({ causes }) => causes.length > 0) || (recorded?.changed.length ?? 0) > 0;
  if (request.json)
    writeOut(
      `${JSON.stringify({ title: lab.title, files, boards: comparisons.map(jsonReport), recorded, not_run: notRun }, null, 2)}\n`,
    );
  for (const { file, why } of notRun) tell(`${file} was not tried: ${why}`);
  if (request.output !== undefined) {
    if (differs) await writeTest(labs, comparisons, request.output, lab.title);
    else tell(`${request.output} was not written: nothing differs`);
  }
  if (differs) return EXIT.failed;
  // That nothing differs must never be said of code that did not run.
  if (notRun.length > 0) throw new InputError('cannot tell what the patch changes; --board names a board that uses it');
  const partly = comparisons.find(({ notTried }) => notTried.length > 0);
  if (partly) throw new InputError(`cannot tell what the patch changes on ${partly.board.name}: ${partly.notTried[0]}`);
  if (comparisons.length === 0) print(['Nothing differs: no kernel is built from that.']);
  return EXIT.ok;
}

export function diffPatch(request: PatchDiffRequest, settings: KernelSettings): Promise<number> {
  if (request.output !== undefined && existsSync(request.output))
    throw new InputError('it exists already, and was left as it is', { file: request.output });
  return withLab(settings, async (lab) => {
    const booted: RunningBoard[] = [];
    try {
      return await compare(lab, request, booted);
    } finally {
      await Promise.all(booted.map((board) => board.close()));
    }
  });
}
