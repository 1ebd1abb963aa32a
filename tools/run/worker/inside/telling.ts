/** What `--explain` adds to a run, loaded only when it is asked for. */
import { runningTree } from '../../../board/running-tree.ts';
import { explainCase } from '../../../scenario/explain/explain-case.ts';
import { followCalls, type Storyteller } from '../../../scenario/explain/follow-calls.ts';
import type { ScenarioCase } from '../../../scenario/language/syntax.ts';

export const tellScenario = (file: string, scenarioCase: ScenarioCase): string[] =>
  explainCase(file, scenarioCase, runningTree);

export const tellCalls = (): Storyteller => followCalls(runningTree);
