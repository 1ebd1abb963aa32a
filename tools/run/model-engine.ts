import { configureForRun, configureFrom } from './config/configuration.ts';
import { readStoredConfig, type SuiteChoice, storeConfig } from './config/stored-config.ts';
import type { Engine, EngineSettings, LoadedTests, Loading, Reporting } from './engine.ts';
import { gatherSources } from './model-sources.ts';
import { isDefaultConfig, type TestsRequest } from './request.ts';
import type { Selection } from './selection/select.ts';
import { type Found, MODEL_FILES } from './suite-files.ts';
import type { BootRequest } from './worker/protocol.ts';
import { listTests, runTests } from './worker/supervisor.ts';
import { warmWorker } from './worker/worker-pool.ts';

/** The release of Linux whose answers the model gives. */
const MODELLED_RELEASE = '6.12.121';

/** Files and folders run alone, unless a configuration is asked for beside them. */
function chooseSuites(request: TestsRequest, { files, folders }: Found, buildDir: string): SuiteChoice | undefined {
  if (files.length + folders.length > 0 && isDefaultConfig(request.config)) return undefined;
  return request.useStoredConfig ? readStoredConfig(buildDir) : configureForRun(request.config, buildDir);
}

async function load(settings: EngineSettings, request: TestsRequest, loading: Loading): Promise<LoadedTests> {
  const { buildDir, jobs, timeoutSeconds, kernelArgs } = settings;
  const { isolation, explain, failOnLeftovers, coverage } = request;
  const sources = await gatherSources(chooseSuites(request, loading.found, buildDir), loading.found, loading.inputs);
  const meter = coverage && (await (await import('./coverage/v8/meter.ts')).openV8Meter(coverage, sources));
  const bootFor = (tests: Selection): BootRequest => ({
    sources: meter?.sources ?? sources,
    tests,
    kernelArgs,
    explain,
    failOnLeftovers,
  });

  async function run(selection: Selection, { emit, note, signal }: Reporting): Promise<void> {
    const limits = { timeoutSeconds, signal, coverageFolder: meter?.rawFolder };
    const announce = (index: number, count: number): void => note(`Starting KUnit Kernel (${index}/${count})...`);
    if (isolation) {
      const { runIsolated } = await import('./worker/isolated.ts');
      return runIsolated(bootFor(selection), limits, { unit: isolation, jobs, announce }, emit);
    }
    await runTests(bootFor(selection), limits, (event) => {
      if (event.type === 'plan') announce(1, 1);
      emit(event);
    });
  }

  return {
    list: (selection) => listTests(bootFor(selection), { timeoutSeconds, signal: loading.signal }),
    run,
    coverage: meter?.coverage,
    close: meter?.close,
  };
}

/** Runs TypeScript suites and scenarios on the model, in a thread of their own. */
export function modelEngine(settings: EngineSettings): Engine {
  return {
    fileRules: MODEL_FILES,
    describe: () => ({ kind: 'model', release: MODELLED_RELEASE }),
    configure: async (choice) => storeConfig(settings.buildDir, configureFrom(choice, settings.buildDir)),
    load: (request, loading) => load(settings, request, loading),
    warmUp: () => warmWorker(),
  };
}
