import { randomInt } from 'node:crypto';
import { existsSync, readFileSync, statSync } from 'node:fs';
import { dirname, isAbsolute, join, relative } from 'node:path';
import { counted } from '../../../framework/input/counted.ts';
import { InputError } from '../../../framework/input/input-error.ts';
import { EXIT } from '../../io/exit-code.ts';
import { printable } from '../../io/printable.ts';
import { readText } from '../../io/read-file.ts';
import { writeOut } from '../../io/streams.ts';
import { writeNew } from '../../io/write-file.ts';
import { unknown } from '../language/forms.ts';
import { pickCases } from '../language/pick-case.ts';
import { printSetup, setupOf } from '../language/setup.ts';
import type { Scenario, ScenarioCase, SetupLine } from '../language/syntax.ts';
import { MODEL, type Stage } from '../play/stage.ts';
import { LAW_NAMES, type LawName } from './law-names.ts';
import { type FuzzFailure, findBreaches } from './search.ts';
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
/** A run on a real kernel takes that much longer. */
const KERNEL_SLOWDOWN = 10;
const MOST_RUNS = 100_000_000;

function wholeNumber(flag: string, text: string, least: number, most: number): number {
  if (/^-?\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new InputError(`--${flag} takes a whole number from ${least} to ${most}, not "${text}"`);
}

function lawNamed(word: string): LawName {
  const law = LAW_NAMES.find((name) => name === word.replaceAll('_', '-'));
  if (!law) throw new InputError(unknown('invariant', word, LAW_NAMES).message);
  return law;
}

function casesToFuzz(file: string, scenario: Scenario, name: string | undefined): ScenarioCase[] {
  const startOf = (one: ScenarioCase): string => setupOf(scenario, one).map(printSetup).join('\n');
  const cases = pickCases(file, scenario, name).filter(
    (one) => startOf(one) || one.steps.some(({ verb }) => verb === 'clock'),
  );
  if (cases.length === 0) throw new InputError('there is no clock to make calls on', { file });
  if (new Set(cases.map(startOf)).size > 1)
    throw new InputError('its cases start their boards in different ways; name one after the file', { file });
  return cases;
}

/** A line's path counts from the folder of its file. */
function movedTo(folder: string, from: string, line: SetupLine): SetupLine {
  const bare = { ...line, comments: undefined, remark: undefined };
  if (!('name' in bare) || isAbsolute(bare.name)) return bare;
  const isTreesOwn = bare.kind === 'board' && !existsSync(join(from, bare.name));
  return isTreesOwn ? bare : { ...bare, name: relative(folder, join(from, bare.name)) };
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

export async function fuzz(request: FuzzRequest, stage: Stage = MODEL): Promise<number> {
  const { file, folder } = request;
  const seed = wholeNumber('seed', request.seed ?? String(randomInt(1_000_000)), -(2 ** 31), 2 ** 32 - 1);
  const runs = wholeNumber(
    'runs',
    request.runs ??
      String(DEFAULT_RUNS[file === undefined ? 'randomTrees' : 'file'] / (stage === MODEL ? 1 : KERNEL_SLOWDOWN)),
    1,
    MOST_RUNS,
  );
  const laws = request.laws.length > 0 ? request.laws.flatMap((list) => list.split(',')).map(lawNamed) : LAW_NAMES;
  const scenario = file === undefined ? { cases: [] } : stage.parse(file, readText(file));
  const cases = file === undefined ? [] : casesToFuzz(file, scenario, request.caseName);
  const [first = { name: '', steps: [] }] = cases;
  const setup = setupOf(scenario, first).map((line) => movedTo(folder, dirname(file ?? ''), line));
  const search = { file: file ?? '', seed, runs, laws, setUps: cases.map(({ steps }) => steps) };

  say(`Fuzzing ${file ?? 'random trees'} with --seed ${seed} --runs ${runs}`);
  const found = { known: 0, new: 0 };
  function report(failure: FuzzFailure): void {
    const { run, breach, fault } = failure;
    found[fault ? 'known' : 'new']++;
    const saved = save(folder, caseName(failure), toScenario(failure, setup));
    say(
      '',
      `${breach.law}, ${run > 0 ? `in run ${run}` : "in the file's own steps"}: ${fault ? `the known fault ${fault}` : 'NOT a known fault'}`,
      `  ${breach.says}`,
      `  ${saved} (${counted(breach.turn.earlier.length + 1, 'step')})`,
    );
  }
  // A run at a time, so that a signal is heard in between.
  let searching: Generator<FuzzFailure[]> | undefined;
  for (let isOver = false; !isOver; ) {
    const { done, value } = await stage.play(search.file, scenario, first, (board) => {
      searching ??= findBreaches({ ...search, board });
      return searching.next();
    });
    if (done) isOver = true;
    else value.forEach(report);
  }
  const total = found.known + found.new;
  const tally = `${counted(total, 'distinct breach', 'distinct breaches')}: ${found.known} known, ${found.new} new`;
  say('', `${counted(runs, 'run')}, ${total > 0 ? tally : 'no breach'}.`);
  return total > 0 ? EXIT.failed : EXIT.ok;
}
