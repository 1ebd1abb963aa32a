/** Suites in TypeScript. They run on a thread of their own, as on the model, and a kernel answers their calls. */
import type { RunEvent } from '../../../../kunit/events.ts';
import { NOT_IN_EVERY_RELEASE } from '../../../../suites/releases.ts';
import type { Reporting } from '../../../run/engine.ts';
import { loadSuites, type SuiteSources } from '../../../run/load-suites.ts';
import { DEFAULT_CONFIG } from '../../../run/request.ts';
import { EVERY_TEST, type ListedSuite } from '../../../run/selection/select.ts';
import { isScript, MODEL_FILES, nothingFound } from '../../../run/suite-files.ts';
import { runIsolated } from '../../../run/worker/isolated.ts';
import type { BootRequest } from '../../../run/worker/protocol.ts';
import { listTests, runTests } from '../../../run/worker/supervisor.ts';
import { warmWorker } from '../../../run/worker/worker-pool.ts';
import { type ApiHost, bootClockCore, hostOnBoard } from '../../board/api-host.ts';
import { CLOCK_CORE } from '../../board/kernel/board-kernel.ts';
import { BoardLab } from '../../board/open-board.ts';
import { StartedBoards } from '../../board/started-boards.ts';
import { BASIC_TYPE_FILES } from '../../tree/framework.ts';
import type { KernelSource, SourceContext, SourceKind } from '../source.ts';

/** Suites that follow one another and need the same kernel. */
function inRuns(suites: readonly ListedSuite[], keyOf: (suite: ListedSuite) => unknown): ListedSuite[][] {
  const runs: ListedSuite[][] = [];
  for (const [at, suite] of suites.entries()) {
    const before = suites[at - 1];
    if (before && JSON.stringify(keyOf(before)) === JSON.stringify(keyOf(suite))) runs.at(-1)?.push(suite);
    else runs.push([suite]);
  }
  return runs;
}

function sourceOf({ sources, timeoutSeconds, narrow }: SuiteSources, context: SourceContext): KernelSource {
  const { settings, request, signal, meter } = context;
  const lab = BoardLab.forRun(context);
  const boards = new StartedBoards(lab);
  const boot: BootRequest = {
    sources,
    tests: EVERY_TEST,
    kernelArgs: settings.kernelArgs,
    inspect: request.inspect,
    explain: request.explain,
  };
  const isBuiltIn = ({ source }: ListedSuite): boolean => sources[source]?.kind === 'built-in';
  let listed: readonly ListedSuite[] = [];
  let core: ApiHost | undefined;

  async function hostFor({ board }: ListedSuite): Promise<{ host: ApiHost; notices: string[] }> {
    if (!board) {
      meter?.files.suggest([CLOCK_CORE, ...BASIC_TYPE_FILES]);
      core ??= await bootClockCore(lab);
      return { host: core, notices: [] };
    }
    const running = await boards.start(board.start, { file: board.file });
    return { host: hostOnBoard(running, lab), notices: running.standInNotices };
  }

  async function runTogether(suites: readonly ListedSuite[], first: ListedSuite, reporting: Reporting): Promise<void> {
    const { host, notices } = await hostFor(first);
    const optional = isBuiltIn(first) ? NOT_IN_EVERY_RELEASE : undefined;
    const link: ApiHost['link'] = async () => {
      const { access, close } = await host.link();
      return { access: { ...access, optional }, close };
    };
    const emit = (event: RunEvent): void => {
      if (event.type === 'result') reporting.emit({ ...event, notices: [...(event.notices ?? []), ...notices] });
      else if (event.type !== 'plan') reporting.emit(event);
    };
    const limits = { timeoutSeconds, signal: reporting.signal, link };
    const unit = request.isolation;
    if (unit) await runIsolated({ ...boot, tests: suites }, limits, { unit, jobs: settings.jobs, announce() {} }, emit);
    else await runTests({ ...boot, tests: suites }, limits, emit);
  }

  return {
    narrow,
    async list() {
      const listing = listTests(boot, { timeoutSeconds, signal }, true);
      // It loads while the kernel is built and booted.
      warmWorker();
      listed = await listing;
      return listed.map((suite, index) => ({ ...suite, index }));
    },
    async run(chosen, reporting) {
      const suites = chosen.map(({ index, cases }) => ({ ...(listed[index] as ListedSuite), cases }));
      for (const run of inRuns(suites, (suite) => [suite.board, isBuiltIn(suite)]))
        if (run[0] && !reporting.signal.aborted) await runTogether(run, run[0], reporting);
    },
    async close() {
      await Promise.all([boards.close(), core?.agent.close()]);
    },
  };
}

export const TYPESCRIPT_SUITES: SourceKind = {
  names: { test: isScript },
  takes: (path, named) => named || MODEL_FILES.isPicked(path),
  async open(files, context) {
    const { settings, request, inputs, signal, hasTargets, globs } = context;
    const { config } = request;
    const runsConfigured = config.isTypeScript && (!hasTargets || config.kunitconfigs.length > 0 || config.allTests);
    if (files.length === 0 && !runsConfigured) return undefined;
    const found = { ...nothingFound(), files: files.map((path) => ({ path, named: context.isNamed(path) })) };
    const asked = runsConfigured ? request : { ...request, config: DEFAULT_CONFIG, useStoredConfig: false };
    const loaded = await loadSuites(settings, asked, { found, globs, inputs, signal });
    for (const source of loaded.sources) if (source.kind === 'scenario') context.configuredScenarios.push(source.path);
    return sourceOf({ ...loaded, sources: loaded.sources.filter(({ kind }) => kind !== 'scenario') }, context);
  },
};
