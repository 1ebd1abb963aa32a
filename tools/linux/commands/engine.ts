/** Runs tests on a kernel built from the user's tree. Each kind of target has a source; this shares a run among them. */

import { InputError } from '../../../framework/input/input-error.ts';
import { readText } from '../../io/read-file.ts';
import { tell } from '../../io/streams.ts';
import type { Engine, LoadedTests, Loading, Reporting } from '../../run/engine.ts';
import { configureOwnSuites } from '../../run/load-suites.ts';
import type { TestsRequest } from '../../run/request.ts';
import { type ListedSuite, type Selection, select } from '../../run/selection/select.ts';
import { distinctFiles, type FileRules } from '../../run/suite-files.ts';
import { namesBoard } from '../../scenario/language/parse.ts';
import { BOARD_LAWS } from '../checks/laws/source.ts';
import { driversInFolders, findInTree } from '../checks/laws/target-names.ts';
import { SCENARIOS } from '../checks/scenario/source.ts';
import type { KernelSource, SourceContext, SourceKind } from '../checks/source.ts';
import { TYPESCRIPT_SUITES } from '../checks/typescript/source.ts';
import type { KernelSettings } from '../settings.ts';
import { C_SUITES, configureSuites } from '../suites/source.ts';
import { patchedTree } from '../tree/patched-tree.ts';
import { describeTree } from './describe-tree.ts';

/** In the order that they run. A file goes to the first kind that takes it. */
const KINDS: readonly SourceKind[] = [TYPESCRIPT_SUITES, SCENARIOS, BOARD_LAWS, C_SUITES];

const WHAT_RUNS = '--kernel runs suites (.ts, .js, .c), drivers (.c), boards (.dts, .dtb) and scenarios (.clk)';

const kindOf = (path: string, named: boolean): SourceKind | undefined =>
  KINDS.find((kind) => kind.names.test(path) && (kind.takes?.(path, named) ?? true));

const FILE_RULES: FileRules = {
  mayHoldSuites: (path) => KINDS.some(({ names }) => names.test(path)),
  isPicked: (path) => kindOf(path, false) !== undefined,
  refusal: () => WHAT_RUNS,
};

async function load(settings: KernelSettings, request: TestsRequest, loading: Loading): Promise<LoadedTests> {
  const { found, globs, inputs, signal } = loading;
  const drivers = driversInFolders(found);
  const files = distinctFiles([...found.files, ...drivers.map((path) => ({ path, named: false }))]).map(
    ({ path, named }) => ({ path, named, kind: kindOf(path, named || drivers.includes(path)) }),
  );
  const stray = files.find(({ kind }) => !kind);
  if (stray) throw new InputError(WHAT_RUNS, { file: stray.path });
  if (
    (settings.registerFiles.length + settings.hardwareFiles.length > 0 || settings.likeFile !== undefined) &&
    files.every(({ path, kind }) => (kind === SCENARIOS && !namesBoard(readText(path))) || kind === C_SUITES)
  )
    throw new InputError('--registers, --hardware and --like are for boards, and this run has none');
  if (request.failuresFolder !== undefined && !files.some(({ kind }) => kind === BOARD_LAWS))
    throw new InputError('--save_failures is for the laws of a board or a driver, and this run has none');
  if (request.failEach && !files.some(({ kind }) => kind === BOARD_LAWS))
    throw new InputError('--fail_each is for a board or a driver, and this run has none');
  const patched = await patchedTree(settings, inputs);
  const meter =
    request.coverage &&
    new (await import('../machine/coverage/meter.ts')).GcovMeter(request.coverage, patched, settings.makeOptions);
  const context = {
    settings,
    request,
    inputs,
    signal,
    patched,
    meter,
    hasTargets: files.length + found.folders.length > 0,
    globs,
    configuredScenarios: [],
    isNamed: (path: string) => files.some((file) => file.path === path && file.named),
  };
  const sources: KernelSource[] = [];
  const tests = dispatch(sources, context);
  try {
    for (const kind of KINDS) {
      const own = files.filter((file) => file.kind === kind).map(({ path }) => path);
      const source = await kind.open(own, context);
      if (source) sources.push(source);
      else if (kind === TYPESCRIPT_SUITES && request.inspect)
        throw new InputError('--inspect and --inspect-brk are for suites in TypeScript, and this run has none');
    }
    if (sources.length === 0)
      throw new InputError(`nothing to run was found: ${WHAT_RUNS}`, { file: found.folders[0] ?? settings.tree });
  } catch (error) {
    await tests.close?.();
    throw error;
  }
  if (request.failOnLeftovers) tell('--fail_on_leftovers has no effect with --kernel: only the model can see them');
  return tests;
}

/** An abort just ends the work, and whatever it broke on the way is no news. */
function unlessAborted<T>(work: Promise<T>, signal: AbortSignal, instead: T): Promise<T> {
  return work.catch((error) => (signal.aborted ? instead : Promise.reject(error)));
}

function dispatch(sources: KernelSource[], { meter, signal }: SourceContext): LoadedTests {
  let everything: Promise<ListedSuite[]> | undefined;

  async function listAll(): Promise<ListedSuite[]> {
    const suites: ListedSuite[] = [];
    for (const [source, one] of sources.entries())
      suites.push(...(await one.list()).map((suite) => ({ ...suite, source })));
    return suites;
  }

  async function list(selection: Selection): Promise<ListedSuite[]> {
    everything ??= unlessAborted(listAll(), signal, []);
    const narrowed = sources.reduce((chosen, source) => source.narrow?.(chosen) ?? chosen, selection);
    return select(await everything, narrowed);
  }

  async function run(selection: Selection, reporting: Reporting): Promise<void> {
    const suites = await list(selection);
    reporting.emit({ type: 'plan', count: suites.length });
    for (const { name } of suites.filter(({ cases }) => cases.length === 0))
      reporting.emit({ type: 'result', name, status: 'skipped', log: [] });
    for (const [index, source] of sources.entries()) {
      const own = suites.filter((suite) => suite.source === index && suite.cases.length > 0);
      if (own.length > 0 && !reporting.signal.aborted)
        await unlessAborted(source.run(own, reporting), reporting.signal, undefined);
    }
  }

  async function closeSources(): Promise<void> {
    for (const source of sources.splice(0)) await source.close?.();
  }

  return {
    list,
    run,
    // A kernel that is still up writes its counters as it leaves.
    coverage: meter && (() => closeSources().then(() => meter.measurement())),
    async close() {
      await closeSources();
      meter?.close();
    },
  };
}

export function linuxEngine(settings: KernelSettings): Engine {
  return {
    fileRules: { ...FILE_RULES, findElsewhere: (word) => findInTree(word, settings) },
    describe: () => describeTree(settings),
    configure: async (choice, signal) =>
      choice.isTypeScript
        ? configureOwnSuites(choice, settings)
        : unlessAborted(configureSuites(choice, settings, signal), signal, ''),
    load: (request, loading) => load(settings, request, loading),
  };
}
