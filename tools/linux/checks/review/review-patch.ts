/** All the checks of one patch. */
import { counted } from '../../../../framework/input/counted.ts';
import { InputError } from '../../../../framework/input/input-error.ts';
import { DEFAULT_CONFIG } from '../../../run/request.ts';
import { BuildFailure } from '../../board/kernel/board-kernel.ts';
import { BoardLab } from '../../board/open-board.ts';
import { definitionsOf } from '../../tree/c-text/definitions.ts';
import { tokenize } from '../../tree/c-text/tokens.ts';
import { isFramework } from '../../tree/framework.ts';
import { Makefiles } from '../../tree/makefiles.ts';
import { scanSource } from '../../tree/scan-source.ts';
import { TreeView } from '../../tree/tree-view.ts';
import { labsBetween } from '../diff/labs.ts';
import { isUnchanged, type Part } from '../diff/proof/proof.ts';
import { type Compared, compareSides, judgeBehaviour, linkFaults } from './behaviour.ts';
import { judgeBuildLine, judgeNewSource } from './build-files.ts';
import { judgeTests, type RunTests, type Tests } from './new-failures.ts';
import type { Step } from './series.ts';
import type { Remarks } from './verdict.ts';

export interface Review {
  readonly lab: BoardLab;
  readonly series: readonly Step[];
  readonly run: RunTests;
}

/** The laws cost far more than a comparison, so they are held on the first few of its boards. */
const BOARDS_FOR_LAWS = 2;

const config = { ...DEFAULT_CONFIG, kunitconfigs: ['clk'] };
const CORE_TESTS: readonly Tests[] = [
  {
    title: 'the TypeScript suites',
    targets: [],
    request: { config: { ...config, isTypeScript: true } },
    flags: ['--kunitconfig=clk', '--ts'],
  },
  { title: "the tree's C suites", targets: [], request: { config }, flags: ['--kunitconfig=clk'] },
];

const lawsOn = (targets: readonly string[]): Tests => ({ title: 'the laws', targets, request: {}, flags: [] });
const errorPathsOn = (targets: readonly string[]): Tests => ({
  title: 'the error paths',
  targets,
  request: { failEach: true },
  flags: ['--fail_each'],
});

const isNewSource = (file: string, { before, after }: Step): boolean =>
  /^drivers\/.*\.c$/.test(file) && !before.read(file) && after.read(file) !== undefined;

const lastOf = ({ series }: Review, step: Step): TreeView => (series.at(-1) ?? step).after;

/** What cannot run here is a gap, but for a build that fails: that is for the caller to judge. */
async function orGap(title: string, check: () => Promise<Remarks>): Promise<Remarks> {
  try {
    return await check();
  } catch (error) {
    if (!(error instanceof InputError) || error instanceof BuildFailure) throw error;
    return { gaps: [`${title}: ${error.message.split('\n')[0]}`] };
  }
}

async function holdsTests(all: readonly Tests[], step: Step, { run }: Review): Promise<Remarks[]> {
  const [remarks, held]: [Remarks[], string[]] = [[], []];
  for (const tests of all)
    remarks.push(
      await orGap(tests.title, async () => {
        const judged = await judgeTests(tests, step, run);
        if (!judged.hasNewFailures && judged.passed > 0) held.push(`${tests.title} (${judged.passed} pass)`);
        return judged.remarks;
      }),
    );
  return [...remarks, { notes: held.length > 0 ? [`No new failure in ${held.join(' or ')}.`] : [] }];
}

/** It has no other side, so all the laws and error paths judge it. Each of its functions must have run in them. */
async function judgeNewDriver(file: string, step: Step, { run }: Review): Promise<Remarks> {
  const coverage = { include: [file], exclude: [], folder: '', minimums: {} };
  const runs = [];
  for (const tests of [lawsOn([file]), errorPathsOn([file])])
    runs.push(await judgeTests({ ...tests, request: { ...tests.request, coverage } }, step, run, true));
  const objections = runs.flatMap(({ remarks }) => remarks.objections ?? []);
  const stopped = runs[0]?.results.filter(({ name, status }) => name === 'probes' && status === 'skipped') ?? [];
  const calls = new Map<string, number>();
  for (const { measurement } of runs)
    for (const { fnMap, f } of Object.values(measurement?.kind === 'istanbul' ? measurement.map : {}))
      for (const [key, { name }] of Object.entries(fnMap)) calls.set(name, (calls.get(name) ?? 0) + (f[key] ?? 0));
  // Nothing unloads a module here.
  const idle = [...calls].flatMap(([name, count]) => (count === 0 && !name.endsWith('_exit') ? name : []));
  const passed = runs.reduce((sum, one) => sum + one.passed, 0);
  return {
    objections: objections.filter(({ check }, at) => objections.findIndex((one) => one.check === check) === at),
    notes:
      objections.length > 0
        ? []
        : [`New driver ${file}: ${counted(passed, 'check')} of the laws and error paths pass.`],
    gaps: [
      ...runs.flatMap(({ remarks }) => remarks.gaps ?? []),
      ...stopped.map(({ reason }) => `${file}: ${reason}`),
      ...(idle.length > 0 && stopped.length + objections.length === 0
        ? [`${file}: nothing called ${idle.join(', ')}`]
        : []),
    ],
  };
}

/** A number that is added to a binding changes no code, and must still give a clock. */
function testsForBindings({ comparisons }: Compared, { files }: Step): Tests[] {
  const headers = files.filter((file) => file.startsWith('include/dt-bindings/'));
  for (const { board, sides } of comparisons) {
    const { candidates, objects } = sides.after.kernel;
    const users = objects
      .filter(({ inputs }) => headers.some((header) => header in inputs))
      .map(({ source }) => source);
    const drivers = users.filter((source) => candidates.some((one) => one.drivers.some(({ file }) => file === source)));
    if (drivers.length > 0) return [lawsOn([...(board.madeUp ? [] : [board.path]), ...drivers])];
  }
  return [];
}

function testsFor(compared: Compared, step: Step): Tests[] {
  const { proof, comparisons } = compared;
  const changed = proof.filter((part) => !isUnchanged(part));
  if (changed.length === 0) return testsForBindings(compared, step);
  if (changed.some(({ file }) => isFramework(file))) return [...CORE_TESTS];
  const boards = comparisons
    .toSorted((a, b) => b.causes.length - a.causes.length)
    .slice(0, BOARDS_FOR_LAWS)
    .map(({ board }) => board);
  const built = comparisons
    .filter(({ board }) => boards.includes(board))
    .flatMap(({ sides }) => sides.after.kernel.objects);
  const drivers = [...new Set(changed.map(({ file }) => file))].filter(
    (file) => step.before.read(file) && built.some(({ source }) => source === file),
  );
  const isFunction = ({ file, side, name }: Part): boolean =>
    definitionsOf(tokenize(step[side].text(file))).some((one) => one.kind === 'function' && one.name === name);
  // A made-up board is in no file, and is made up again for its driver.
  const paths = boards.some(({ madeUp }) => madeUp) ? [] : boards.map(({ path }) => path);
  const isOnlyDrivers = changed.every(({ file }) => drivers.includes(file));
  const targets = [...paths, ...(isOnlyDrivers || paths.length === 0 ? drivers : [])];
  if (targets.length === 0) return [];
  return [
    lawsOn(targets),
    ...(changed.some((part) => drivers.includes(part.file) && isFunction(part)) ? [errorPathsOn(targets)] : []),
  ];
}

async function checkAll(step: Step, review: Review): Promise<Remarks[]> {
  const { lab, series } = review;
  const [last, added] = [lastOf(review, step), step.files.filter((file) => isNewSource(file, step))];
  const newDrivers = added.filter((file) => !isFramework(file) && scanSource(step.after.text(file)).matches.length > 0);
  const remarks = added.map((file) => judgeNewSource(file, last, series));
  const later = series.slice(series.findIndex(({ number }) => number === step.number) + 1);
  for (const file of newDrivers) {
    // Its line in the Makefile may come with a later patch.
    const after = [step, ...later].find((one) => new Makefiles(one.after).optionsFor(file))?.after;
    if (after) remarks.push(await orGap(file, () => judgeNewDriver(file, { ...step, after }, review)));
  }

  // A header that is new can only serve what is new.
  const isNewHeader = (file: string): boolean => file.endsWith('.h') && !step.before.read(file);
  const others = step.files.filter((file) => !newDrivers.includes(file) && !isNewHeader(file));
  const isBuildFile = (file: string): boolean => /(Makefile|Kconfig)$/.test(file);
  const whole = await compareSides(
    labsBetween(lab, step.before, step.after),
    others,
    others.some((file) => !isBuildFile(file)),
  );
  const proof = whole.proof.filter((part) => {
    const objections = part.state === 'not-tried' ? judgeBuildLine(part, step, last) : undefined;
    remarks.push({ objections });
    return !objections;
  });
  const compared = { ...whole, proof };
  const behaviour = added.length > 0 && proof.every(isUnchanged) ? {} : judgeBehaviour(compared, step);
  const unlinked = linkFaults(compared, step, later);
  if (unlinked.length > 0) return [{ objections: unlinked }];
  return [...remarks, behaviour, ...(await holdsTests(testsFor(compared, step), step, review))];
}

async function builtWithout({ board, source }: BuildFailure, { before }: Step, { lab }: Review): Promise<boolean> {
  try {
    const { failures } = await new BoardLab(lab.settings, lab.site, before).kernelFor(board);
    return !failures.some((failure) => failure.source === source);
  } catch (error) {
    if (error instanceof BuildFailure) return false;
    throw error;
  }
}

/** Undefined if the patch is not to blame. */
async function buildFault(error: InputError, step: Step, review: Review): Promise<Remarks | undefined> {
  if (!(error instanceof BuildFailure)) {
    const { file = '', line = 1 } = error.place ?? {};
    if (!/\.dts[io]?$|\.h$|Kconfig|Makefile/.test(file) || !step.files.includes(file)) return undefined;
    return { objections: [{ check: 'builds', place: { file, line }, text: ['it does not build:', error.reason] }] };
  }
  if (!(await builtWithout(error, step, review))) return undefined;
  const [, file = error.source, line = '1', complaint = error.complaint] =
    /^\s*(\S+?):(\d+):\d+: (?:fatal )?error: (.*)/m.exec(error.complaint) ?? [];
  const text = ['it does not build by itself:', complaint.split('\n')[0] ?? ''];
  return {
    objections: [{ check: 'builds', place: { file, line: Number(line) }, text, command: ['run', error.source] }],
  };
}

/** Its `objections` have one for `builds` if the tree does not build after it. */
export async function reviewPatch(given: Step, review: Review): Promise<Remarks[]> {
  // A build's faults are laid to the files that a view has changed, and a range may end at the files on disk.
  const own = given.files.map((file): [string, Buffer | null] => [file, given.after.read(file) ?? null]);
  const step = { ...given, after: new TreeView(given.after.tree, new Map([...given.after.changes, ...own])) };
  try {
    return await checkAll(step, review);
  } catch (error) {
    if (!(error instanceof InputError) || review.lab.site.signal.aborted) throw error;
    return [(await buildFault(error, step, review)) ?? { gaps: [error.message.split('\n').slice(0, 2).join(' ')] }];
  }
}
