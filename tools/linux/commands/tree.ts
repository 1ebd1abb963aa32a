import { InputError } from '../../../framework/input/input-error.ts';
import type { Board } from '../../board/board.ts';
import { caseToDraw, clocksAfter } from '../../board/sources/scenario-case.ts';
import { type DrawRequest, drawBoard } from '../../board/tree-command.ts';
import { readText } from '../../io/read-file.ts';
import { afterCase } from '../../scenario/play/play-case.ts';
import { withLab } from '../board/open-board.ts';
import { snapshotAtStart, toBoard } from '../board/to-board.ts';
import { snapshotNow } from '../checks/scenario/explain.ts';
import { Kernels } from '../checks/scenario/kernels.ts';
import type { KernelSettings } from '../settings.ts';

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

/** `file` is a board, or a scenario. */
export function drawRealTree(
  request: DrawRequest & { readonly caseName?: string },
  settings: KernelSettings,
): Promise<number> {
  const { file, caseName } = request;
  return withLab(settings, (lab) =>
    drawBoard(request, () => {
      if (/\.clk$/i.test(file)) return new Kernels(lab).during((kernels) => boardAfterCase(kernels, file, caseName));
      if (caseName !== undefined) throw new InputError(`it is a board, so it has no case "${caseName}"`, { file });
      return lab.withBoard(lab.find(file), {}, async (running) => toBoard(running, await snapshotAtStart(running)));
    }),
  );
}
