import { relative } from 'node:path';
import { MODEL } from '../../suites/model-info.ts';
import { configureFrom } from './config/configuration.ts';
import { storeConfig } from './config/stored-config.ts';
import type { Engine, EngineSettings, LoadedTests, Loading, Reporting } from './engine.ts';
import { loadSuites } from './load-suites.ts';
import { mentionIdleOptions, mentionIdleParameters } from './no-effect.ts';
import type { TestsRequest } from './request.ts';
import type { Selection } from './selection/select.ts';
import { MODEL_FILES } from './suite-files.ts';
import { kernelTreeAround } from './surroundings.ts';
import type { BootRequest } from './worker/protocol.ts';
import { listTests, runTests } from './worker/supervisor.ts';
import { warmWorker } from './worker/worker-pool.ts';

function unbuiltTree(paths: readonly string[]): string | undefined {
  const tree = ['.', ...paths].map(kernelTreeAround).find(Boolean);
  if (!tree) return undefined;
  const flag = `--kernel ${relative('.', tree) || '.'}`;
  return `no C of this kernel tree was built or tested: that was the model. ${flag} would build it.`;
}

async function load(settings: EngineSettings, request: TestsRequest, loading: Loading): Promise<LoadedTests> {
  const { jobs, kernelArgs } = settings;
  const { isolation, explain, failOnLeftovers, inspect, coverage } = request;
  const { sources, values, timeoutSeconds, scope, narrow } = await loadSuites(settings, request, loading);
  if (values) mentionIdleOptions(values);
  mentionIdleParameters(kernelArgs);
  const meter = coverage && (await (await import('./coverage/v8/meter.ts')).openV8Meter(coverage, sources));
  const bootFor = (tests: Selection): BootRequest => ({
    sources: meter?.sources ?? sources,
    tests: narrow(tests),
    kernelArgs,
    explain,
    failOnLeftovers,
    inspect,
  });

  async function run(selection: Selection, { emit, note, signal }: Reporting): Promise<void> {
    const limits = { timeoutSeconds, signal, coverageFolder: meter?.rawFolder };
    const announce = (index: number, count: number): void => note(`Starting KUnit on the model (${index}/${count})...`);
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
    scope,
    list: (selection, manner) =>
      listTests(bootFor(selection), { timeoutSeconds, signal: loading.signal }, manner === 'quietly'),
    run,
    coverage: meter?.coverage,
    close: meter?.close,
  };
}

/** Runs TypeScript suites and scenarios on the model, in a thread of their own. */
export function modelEngine(settings: EngineSettings): Engine {
  return {
    fileRules: MODEL_FILES,
    describe: () => MODEL,
    caveat: unbuiltTree,
    async configure(choice) {
      const configuration = configureFrom(choice, settings.buildDir);
      mentionIdleOptions(configuration.values);
      return storeConfig(settings.buildDir, configuration);
    },
    load: (request, loading) => load(settings, request, loading),
    warmUp: () => warmWorker(),
  };
}
