import { randomInt } from 'node:crypto';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { counted } from '../../../framework/input/counted.ts';
import { InputError } from '../../../framework/input/input-error.ts';
import { EXIT } from '../../io/exit-code.ts';
import { printable } from '../../io/printable.ts';
import { readText } from '../../io/read-file.ts';
import { writeOut } from '../../io/streams.ts';
import { writeNew } from '../../io/write-file.ts';
import { unknown } from '../language/forms.ts';
import { parseScenario } from '../language/parse.ts';
import { pickCases } from '../language/pick-case.ts';
import type { Step } from '../language/syntax.ts';
import { LAW_NAMES, type LawName } from './law-names.ts';
import { findBreaches } from './search.ts';
import { caseName, toScenario } from './to-scenario.ts';

export interface FuzzRequest {
  readonly file: string | undefined;
  readonly caseName: string | undefined;
  readonly seed: string | undefined;
  readonly runs: string | undefined;
  readonly laws: readonly string[];
  readonly folder: string;
}

/** Real trees are larger, and hold fewer surprises. */
const DEFAULT_RUNS = { randomTrees: 10_000, file: 1000 };
const MOST_RUNS = 100_000_000;

function wholeNumber(flag: string, text: string, least: number, most: number): number {
  if (/^-?\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new InputError(`--${flag} takes a whole number from ${least} to ${most}, not "${text}"`);
}

function lawNamed(word: string): LawName {
  const law = LAW_NAMES.find((name) => name === word.replaceAll('_', '-'));
  if (!law) throw new InputError(unknown('law', word, LAW_NAMES).message);
  return law;
}

function setUpsIn(file: string, name: string | undefined): (readonly Step[])[] {
  const cases = pickCases(file, parseScenario(file, readText(file)), name);
  const setUps = cases.map(({ steps }) => steps).filter((steps) => steps.some(({ verb }) => verb === 'clock'));
  if (setUps.length === 0) throw new InputError('there is no clock to make calls on', { file });
  return setUps;
}

/** Under the first name that is free, unless an earlier search has written the very same. */
function save(folder: string, name: string, text: string): string {
  for (let copy = 1; ; copy++) {
    const file = join(folder, `${name}${copy > 1 ? `-${copy}` : ''}.clk`);
    if (!existsSync(file)) writeNew(file, text);
    if (statSync(file).isFile() && readFileSync(file, 'utf8') === text) return file;
  }
}

function say(...lines: string[]): void {
  writeOut(`${lines.map(printable).join('\n')}\n`);
}

export function fuzz(request: FuzzRequest): number {
  const { file, folder } = request;
  const seed = wholeNumber('seed', request.seed ?? String(randomInt(1_000_000)), -(2 ** 31), 2 ** 32 - 1);
  const runs = wholeNumber(
    'runs',
    request.runs ?? String(DEFAULT_RUNS[file === undefined ? 'randomTrees' : 'file']),
    1,
    MOST_RUNS,
  );
  const laws = request.laws.length > 0 ? request.laws.flatMap((list) => list.split(',')).map(lawNamed) : LAW_NAMES;
  const setUps = file === undefined ? [] : setUpsIn(file, request.caseName);

  say(`Fuzzing ${file ?? 'random trees'} with --seed ${seed} --runs ${runs}`);
  const found = { known: 0, new: 0 };
  for (const failure of findBreaches({ file: file ?? '', seed, runs, laws, setUps })) {
    const { run, breach, fault } = failure;
    found[fault ? 'known' : 'new']++;
    const saved = save(folder, caseName(failure), toScenario(failure));
    say(
      '',
      `${breach.law}, ${run > 0 ? `in run ${run}` : "in the file's own steps"}: ${fault ? `the known fault ${fault}` : 'NOT a known fault'}`,
      `  ${breach.says}`,
      `  ${saved} (${counted(breach.turn.earlier.length + 1, 'step')})`,
    );
  }
  const total = found.known + found.new;
  const tally = `${counted(total, 'distinct breach', 'distinct breaches')}: ${found.known} known, ${found.new} new`;
  say('', `${counted(runs, 'run')}, ${total > 0 ? tally : 'no breach'}.`);
  return total > 0 ? EXIT.failed : EXIT.ok;
}
