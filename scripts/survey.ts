// npx tsx scripts/survey.ts TREE BUILD_DIR [--jobs N] [--again] [TEXT...]
// Boots one board for each distinct set of clock drivers under arm64 and riscv, and one arm board of each vendor, and
// says how many of the drivers run. A board's survey is kept in BUILD_DIR/survey, so a second run does only the rest.
// --again repeats the boards that fell short. With TEXT, it repeats just the boards that have it in their path.
import { existsSync, readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import pLimit from 'p-limit';
import { writeWhole } from '../tools/io/write-file.ts';
import { BoardLab } from '../tools/linux/board/open-board.ts';
import type { KernelSettings } from '../tools/linux/settings.ts';
import { SourceIndex } from '../tools/linux/tree/source-index.ts';
import { distinctBoards, sampleOf } from './survey/choose-boards.ts';
import { summarize } from './survey/summary.ts';
import { type BoardSurvey, surveyBoard } from './survey/survey-board.ts';

const { values, positionals } = parseArgs({
  options: { again: { type: 'boolean' }, jobs: { type: 'string', default: '2' } },
  allowPositionals: true,
});
const [tree, buildDir, ...texts] = positionals;
if (!tree || !buildDir) {
  console.error('usage: survey.ts TREE BUILD_DIR [--jobs N] [--again] [TEXT...]');
  process.exit(2);
}

const settings: KernelSettings = {
  tree: resolve(tree),
  buildDir: resolve(buildDir),
  jobs: Number(values.jobs),
  timeoutSeconds: 0,
  arch: undefined,
  makeOptions: [],
  kernelArgs: [],
  kconfigAdditions: [],
  patch: undefined,
  registerFiles: [],
  hardwareFiles: [],
};
const lab = await BoardLab.open(settings, new AbortController().signal);
const index = new SourceIndex(lab.view, lab.site.buildDir);
const under = (architecture: string): string[] => distinctBoards(architecture, lab.view, index);
const fellShort = ({ error, uses }: BoardSurvey): boolean => error !== undefined || uses.some(({ cause }) => cause);

async function surveyOf(board: string): Promise<BoardSurvey[]> {
  const file = join(settings.buildDir, 'survey', `${board.replaceAll('/', '_')}.json`);
  const kept = existsSync(file) ? [JSON.parse(readFileSync(file, 'utf8')) as BoardSurvey] : [];
  const isDue = kept.every((survey) => (values.again ? fellShort(survey) : texts.length > 0));
  if (!isDue || !(texts.length === 0 || texts.some((text) => board.includes(text)))) return kept;
  const survey = await surveyBoard(lab, board);
  writeWhole(file, JSON.stringify(survey));
  console.error(`${board}: ${survey.clocks} clocks${fellShort(survey) ? ', and some fell short' : ''}`);
  return [survey];
}

const boards = [...under('riscv'), ...under('arm64')];
// A board of each vendor comes first, so that a survey that is cut short has still seen most kinds of fault.
const inOrder = [...new Set([...sampleOf(boards), ...boards, ...sampleOf(under('arm'))])];
// One board boots while the next is compiled.
const surveys = (await pLimit(2).map(inOrder, surveyOf)).flat();
console.log(summarize(surveys));
process.exitCode = surveys.some(({ error }) => error) ? 1 : 0;
