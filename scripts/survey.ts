// npx tsx scripts/survey.ts TREE BUILD_DIR [--jobs N] [--again]
// Runs the laws over all of drivers/clk, a vendor's folder at a time, and says how many of its drivers run. Each
// command's report is kept in BUILD_DIR/survey, so a second survey does only the rest. --again retries the drivers
// that did not run.
import { existsSync, readFileSync } from 'node:fs';
import { join, parse, relative, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { walkFolder } from '../tools/io/walk-folder.ts';
import { writeWhole } from '../tools/io/write-file.ts';
import { kunitWithPeak } from './bench/measure.ts';

const { values, positionals } = parseArgs({
  options: { again: { type: 'boolean' }, jobs: { type: 'string', default: '2' } },
  allowPositionals: true,
});
if (positionals.length !== 2) {
  console.error('usage: survey.ts TREE BUILD_DIR [--jobs N] [--again]');
  process.exit(2);
}
const [tree = '', buildDir = ''] = positionals.map((path) => resolve(path));

type Run = ReturnType<typeof kunitWithPeak>;

/** By its text alone, so that a driver which the command fails to recognise still counts. */
function isDriver(file: string): boolean {
  const text = readFileSync(join(tree, file), 'utf8');
  const hasTable = /\.compatible\s*=\s*"/.test(text) && /struct (platform|i2c|spi)_driver\b/.test(text);
  return !/test|kunit/.test(file) && (hasTable || /CLK_OF_DECLARE\w*\(/.test(text));
}

const suitesOf = ({ stdout }: Run): string[] => stdout.split(/^ {4}# Subtest: /m).slice(1);
const boardsOf = (run: Run): number => new Set(suitesOf(run).map((suite) => suite.split(':', 1)[0])).size;
const hasRun = (suite: string): boolean => /^ {4}ok 1 probes$/m.test(suite) && /^ {8}ok \d+ [^#\n]+$/m.test(suite);
const moduleOf = (file: string): string => parse(file).name.replaceAll('-', '_');

const runs: Run[] = [];

function lawsOn(target: string, isGood: (kept: Run) => boolean = () => true): Run {
  const file = join(buildDir, 'survey', `${target.replaceAll('/', '_')}.json`);
  let run: Run | undefined = existsSync(file) ? JSON.parse(readFileSync(file, 'utf8')) : undefined;
  if (!run || (values.again && !isGood(run))) {
    const flags = [`--kernel=${tree}`, `--build_dir=${buildDir}`, `--jobs=${values.jobs}`, '--raw_output=kunit'];
    run = kunitWithPeak(['run', target, ...flags], buildDir, [0, 1, 2]);
    writeWhole(file, JSON.stringify(run));
  }
  console.error(`${target}: ${boardsOf(run)} boards, ${Math.round(run.ms / 1000)} s, ${Math.round(run.megabytes)} MB`);
  runs.push(run);
  return run;
}

/** Why it does not run when it is named. */
function obstacleTo(driver: string): string | undefined {
  const isGood = (run: Run): boolean => suitesOf(run).some(hasRun);
  const run = lawsOn(driver, isGood);
  if (isGood(run)) return undefined;
  return /probes(?: # SKIP|:) (.*)/.exec(run.stdout)?.[1] ?? run.stderr.trim().split('\n').at(-1) ?? '';
}

const drivers = walkFolder(join(tree, 'drivers/clk'))
  .files.map((path) => relative(tree, path))
  .filter((file) => file.endsWith('.c') && isDriver(file))
  .sort();
const left = new Set(drivers);
for (const folder of new Set(drivers.flatMap((file) => /^drivers\/clk\/[^/]+(?=\/)/.exec(file) ?? []))) {
  const running = suitesOf(lawsOn(folder)).filter(hasRun);
  const own = drivers.filter((file) => file.startsWith(`${folder}/`));
  for (const module of running.map((suite) => /# module: (\S+)/.exec(suite)?.[1])) {
    const [driver, ...namesakes] = own.filter((file) => moduleOf(file) === module);
    if (driver && namesakes.length === 0) left.delete(driver);
  }
}
const stopped = [...left].flatMap((driver) => {
  const obstacle = obstacleTo(driver);
  return obstacle === undefined ? [] : `${driver}: ${obstacle}`;
});

const total = (figure: (run: Run) => number): number => runs.reduce((sum, run) => sum + figure(run), 0);
console.log(stopped.join('\n'));
console.log(`${drivers.length - stopped.length} of ${drivers.length} drivers run`);
console.log(
  `${runs.length} commands, ${total(boardsOf)} boards, ${Math.round(total(({ ms }) => ms) / 60_000)} minutes`,
);
console.log(`at most ${Math.round(Math.max(...runs.map(({ megabytes }) => megabytes)))} MB, without the kernels`);
