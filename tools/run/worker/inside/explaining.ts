/** What `--explain` adds to a run, loaded only when it is asked for. */
import { runningTree } from '../../../board/running-tree.ts';
import { explainCase } from '../../../scenario/explain/explain-case.ts';
import { type CallExplainer, followCalls } from '../../../scenario/explain/follow-calls.ts';
import type { ScenarioCase } from '../../../scenario/language/syntax.ts';

export const explainScenario = (file: string, scenarioCase: ScenarioCase): string[] =>
  explainCase(file, scenarioCase, runningTree);

export const explainCalls = (): CallExplainer => followCalls(runningTree);
