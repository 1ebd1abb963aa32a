/** Compares the two sides of a patch on one board after another, and tells the prover what each shows. */

import type { RunningBoard } from '../../board/running-board.ts';
import type { BoardFile } from '../../tree/board-file.ts';
import type { TreeView } from '../../tree/tree-view.ts';
import { ratesInChange } from './changed-files.ts';
import { BoardChooser } from './choose-boards.ts';
import { type BoardComparison, compareBoard } from './compare-board.ts';
import { isUnchanged, type Part, type Proof, SIDES } from './proof/proof.ts';
import type { Prover } from './proof/prover.ts';
import { needsNarrowLong } from './search/narrow-long.ts';
import { WorldSearch } from './search/search.ts';

/** Where both sides are built alike, only addresses can differ: a driver has read past a table, into what was moved. */
function isBuiltAlike({ sides }: BoardComparison, proof: Proof): boolean {
  const { tree } = sides.after.kernel.view;
  const read = new Set(SIDES.flatMap((side) => sides[side].kernel.view.consulted));
  return proof.every((part) => isUnchanged(part) || !read.has(`${tree}/${part.file}`));
}

/**
 * The change has been seen to matter, and whatever has not run lies in functions that the search has been through. A
 * driver's other chips may still differ in the plain world, but a vendor's helper would only show the same again.
 */
function isSettled({ causes, findings, sides }: BoardComparison, proof: Proof): boolean {
  const drivers = sides.after.kernel.candidates.flatMap((one) => one.drivers.map(({ file }) => file));
  const open = proof.filter(({ state }) => state !== 'proven');
  const isInHelper = ({ file }: Part): boolean =>
    /^drivers\/clk\/.+\/.+\.c$/.test(file) &&
    !drivers.includes(file) &&
    !sides.after.kernel.view.text(file).includes('.compatible');
  return (
    causes.length > 0 &&
    (findings.length === 0 || open.every(isInHelper)) &&
    open.every((part) => part.state !== 'not-tried' || part.gap === 'not-run')
  );
}

/**
 * `view` is the side that has the changes. With no boards `given`, it takes as many as the proof needs. Those that
 * differ are left running in `booted`, for the caller to close.
 */
export async function* tryBoards(
  prover: Prover,
  view: TreeView,
  given: readonly BoardFile[],
  booted: RunningBoard[],
): AsyncGenerator<BoardComparison> {
  const [chooser, waiting, hints] = [new BoardChooser(prover, view), [...given], ratesInChange(view)];
  const search = new WorldSearch(prover, hints);
  let proof = await prover.proof();
  for (;;) {
    const board = given.length > 0 ? waiting.shift() : await chooser.next(proof);
    if (!board) return;
    if (board.source === undefined && !SIDES.every((side) => prover.labs[side].view.read(board.path))) continue;
    const earlier = booted.length;
    let comparison = await compareBoard(prover.labs, board, hints, booted);
    await prover.add(comparison);
    proof = await prover.proof();
    if (comparison.causes.length > 0 && isBuiltAlike(comparison, proof)) {
      comparison = { ...comparison, causes: [] };
    } else {
      comparison = await search.on(comparison, booted);
    }
    await prover.add(comparison);
    if (needsNarrowLong(comparison, prover)) {
      const labs = { before: prover.labs.before.withBits(32), after: prover.labs.after.withBits(32) };
      comparison = await compareBoard(labs, board, hints, booted);
      await prover.add(comparison);
    }
    if (comparison.causes.length === 0) await Promise.all(booted.splice(earlier).map((one) => one.close()));
    proof = await prover.proof();
    yield comparison;
    if (given.length === 0 && isSettled(comparison, proof)) return;
  }
}
