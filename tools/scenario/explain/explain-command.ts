import { EXIT } from '../../io/exit-code.ts';
import { printable } from '../../io/printable.ts';
import { readText } from '../../io/read-file.ts';
import { writeOut } from '../../io/streams.ts';
import { parseScenario } from '../language/parse.ts';
import { pickCases } from '../language/pick-case.ts';
import { explainCase } from './explain-case.ts';
import type { DrawTree } from './story.ts';
import { indented } from './words.ts';

export function explainFile(file: string, caseName: string | undefined, drawTree: DrawTree): number {
  const cases = pickCases(file, parseScenario(file, readText(file)), caseName);
  for (const [index, scenarioCase] of cases.entries()) {
    const { name, xfail } = scenarioCase;
    const lines = [
      `case ${name}${xfail ? ` (a known fault: ${xfail})` : ''}`,
      ...indented(explainCase(file, scenarioCase, drawTree)),
    ];
    writeOut(`${index > 0 ? '\n' : ''}${lines.map(printable).join('\n')}\n`);
  }
  return EXIT.ok;
}
