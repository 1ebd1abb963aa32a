/** Which registers a driver reads. */
import type { Command } from '../../agent/commands.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { Handles, Impossible } from './commands.ts';
import type { BoardStep } from './syntax.ts';

/** None if the board cannot take one of the steps. */
export function commandsOf(board: RunningBoard, steps: readonly BoardStep[]): Command[] {
  const handles = new Handles(board);
  try {
    return steps.flatMap((step) => [handles.commandFor(step)].filter((command) => command !== undefined));
  } catch (error) {
    if (error instanceof Impossible) return [];
    throw error;
  }
}

export async function registersRead(board: RunningBoard, commands: readonly Command[]): Promise<number[]> {
  const outcomes = await board.agent.tryEach(commands, [['trace_reads']]);
  return outcomes.flatMap(({ reads }) => reads);
}
