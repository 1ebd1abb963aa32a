import type { BoardLab } from '../../board/open-board.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { StartedBoards } from '../../board/started-boards.ts';
import type { BoardCase, BoardScenario, SetupLine } from './syntax.ts';

export class CaseBoards extends StartedBoards {
  static async during<T>(lab: BoardLab, use: (boards: CaseBoards) => Promise<T>): Promise<T> {
    const boards = new CaseBoards(lab);
    try {
      return await use(boards);
    } finally {
      await boards.close();
    }
  }

  /** It lasts until the next is asked for. */
  boardFor(file: string, scenario: BoardScenario, one: BoardCase): Promise<RunningBoard> {
    const lines = [...scenario.setup, ...one.setup];
    const named = (kind: SetupLine['kind']): (SetupLine & { name: string })[] =>
      lines.flatMap((line) => (line.kind === kind && 'name' in line ? [line] : []));
    const filesOf = (kind: SetupLine['kind']): string[] => named(kind).map(({ name }) => name);
    const { name = '', line } = named('board').at(-1) ?? {};
    const values = lines.flatMap((set) =>
      set.kind === 'register' ? [{ address: set.address, last: set.last, value: set.value }] : [],
    );
    const start = {
      board: name,
      registers: [...filesOf('registers'), ...values],
      hardware: filesOf('hardware'),
      like: filesOf('like').at(-1),
      bare: lines.some(({ kind }) => kind === 'bare'),
      unassigned: lines.some(({ kind }) => kind === 'unassigned'),
      standIns: Object.fromEntries(lines.flatMap((set) => (set.kind === 'stand_in' ? [[set.clock, set.rate]] : []))),
    };
    return this.start(start, { file, line });
  }
}
