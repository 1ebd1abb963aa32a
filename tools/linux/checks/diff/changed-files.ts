/** What the text of a change tells, before or after it has been tried. */

import type { RunningBoard } from '../../board/running-board.ts';
import { chipsOfEdits } from '../../tree/affected-symbols.ts';
import { compatiblesOf, isEnabled } from '../../tree/nodes.ts';
import { scanSource } from '../../tree/scan-source.ts';
import { TreeView } from '../../tree/tree-view.ts';
import { isPlausible } from '../rates.ts';
import type { BoardComparison } from './compare-board.ts';

const MOST_HINTS = 16;
const UNITS: Readonly<Record<string, number>> = { KHZ: 1e3, MHZ: 1e6, GHZ: 1e9 };

/** The numbers on the changed lines that could be rates: a limit or a row that a search might step over. */
export function ratesInChange(view: TreeView): number[] {
  const plain = new TreeView(view.tree);
  const lines = [...view.changes.keys()].flatMap((path) => {
    const [old, now] = [new Set(plain.text(path).split('\n')), new Set(view.text(path).split('\n'))];
    return [...old, ...now].filter((line) => old.has(line) !== now.has(line));
  });
  const numbers = [...lines.join('\n').matchAll(/\b(\d+)U?L*(?:\s*\*\s*(?:HZ_PER_)?([KMG]HZ))?\b/g)];
  const rates = numbers
    .map(([, digits, unit = '']) => Number(digits) * (UNITS[unit] ?? 1))
    .filter((rate) => rate > 30_000 && isPlausible(rate));
  return [...new Set(rates)].slice(0, MOST_HINTS);
}

export interface NotRun {
  readonly file: string;
  readonly why: string;
}

/** Undefined if the board has run it. */
function whyNotRun(file: string, { kernel, boot }: RunningBoard): string | undefined {
  const users = kernel.candidates.filter(({ drivers }) => drivers.some((driver) => driver.file === file));
  const failedProviders = users.map(({ node }) =>
    boot.failedProviders.find((failedProvider) => failedProvider.node === node),
  );
  const [failedProvider] = failedProviders.every(Boolean) ? failedProviders : [];
  if (failedProvider)
    return `on ${kernel.board.name}, ${failedProvider.node.path} has a stand-in: ${failedProvider.cause}`;
  return kernel.objects.some(({ inputs }) => file in inputs) ? undefined : '';
}

function compatiblesRun(boards: readonly RunningBoard[]): Set<string> {
  const running = boards.flatMap(({ kernel, boot }) =>
    kernel.root.subtree().filter((node) => isEnabled(node) && !boot.failedProviders.some((one) => one.node === node)),
  );
  return new Set(running.flatMap(compatiblesOf));
}

const boardsOf = (comparisons: readonly BoardComparison[]): RunningBoard[] =>
  comparisons.flatMap(({ sides }) => [sides.before, sides.after]);

/** For each changed driver that ran, the compatibles that it has besides, if any. */
export function otherChips(view: TreeView, comparisons: readonly BoardComparison[]): [file: string, string[]][] {
  const ran = compatiblesRun(boardsOf(comparisons));
  return [...view.changes.keys()].flatMap((file): [string, string[]][] => {
    const all = new Set(file.endsWith('.c') ? scanSource(view.text(file)).matches.map(([name]) => name) : []);
    const others = [...all].filter((name) => !ran.has(name));
    return others.length > 0 && others.length < all.size ? [[file, others]] : [];
  });
}

/** A driver may have run, and yet not for the chip whose tables were edited. */
function editsForOtherChips(file: string, view: TreeView, boards: readonly RunningBoard[]): NotRun[] {
  const ran = compatiblesRun(boards);
  const edits = file.endsWith('.c') ? [...chipsOfEdits(new TreeView(view.tree).text(file), view.text(file))] : [];
  const [name, chips] = edits.find(([, compatibles]) => !compatibles.some((one) => ran.has(one))) ?? [];
  return chips ? [{ file, why: `its ${name} is for ${chips.join(' or ')}, which ran on none of these boards` }] : [];
}

/** The changed C files that no board ran, and the changed devicetrees that none is made from. */
export function filesNotRun(view: TreeView, comparisons: readonly BoardComparison[]): NotRun[] {
  const boards = boardsOf(comparisons);
  const isRead = (file: string): boolean =>
    boards.some(({ kernel }) => kernel.view.consulted.includes(`${view.tree}/${file}`));
  return [...view.changes.keys()].flatMap((file) => {
    if (/^(Documentation|tools|scripts|samples)\/|[-_]test\.c$/.test(file) || !/\.([ch]|dtsi?)$/.test(file)) return [];
    const reasons = /\.c$/.test(file) ? boards.map((board) => whyNotRun(file, board)) : isRead(file) ? [undefined] : [];
    if (reasons.includes(undefined)) return editsForOtherChips(file, view, boards);
    return [
      {
        file,
        why:
          reasons.find(Boolean) ??
          (boards.length > 0 ? 'none of these boards uses it' : 'no board in the tree was found to use it'),
      },
    ];
  });
}
