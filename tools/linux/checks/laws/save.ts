/** Writes a violation as a scenario, once it has seen that scenario fail for the same reason. */
import { existsSync } from 'node:fs';
import { join, relative } from 'node:path';
import { InputError } from '../../../../framework/input/input-error.ts';
import { printable } from '../../../io/printable.ts';
import { readText } from '../../../io/read-file.ts';
import { writeNew } from '../../../io/write-file.ts';
import { printScenario } from '../../../scenario/language/print.ts';
import type { SetupLine } from '../../../scenario/language/syntax.ts';
import { checkCase } from '../../../scenario/play/check.ts';
import { loadRules } from '../../board/hardware/rules.ts';
import type { BoardLab } from '../../board/open-board.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { startBoard } from '../../board/start/start-board.ts';
import type { TrialStep } from '../scenario/batch.ts';
import { playOn } from '../scenario/kernels.ts';
import { boardLines, setupFor } from '../scenario/self-contained.ts';
import type { Violation } from './law.ts';

export interface Saving {
  readonly lab: BoardLab;
  readonly folder: string;
}

async function complaintsOf(running: RunningBoard, lab: BoardLab, steps: readonly TrialStep[]): Promise<string> {
  const { mismatches } = await playOn(running, lab, steps, (board) => checkCase('', { steps }, { board }));
  return mismatches.map(({ message }) => message).join('\n');
}

/** Undefined if the steps do not fail. */
async function setupThatFails(
  board: RunningBoard,
  steps: readonly TrialStep[],
  { lab, folder }: Saving,
): Promise<SetupLine[] | undefined> {
  const { hardwareFiles, registerFiles } = lab.settings;
  const linesFor = (kind: 'hardware' | 'registers', files: readonly string[]): SetupLine[] =>
    files.map((file) => ({ kind, name: relative(folder, file) }));
  const wanted = steps.length > 0 ? await complaintsOf(board, lab, steps) : '';
  if (wanted === '') return undefined;

  async function failsAlike(setup: readonly SetupLine[]): Promise<boolean> {
    const registers = setup.flatMap((line) => (line.kind === 'register' ? [line] : []));
    const request = { sections: loadRules(hardwareFiles), registers, isBare: true };
    const bare = await startBoard(board.kernel, request, lab.site).catch((error) => {
      if (!(error instanceof InputError)) throw error;
    });
    try {
      return bare !== undefined && (await complaintsOf(bare, lab, steps)) === wanted;
    } finally {
      await bare?.close();
    }
  }

  const rules = linesFor('hardware', hardwareFiles);
  return (
    (await setupFor(board, steps, failsAlike, rules)) ?? [
      ...boardLines(board),
      ...rules,
      ...linesFor('registers', registerFiles),
    ]
  );
}

/** Returns a line that says what became of it. A file that is there is never replaced. */
export async function saveViolation(
  board: RunningBoard,
  title: string,
  { steps, text }: Violation,
  saving: Saving,
): Promise<string> {
  const [first, ...setup] = (await setupThatFails(board, steps, saving)) ?? [];
  if (!first) return 'Not saved: no scenario shows it';
  const name = title.replace(/\W+/g, '_').replace(/^_/, '');
  const comments = [
    ...text.map((line) => `# ${printable(line)}`),
    '# It fails until that is mended. Run it with: kunit run FILE --kernel TREE',
    '',
  ];
  const scenario = printScenario({
    setup: [{ ...first, comments }, ...setup],
    cases: [{ name, steps }],
  });
  const file = join(saving.folder, `${board.kernel.board.name}-${name}.clk`);
  if (!existsSync(file)) writeNew(file, scenario);
  return readText(file) === scenario ? `Saved as ${file}` : `Not saved: ${file} exists already, and was left as it is`;
}
