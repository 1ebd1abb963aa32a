/** The story of a case on a board, which ends with the part of the tree that the case is about. */
import { textTree } from '../../../board/draw/text.ts';
import { focusOn } from '../../../board/focus.ts';
import { explainCase } from '../../../scenario/explain/explain-case.ts';
import { describeTree } from '../../../scenario/explain/story.ts';
import { expectsOf } from '../../../scenario/language/checks.ts';
import type { Step } from '../../../scenario/language/syntax.ts';
import type { PlayedBoard } from '../../../scenario/play/board.ts';
import { askAgent, tryAgent } from '../../api/agent-calls.ts';
import { byName } from '../../board/clocks.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { type Snapshot, toBoard } from '../../board/to-board.ts';
import { clockCalled } from './clocks.ts';

/** Of the running kernel, which is a copy of the board. */
export function snapshotNow({ clocks }: RunningBoard): Snapshot {
  const states = clocks.map((clock) => askAgent(['state', clock]));
  const hardware = tryAgent(clocks.map((clock) => ['hardware', clock]));
  return { states: byName(clocks, states), hardware: byName(clocks, hardware) };
}

/** A board has hundreds of clocks, so only those that the steps name are drawn, with those above and below them. */
export async function explainOnBoard(
  running: RunningBoard,
  steps: readonly Step[],
  play: (work: (board?: PlayedBoard) => string[]) => Promise<string[]>,
): Promise<string[]> {
  const words = steps.flatMap((step) => [
    step.verb !== 'clock' && step.args[0],
    ...expectsOf(step).map(({ clock }) => clock),
  ]);
  const names = words.flatMap((word) => (typeof word === 'string' ? (clockCalled(running, word)?.name ?? []) : []));
  const snapshots: Snapshot[] = [];
  function takeSnapshot(): string[] {
    if (names.length > 0) snapshots.push(snapshotNow(running));
    return [];
  }
  const story = await play((board) => explainCase('', { steps }, takeSnapshot, board));
  const drawn = snapshots[0] && (await toBoard(running, snapshots[0]));
  return [...story, ...describeTree(() => (drawn ? textTree(focusOn(drawn, names, '')) : []))];
}
