/** One board for each distinct set of clock drivers. The devicetrees' text tells the sets, with no compiling. */
import { dirname, posix } from 'node:path';
import { devicetreeSources } from '../../tools/linux/tree/board-file.ts';
import type { DriverMatch, SourceIndex } from '../../tools/linux/tree/source-index.ts';
import type { TreeView } from '../../tools/linux/tree/tree-view.ts';

const INCLUDE = /^\s*(?:#include|\/include\/)\s*(?:"([^"]+)"|<(arm|arm64|riscv)\/([^>]+)>)/gm;

/** The fixed clocks are the framework's own, and a driver that talks to firmware or over a bus has no registers here. */
export const isCounted = ({ file, talksTo }: DriverMatch): boolean =>
  /^drivers\/clk\/(?!clk-(fixed-|gpio|pwm))/.test(file) && !talksTo;

/** A file that serves many chips counts once for each option that brings in one's tables. */
export const nameOf = ({ file, options }: DriverMatch): string => [file, ...options].join(' ');

/** Which vendor's folder a board's path has. */
export const vendorOf = (board: string): string => /\/dts\/([^/]+)\//.exec(board)?.[1] ?? 'other';

export function distinctBoards(architecture: string, view: TreeView, index: SourceIndex): string[] {
  const known = new Map<string, string[]>();
  function driversIn(path: string): string[] {
    const text = known.has(path) ? '' : view.text(path);
    const included = [...text.matchAll(INCLUDE)].map(([, beside, other, below]) =>
      beside ? posix.join(dirname(path), beside) : `arch/${other}/boot/dts/${below}`,
    );
    const compatibles = (text.match(/\bcompatible\s*=[^;]*/g) ?? []).flatMap(
      (line) => line.match(/[^"\s]+(?=")/g) ?? [],
    );
    const own = compatibles.flatMap((compatible) => index.driversFor(compatible).filter(isCounted).map(nameOf));
    const drivers = known.get(path) ?? [...new Set([...own, ...included.flatMap(driversIn)])];
    known.set(path, drivers);
    return drivers;
  }
  const boards = new Map<string, string>();
  for (const board of devicetreeSources(view.tree, architecture).sort()) {
    const set = board.endsWith('.dts') ? driversIn(board).toSorted().join() : '';
    if (set && !boards.has(set)) boards.set(set, board);
  }
  return [...boards.values()];
}

/** The first of each vendor's. */
export function sampleOf(boards: readonly string[]): string[] {
  return boards.filter((board, at) => boards.findIndex((other) => vendorOf(other) === vendorOf(board)) === at);
}
