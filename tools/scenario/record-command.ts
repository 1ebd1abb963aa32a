import { isUtf8 } from 'node:buffer';
import { isatty } from 'node:tty';
import { formatPlace, InputError } from '../../framework/input/input-error.ts';
import { decodeText, detectEncoding } from '../io/encoding.ts';
import { EXIT } from '../io/exit-code.ts';
import { printable } from '../io/printable.ts';
import { readBytes } from '../io/read-file.ts';
import { tell, writeOut } from '../io/streams.ts';
import { writeWhole } from '../io/write-file.ts';
import { withRecordedSteps } from './language/keep-comments.ts';
import { pickCases } from './language/pick-case.ts';
import { printScenario } from './language/print.ts';
import { setupOf } from './language/setup.ts';
import type { Scenario, ScenarioCase } from './language/syntax.ts';
import { recordCase } from './play/record.ts';
import { MODEL, type Stage } from './play/stage.ts';

function hasChecks({ steps }: ScenarioCase): boolean {
  return steps.some(({ result, checks }) => result !== undefined || checks?.length);
}

/** With `keepsAll`, nothing that the author wrote and the kernel cannot write again may be lost. */
async function rewriteCase(
  file: string,
  scenario: Scenario,
  old: ScenarioCase,
  keepsAll: boolean,
  stage: Stage,
): Promise<ScenarioCase> {
  if (keepsAll && old.xfail && hasChecks(old)) {
    tell(`${formatPlace({ file, line: old.line })}: ${old.name} keeps its checks: an xfail case states what is wanted`);
    return old;
  }
  const { steps, cut } = await stage.play(file, scenario, old, (board) => recordCase(file, old, board));
  const rest = old.steps.slice(steps.length);
  if (cut) {
    const fate = keepsAll ? 'left as it was' : 'left out';
    tell(`${formatPlace({ file, line: rest[0]?.line })}: the rest of ${old.name} is ${fate}: ${cut}`);
  }
  return withRecordedSteps(old, keepsAll ? [...steps, ...rest] : steps);
}

export function recordFile(file: string, inPlace: boolean, stage: Stage = MODEL): Promise<number> {
  return rewriteFile(file, inPlace, async (text) => {
    const scenario = stage.parse(file, text);
    const onBoard = setupOf(scenario, ...scenario.cases.slice(0, 1)).length > 0;
    const cases: ScenarioCase[] = [];
    for (const old of pickCases(file, scenario))
      cases.push(await rewriteCase(file, scenario, old, inPlace || onBoard, stage));
    return printScenario({ ...scenario, cases }, { plain: !onBoard });
  });
}

/** Prints what `rewrite` makes of a scenario's text, or puts it in the file's place. */
async function rewriteFile(
  file: string,
  inPlace: boolean,
  rewrite: (text: string) => Promise<string>,
): Promise<number> {
  if (inPlace && file === '-') throw new InputError('--write needs a file, and cannot update standard input');
  const bytes = readBytes(file);
  if (detectEncoding(bytes) === 'utf-8' && !isUtf8(bytes)) {
    throw new InputError('it is not UTF-8, so its text would come out damaged; convert it first', { file });
  }
  const text = await rewrite(decodeText(bytes));
  if (!inPlace) {
    writeOut(isatty(1) ? text.split('\n').map(printable).join('\n') : text);
  } else if (text !== decodeText(bytes)) {
    writeWhole(file, bytes.includes('\r') ? text.replaceAll('\n', '\r\n') : text);
  }
  return EXIT.ok;
}
