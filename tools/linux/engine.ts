/** Runs tests on a kernel built from the user's tree. Each kind of target has a source; this shares a run among them. */

import { InputError } from '../../framework/input/input-error.ts';
import type { Engine, LoadedTests, Loading, Reporting } from '../run/engine.ts';
import type { TestsRequest } from '../run/request.ts';
import { type ListedSuite, type Selection, select } from '../run/selection/select.ts';
import { distinctFiles, type FileRules, MODEL_FILES } from '../run/suite-files.ts';
import { checkKernelSetup } from './build/setup.ts';
import { describeTree } from './describe-tree.ts';
import { BOARD_SCENARIOS } from './drivers/scenario/source.ts';
import { SCENARIOS } from './scenarios/source.ts';
import type { KernelSettings } from './settings.ts';
import type { KernelSource, SourceKind } from './source.ts';

/** In the order that they run. A file goes to the first kind that takes it. */
const KINDS: readonly SourceKind[] = [BOARD_SCENARIOS, SCENARIOS];

const WHAT_RUNS = '--kernel runs scenarios alone: name .clk files, or folders of them';

const kindOf = (path: string, named: boolean): SourceKind | undefined =>
  KINDS.find((kind) => kind.names.test(path) && (kind.takes?.(path, named) ?? true));

/** The model's suites are found too, so that they are refused and not passed over in silence. */
const FILE_RULES: FileRules = {
  mayHoldSuites: (path) => KINDS.some(({ names }) => names.test(path)) || MODEL_FILES.mayHoldSuites(path),
  isPicked: (path) =>
    kindOf(path, false) !== undefined || (MODEL_FILES.mayHoldSuites(path) && MODEL_FILES.isPicked(path)),
  refusal: () => WHAT_RUNS,
};

async function openSources(settings: KernelSettings, request: TestsRequest, loading: Loading): Promise<KernelSource[]> {
  const { kunitconfigs, allTests } = request.config;
  if (kunitconfigs.length > 0 || allTests)
    throw new InputError(`--${allTests ? 'alltests' : 'kunitconfig'} cannot be used with --kernel`);
  const files = distinctFiles(loading.found.files).map(({ path, named }) => ({ path, kind: kindOf(path, named) }));
  const stray = files.find(({ kind }) => !kind);
  if (stray) throw new InputError(WHAT_RUNS, { file: stray.path });
  checkKernelSetup(settings);
  const sources: KernelSource[] = [];
  for (const kind of KINDS) {
    const own = files.filter((file) => file.kind === kind).map(({ path }) => path);
    const source = await kind.open(own, { settings, request, inputs: loading.inputs, signal: loading.signal });
    if (source) sources.push(source);
  }
  if (sources.length === 0) throw new InputError(WHAT_RUNS);
  return sources;
}

function dispatch(sources: readonly KernelSource[]): LoadedTests {
  let everything: Promise<ListedSuite[]> | undefined;

  async function listAll(): Promise<ListedSuite[]> {
    const suites: ListedSuite[] = [];
    for (const [source, one] of sources.entries())
      suites.push(...(await one.list()).map((suite) => ({ ...suite, source })));
    return suites;
  }

  async function list(selection: Selection): Promise<ListedSuite[]> {
    everything ??= listAll();
    return select(await everything, selection);
  }

  async function run(selection: Selection, reporting: Reporting): Promise<void> {
    const suites = await list(selection);
    reporting.emit({ type: 'plan', count: suites.length });
    for (const [index, source] of sources.entries()) {
      const own = suites.filter((suite) => suite.source === index);
      if (own.length > 0 && !reporting.signal.aborted) await source.run(own, reporting);
    }
  }

  const [only] = sources.length === 1 ? sources : [];
  return {
    list,
    run,
    coverage: only?.coverage?.bind(only),
    async close() {
      for (const source of sources) await source.close?.();
    },
  };
}

export function linuxEngine(settings: KernelSettings): Engine {
  return {
    fileRules: FILE_RULES,
    describe: () => describeTree(settings),
    configure: () => Promise.reject(new InputError(WHAT_RUNS)),
    load: async (request, loading) => dispatch(await openSources(settings, request, loading)),
  };
}
