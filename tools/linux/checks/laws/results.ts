/** A verdict as a test's result. */
import { resolve } from 'node:path';
import type { TreeNode } from '../../../../framework/of/tree.ts';
import type { ResultEvent, SourceLocation } from '../../../../kunit/events.ts';
import { framesInTree } from '../../agent/places.ts';
import type { Clock } from '../../board/clocks.ts';
import type { BoardLab } from '../../board/open-board.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { compileBoard } from '../../tree/board-file.ts';
import { explainOnBoard } from '../scenario/explain.ts';
import { playOn } from '../scenario/kernels.ts';
import { isViolation, type Verdict, type Violation } from './law.ts';
import type { Provider } from './provider.ts';
import { type Saving, saveViolation } from './save.ts';

export interface ResultOptions {
  readonly lab: BoardLab;
  readonly explains: boolean;
  readonly saving: Saving | undefined;
}

/** A name is written wherever the clock is a parent too. Where it is defined, it is the first string of a call or a field. */
export function lineDefining(name: string, source: string): number | undefined {
  const lines = source.split('\n');
  const names = (line: string): boolean => line.split('"')[1] === name;
  const isDefinition = (line: string): boolean =>
    /[(=]/.test(line.split('"')[0] ?? '') && !/^[^"]*(\{|parent|fw_name)/i.test(line);
  const isMacroArgument = (line: string): boolean => /^(static )?[A-Z\d_]+\(/.test(line) && line.includes(`(${name},`);
  const signs = [(line: string) => names(line) && isDefinition(line), isMacroArgument, names];
  const at = signs.map((sign) => lines.findIndex(sign)).find((index) => index >= 0);
  return at === undefined ? undefined : at + 1;
}

/** From the top of the tree. */
function placeFor({ board, drivers }: Provider, clock: Clock | undefined): SourceLocation {
  const { view, objects } = board.kernel;
  const driver = (clock && board.driverOf(clock)) ?? drivers[0] ?? board.kernel.board.path;
  // A driver for many chips keeps each one's clocks in a file beside it.
  const beside = objects
    .map(({ source }) => source)
    .filter((source) => source.startsWith(driver.replace(/[^/]*$/, '')));
  for (const file of clock ? [driver, ...beside] : []) {
    const line = lineDefining(clock?.name ?? '', view.text(file));
    if (line) return { file, line };
  }
  const frame = framesInTree(board.symbols, clock?.stack ?? []).find(({ file }) => file === driver);
  return { file: driver, line: frame?.line ?? 1 };
}

/** A board is kept as a blob, which has no lines, so its source is read again. */
async function placeInDevicetree({ kernel }: RunningBoard, { node, name }: Required<Violation>['property']) {
  const { path, source } = kernel.board;
  if (source !== undefined || !path.endsWith('.dts')) return { file: path, line: 1 };
  let found: TreeNode | undefined = (await compileBoard(path, kernel.view)).root;
  for (const part of node.path.split('/').filter(Boolean)) found = found?.children.find((one) => one.name === part);
  const place = found?.properties.find((one) => one.name.startsWith(name))?.place;
  return { file: place?.file ?? path, line: place?.line ?? 1 };
}

/** `subject` is a clock or the name of something else, and undefined for a law of the provider itself. */
export async function resultFor(
  provider: Provider,
  law: string,
  subject: Clock | string | undefined,
  verdict: Verdict,
  { lab, explains, saving }: ResultOptions,
): Promise<ResultEvent> {
  const { board } = provider;
  const [clock, name] = typeof subject === 'object' ? [subject, subject.name] : [undefined, subject];
  const result = { type: 'result', name: name ?? law, log: [] } as const;
  if (!isViolation(verdict)) return { ...result, ...verdict };
  const { steps, place, property } = verdict;
  const { file, line } = property ? await placeInDevicetree(board, property) : (place ?? placeFor(provider, clock));
  const title = `${name ?? provider.name.replace(/^[^:]*:/, '')}_${law}`;
  const log = [
    `# ${result.name}: EXPECTATION FAILED at ${file}:${line}`,
    ...verdict.text,
    ...(explains && steps.length > 0
      ? [
          `# ${result.name}: its story:`,
          ...(await explainOnBoard(board, steps, (work) => playOn(board, lab, steps, work))),
        ]
      : []),
    ...(saving ? [await saveViolation(board, title, verdict, saving)] : []),
  ];
  return { ...result, status: verdict.status, log, location: { file: resolve(board.kernel.view.tree, file), line } };
}
