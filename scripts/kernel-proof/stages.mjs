// Each stage gives its figures, and a line for each thing that is not as it should be.
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { readText } from '../../tools/io/read-file.ts';
import { bootKernel } from '../../tools/linux/boot/boot.ts';
import { withRunFolder } from '../../tools/linux/boot/run-folder.ts';
import { buildKernel } from '../../tools/linux/build/build.ts';
import { exportSuite } from '../../tools/linux/export/export-suite.ts';
import { checkKernelSetup, runOnKernel } from '../../tools/linux/scenarios/run-on-kernel.ts';
import { LogReader } from '../../tools/results/logs/log-reader.ts';
import { parseScenario } from '../../tools/scenario/language/parse.ts';
import { printScenario } from '../../tools/scenario/language/print.ts';
import { falsify } from './falsify.mjs';

export { InputError } from '../../framework/input/input-error.ts';

const { signal } = new AbortController();
/** What W=1 adds that could apply to a test, without rebuilding the whole kernel under it. */
const NO_WARNINGS = '-Werror -Wunused -Wunused-const-variable -Wunused-but-set-variable -Wformat-overflow -Wundef';

const isCorruption = (line) => line.startsWith('BUG ');
const casesOf = (file) => parseScenario(file, readText(file)).cases;
const exportOf = (file) => exportSuite(file, casesOf(file));
const count = (items, test) => items.filter(test).length;
const withStatus = (results, wanted) => count(results, ({ status }) => status === wanted);
const describe = ({ name, status, log, notices = [] }) =>
  [`${name}: ${status}`, ...notices, ...log.slice(0, 12)].join('\n    ');

async function runWithProbe({ tree, buildDir, jobs }, paths) {
  const files = paths.map((path) => ({ path, text: readText(path) }));
  const results = [];
  const none = { kernelArgs: [], makeOptions: [], kconfigAdditions: [] };
  await runOnKernel(
    { files, selects: () => true, tree, buildDir, jobs, timeoutSeconds: 60, ...none, signal },
    (event) => {
      if (event.type === 'result') results.push(event);
    },
  );
  return results;
}

/** As a maintainer would: the exports as they are printed, every case in one boot. Freed memory is poisoned. */
function runAsExported(setting, exports) {
  const folders = checkKernelSetup(setting);
  return withRunFolder(folders.buildDir, async (folder) => {
    const kernel = join(folder, 'linux');
    const suites = exports.map((suite) => ({ ...suite, flags: NO_WARNINGS }));
    await buildKernel(
      { ...folders, suites, jobs: setting.jobs, makeOptions: [], additions: new Map(), signal },
      kernel,
    );
    const results = [];
    const reader = new LogReader({ file: 'console', emit: (event) => event.type === 'result' && results.push(event) });
    const boot = await bootKernel({ kernel, args: ['slub_debug=FZP'], timeoutSeconds: 600, signal });
    writeFileSync(join(folders.buildDir, 'exports.log'), boot.console);
    reader.write(boot.console);
    reader.end();
    return results;
  });
}

function missing(results, cases) {
  return results.length === cases.length ? [] : [`${results.length} results came for ${cases.length} cases`];
}

async function run(setting) {
  const cases = setting.files.flatMap(casesOf);
  const results = await runWithProbe(setting, setting.files);
  const wrong = results.filter(
    ({ status, notices }, index) => notices || status !== (cases[index].xfail ? 'skipped' : 'passed'),
  );
  const disputed = count(results, ({ notices }) => notices);
  return {
    figures: `${withStatus(results, 'passed')} of ${cases.length} cases pass, ${withStatus(results, 'skipped')} are known faults; model and kernel disagree on ${disputed}`,
    faults: [...missing(results, cases), ...wrong.map(describe)],
  };
}

async function runExports(setting) {
  const cases = setting.files.flatMap(casesOf);
  const results = await runAsExported(setting, setting.files.map(exportOf));
  const warnings = ({ log }) => count(log, (line) => line.includes('[ cut here ]'));
  const expectedWarnings = ({ steps }) =>
    count(
      steps.flatMap(({ events }) => events?.list ?? []),
      ({ kind }) => kind === 'warn',
    );
  const noisy = results.filter(
    (result, index) => !cases[index]?.xfail && warnings(result) > expectedWarnings(cases[index]),
  );
  const skipped = (why) => count(results, ({ status, reason }) => status === 'skipped' && why.test(reason));
  return {
    figures:
      `with no compiler warning and in one boot, ${withStatus(results, 'passed')} of ${cases.length} cases pass and ` +
      `${withStatus(results, 'skipped')} skip (${skipped(/^clk_disable_unused/)} at clk_disable_unused, ` +
      `${skipped(/^would crash/)} before a crash); ${noisy.length} WARN in their cleanup${noisy.map(({ name }) => ` ${name}`).join()}`,
    faults: [
      ...missing(results, cases),
      ...results.filter(({ status, log }) => !/passed|skipped/.test(status) || log.some(isCorruption)).map(describe),
    ],
  };
}

async function falsified(setting) {
  const lies = falsify(setting.files.flatMap(casesOf).filter(({ xfail }) => !xfail));
  const file = join(setting.scratch, 'falsified.clk');
  writeFileSync(file, printScenario({ cases: lies }));
  const cases = casesOf(file);

  const probed = await runWithProbe(setting, [file]);
  const atTheLie = ({ location }, index) => location?.line >= cases[index].steps.at(-1).line;
  const uncaught = probed.filter((result, index) => !/failed|crashed/.test(result.status) || !atTheLie(result, index));

  const exported = await runAsExported(setting, [exportOf(file)]);
  const isListed = (index) => exportSuite(file, [cases[index]]).text.includes('checks that C cannot make');
  const excused = ({ status }, index) => status === 'skipped' || (status === 'passed' && isListed(index));
  const silent = exported.filter((result, index) => result.status !== 'failed' && !excused(result, index));
  return {
    figures:
      `${probed.length - uncaught.length} of ${cases.length} wrong checks, of ${new Set(lies.map(({ kind }) => kind)).size} kinds, ` +
      `fail under --kernel; as exported ${withStatus(exported, 'failed')} fail, ${withStatus(exported, 'skipped')} skip ` +
      `before the check, ${withStatus(exported, 'passed') - silent.length} are listed as not made, and ${silent.length} pass silently`,
    faults: [...missing(probed, cases), ...missing(exported, cases), ...[...uncaught, ...silent].map(describe)],
  };
}

function checkpatch({ tree, files, scratch }) {
  const faults = [];
  let lines = 0;
  for (const file of files) {
    const suite = exportOf(file);
    lines += suite.lines.length;
    writeFileSync(join(scratch, suite.fileName), suite.text);
    const args = [
      join(checkKernelSetup({ tree, buildDir: scratch }).tree, 'scripts/checkpatch.pl'),
      '--no-tree',
      '--strict',
    ];
    const { status, stdout, stderr, error } = spawnSync(
      'perl',
      [...args, '--terse', '--show-types', '-f', suite.fileName],
      {
        cwd: scratch,
        encoding: 'utf8',
        maxBuffer: 1 << 28,
      },
    );
    if (status !== 0) faults.push(`${basename(file)}:\n${error ?? stdout + stderr}`);
  }
  return {
    figures: `${files.length - faults.length} of ${files.length} exports (${lines} lines) are clean under --strict`,
    faults,
  };
}

export const stages = { run, export: runExports, falsified, checkpatch };
