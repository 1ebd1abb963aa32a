import { dirname, resolve } from 'node:path';
import type { BoardLab } from '../../board/open-board.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import type { BoardCase, BoardScenario, SetupLine } from './syntax.ts';

/** Boots the board of each case in turn. Cases that start alike share a boot, since each runs in a copy of it. */
export class CaseBoards {
  readonly #lab: BoardLab;
  #last: { readonly key: string; readonly board: RunningBoard } | undefined;

  constructor(lab: BoardLab) {
    this.#lab = lab;
  }

  static async during<T>(lab: BoardLab, use: (boards: CaseBoards) => Promise<T>): Promise<T> {
    const boards = new CaseBoards(lab);
    try {
      return await use(boards);
    } finally {
      await boards.close();
    }
  }

  /** It lasts until the next is asked for. */
  async boardFor(file: string, scenario: BoardScenario, one: BoardCase): Promise<RunningBoard> {
    const lines = [...scenario.setup, ...one.setup];
    const named = (kind: SetupLine['kind']): (SetupLine & { name: string })[] =>
      lines.flatMap((line) => (line.kind === kind && 'name' in line ? [line] : []));
    const filesOf = (kind: SetupLine['kind']): string[] => named(kind).map(({ name }) => resolve(dirname(file), name));
    const { name = '', line } = named('board').at(-1) ?? {};
    const setup = {
      registers: lines.flatMap((set) =>
        set.kind === 'register' ? [{ address: set.address, last: set.last, value: set.value }] : [],
      ),
      registerFiles: filesOf('registers'),
      hardwareFiles: filesOf('hardware'),
      isBare: lines.some(({ kind }) => kind === 'bare'),
      likeFile: filesOf('like').at(-1),
      skipsAssignments: lines.some(({ kind }) => kind === 'unassigned'),
    };
    const rates = lines.flatMap((set): [string, number][] => (set.kind === 'stand_in' ? [[set.clock, set.rate]] : []));
    const key = JSON.stringify([dirname(file), name, setup, rates]);
    if (this.#last?.key === key) return this.#last.board;
    await this.close();
    const board = await this.#lab.boot(this.#lab.find(name, dirname(file), { file, line }), {
      ...setup,
      standInRates: new Map(rates),
    });
    this.#last = { key, board };
    return board;
  }

  async close(): Promise<void> {
    await this.#last?.board.close();
    this.#last = undefined;
  }
}
