/** What the text of a change tells, before or after it has been tried. */

import type { RunningBoard } from '../../board/running-board.ts';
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

export function compatiblesRun(boards: readonly RunningBoard[]): Set<string> {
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
