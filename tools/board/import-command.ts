import { EXIT } from '../io/exit-code.ts';
import { readText } from '../io/read-file.ts';
import { tell, writeOut } from '../io/streams.ts';
import { writeNew } from '../io/write-file.ts';
import { printScenario } from '../scenario/language/print.ts';
import type { Scenario } from '../scenario/language/syntax.ts';
import { focusOn } from './focus.ts';
import { toScenario } from './import/to-scenario.ts';
import { shownName } from './sources/load-board.ts';
import { readSummary } from './summary/read-summary.ts';

export interface ImportRequest {
  readonly dump: string;
  readonly focus: readonly string[];
  readonly output?: string;
}

export function importDump({ dump, focus, output }: ImportRequest): number {
  const file = shownName(dump);
  const board = focusOn(readSummary(readText(dump), file), focus, file);
  const { scenario, warnings } = toScenario(board, file);
  return writeImported(scenario, [...board.warnings, ...warnings], output);
}

export function writeImported(scenario: Scenario, warnings: readonly string[], output: string | undefined): number {
  for (const warning of warnings) tell(warning);
  if (output) writeNew(output, printScenario(scenario));
  else writeOut(printScenario(scenario));
  return EXIT.ok;
}
