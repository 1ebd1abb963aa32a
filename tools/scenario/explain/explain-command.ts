import { EXIT } from '../../io/exit-code.ts';
import { printable } from '../../io/printable.ts';
import { readText } from '../../io/read-file.ts';
import { writeOut } from '../../io/streams.ts';
import { parseScenario } from '../language/parse.ts';
import { pickCases } from '../language/pick-case.ts';
import type { ScenarioCase } from '../language/syntax.ts';
import { explainCase } from './explain-case.ts';
import type { DrawTree } from './story.ts';
import { indented } from './words.ts';

/** `index` is the case's place among those that are told. */
export function printStory(
  { name, xfail }: Pick<ScenarioCase, 'name' | 'xfail'>,
  index: number,
  story: readonly string[],
): void {
  const lines = [`case ${name}${xfail ? ` (a known fault: ${xfail})` : ''}`, ...indented(story)];
  writeOut(`${index > 0 ? '\n' : ''}${lines.map(printable).join('\n')}\n`);
}

export function explainFile(file: string, caseName: string | undefined, drawTree: DrawTree): number {
  const cases = pickCases(file, parseScenario(file, readText(file)), caseName);
  for (const [index, one] of cases.entries()) printStory(one, index, explainCase(file, one, drawTree));
  return EXIT.ok;
}
