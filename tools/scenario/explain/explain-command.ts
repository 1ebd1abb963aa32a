import { EXIT } from '../../io/exit-code.ts';
import { printable } from '../../io/printable.ts';
import { readText } from '../../io/read-file.ts';
import { writeOut } from '../../io/streams.ts';
import { pickCases } from '../language/pick-case.ts';
import type { Scenario, ScenarioCase } from '../language/syntax.ts';
import type { Stage } from '../play/stage.ts';
import { indented } from './words.ts';

/** `index` is the case's place among those that are told. */
function printStory(
  { name, xfail }: Pick<ScenarioCase, 'name' | 'xfail'>,
  index: number,
  story: readonly string[],
): void {
  const lines = [`case ${name}${xfail ? ` (a known fault: ${xfail})` : ''}`, ...indented(story)];
  writeOut(`${index > 0 ? '\n' : ''}${lines.map(printable).join('\n')}\n`);
}

export type TellCase = (file: string, scenario: Scenario, one: ScenarioCase) => string[] | Promise<string[]>;

export async function explainFile(
  file: string,
  caseName: string | undefined,
  { parse }: Pick<Stage, 'parse'>,
  tell: TellCase,
): Promise<number> {
  const scenario = parse(file, readText(file));
  for (const [index, one] of pickCases(file, scenario, caseName).entries())
    printStory(one, index, await tell(file, scenario, one));
  return EXIT.ok;
}
