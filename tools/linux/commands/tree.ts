import { didYouMean } from '../../../framework/input/did-you-mean.ts';
import { InputError } from '../../../framework/input/input-error.ts';
import type { Board } from '../../board/board.ts';
import { caseToDraw, clocksAfter } from '../../board/sources/scenario-case.ts';
import { type DrawRequest, drawBoard } from '../../board/tree-command.ts';
import { EXIT } from '../../io/exit-code.ts';
import { readText } from '../../io/read-file.ts';
import { tell } from '../../io/streams.ts';
import { isScenario } from '../../run/suite-files.ts';
import { afterCase } from '../../scenario/play/play-case.ts';
import { saveBoard } from '../board/made-up/save-board.ts';
import { type BoardLab, withLab } from '../board/open-board.ts';
import type { RunningBoard } from '../board/running-board.ts';
import { snapshotAtStart, toBoard } from '../board/to-board.ts';
import { snapshotNow } from '../checks/scenario/explain.ts';
import { Kernels } from '../checks/scenario/kernels.ts';
import type { KernelSettings } from '../settings.ts';
import { type BoardFile, findDriver } from '../tree/board-file.ts';

async function boardAfterCase(kernels: Kernels, file: string, caseName: string | undefined): Promise<Board> {
  const scenario = kernels.parse(file, readText(file));
  const one = caseToDraw(file, scenario, caseName);
  const running = await kernels.bootFor(file, scenario, one);
  if (!running) return kernels.play(file, scenario, one, () => clocksAfter(file, one));
  const snapshot = await kernels.play(file, scenario, one, (board) =>
    afterCase(file, one, (crashed, obstacle) => (crashed || obstacle ? undefined : snapshotNow(running)), board),
  );
  if (!snapshot)
    throw new InputError(`${one.name} does not get to its end; kunit explain says why`, { file, line: one.line });
  return toBoard(running, snapshot);
}

/** After a driver's file, the second word chooses one of its compatibles. */
async function boardNamed(lab: BoardLab, file: string, second: string | undefined): Promise<BoardFile> {
  if (second === undefined) return lab.find(file);
  if (!file.endsWith('.c')) throw new InputError(`it is a board, so it has no case "${second}"`, { file });
  const driver = findDriver(file, lab.view);
  const own = lab.withDrivers([driver]);
  const known = own.finder.index.compatiblesOf(driver);
  const board = known.includes(second) && (await own.makeUp(second));
  if (!board) throw new InputError(`it has no compatible "${second}"${didYouMean(second, known)}`, { file });
  return board;
}

/** Undefined if any of its nodes ran. */
function whyNotRun(driver: string, { kernel, boot }: RunningBoard): string | undefined {
  const causes = kernel.candidates
    .filter(({ drivers }) => drivers.some(({ file }) => file === driver))
    .map(({ node }) => boot.failedProviders.find((one) => one.node === node)?.cause);
  return causes.every(Boolean) ? causes[0] : undefined;
}

/** `file` is whatever names a board, or a scenario. */
export function drawRealTree(
  request: DrawRequest & { readonly caseName?: string },
  settings: KernelSettings,
): Promise<number> {
  const { file, caseName, output } = request;
  return withLab(settings, async (lab) => {
    if (output?.endsWith('.dts')) {
      if (isScenario(file))
        throw new InputError('only a made-up board can be saved as a .dts, and this is a scenario', { file });
      saveBoard(await boardNamed(lab, file, caseName), output);
      return EXIT.ok;
    }
    let cause: string | undefined;
    const status = await drawBoard(request, async () => {
      if (isScenario(file)) return new Kernels(lab).during((kernels) => boardAfterCase(kernels, file, caseName));
      return lab.withBoard(await boardNamed(lab, file, caseName), {}, async (running) => {
        if (file.endsWith('.c')) cause = whyNotRun(findDriver(file, lab.view), running);
        return toBoard(running, await snapshotAtStart(running));
      });
    });
    if (cause === undefined) return status;
    tell(`${file} did not run: ${cause}`);
    return EXIT.failed;
  });
}
