import { parseWithoutBoard } from '../language/parse.ts';
import type { Scenario, ScenarioCase } from '../language/syntax.ts';
import type { PlayedBoard } from './board.ts';

/** Where a command plays its cases: on the model, or on kernels that are built from a tree. */
export interface Stage {
  parse(file: string, text: string): Scenario;
  /** Does `work` while the kernel that the case needs is the running one. */
  play<T>(file: string, scenario: Scenario, one: ScenarioCase, work: (board?: PlayedBoard) => T): Promise<T>;
}

export const MODEL: Stage = { parse: parseWithoutBoard, play: async (_file, _scenario, _one, work) => work() };
