import { relative } from 'node:path';
import { counted } from '../../framework/input/counted.ts';
import { MODEL } from '../../suites/model-info.ts';
import { tell } from '../io/streams.ts';
import { configureForRun, configureFrom } from './config/configuration.ts';
import { packageConfig, projectConfig } from './config/sources.ts';
import { readStoredConfig, type SuiteChoice, storeConfig } from './config/stored-config.ts';
import type { Engine, EngineSettings, LoadedTests, Loading, Reporting } from './engine.ts';
import { describeDefaultFilters, timeoutOf, withDefaultFilters } from './kunit-defaults.ts';
import { gatherSources } from './model-sources.ts';
import { mentionIdleOptions, mentionIdleParameters } from './no-effect.ts';
import { DEFAULT_CONFIG, isDefaultConfig, type TestsRequest } from './request.ts';
import { EVERY_TEST, type Selection } from './selection/select.ts';
import { type Found, MODEL_FILES, nothingFound } from './suite-files.ts';
import { isUsersProject, kernelTreeAround } from './surroundings.ts';
import type { BootRequest, Source } from './worker/protocol.ts';
import { listTests, runTests } from './worker/supervisor.ts';
import { warmWorker } from './worker/worker-pool.ts';

/** Files and folders run alone, unless a configuration is asked for beside them. */
function chooseSuites(request: TestsRequest, { files, folders }: Found, buildDir: string): SuiteChoice | undefined {
  if (files.length + folders.length > 0 && isDefaultConfig(request.config)) return undefined;
  return request.useStoredConfig ? readStoredConfig(buildDir) : configureForRun(request.config, buildDir);
}

/** A stored `.config` does not say where it came from, so its folder must tell. */
function isProjectDefault({ inputFiles, unlistedFolders }: SuiteChoice, { useStoredConfig }: TestsRequest): boolean {
  return useStoredConfig
    ? unlistedFolders.includes(process.cwd()) && isUsersProject()
    : inputFiles.includes(projectConfig());
}

/** In a user's project, globs that name none of its tests may name the built-in ones, as they do anywhere else. */
async function withBuiltInIfNamed(sources: Source[], settings: EngineSettings, loading: Loading): Promise<Source[]> {
  const { globs = [], signal } = loading;
  if (globs.length === 0 || sources.some(({ kind }) => kind === 'built-in')) return sources;
  async function isNamedAmong(some: Source[]): Promise<boolean> {
    const request = { sources: some, tests: { ...EVERY_TEST, globs }, kernelArgs: settings.kernelArgs };
    return (await listTests(request, { ...settings, signal }, true)).length > 0;
  }
  if (await isNamedAmong(sources)) return sources;
  const everyOption = configureFrom({ ...DEFAULT_CONFIG, kunitconfigs: [packageConfig()] }, settings.buildDir);
  const builtIn = await gatherSources(everyOption, nothingFound());
  if (!(await isNamedAmong(builtIn))) return sources;
  tell('no test of this project has such a name, so the built-in tests of that name run');
  return builtIn;
}

function scopeOf(choice: SuiteChoice | undefined, isProject: boolean): string[] {
  if (!choice) return [];
  if (isProject)
    return [
      "With a package.json and no .kunitconfig, the project's own suites run. --kunitconfig=clk or --alltests runs the built-in ones.",
    ];
  const on = [...choice.values.keys()].filter((symbol) => symbol.endsWith('_TEST'));
  return [`The configuration turns on ${counted(on.length, 'test option')}; --alltests turns on all of them.`];
}

function unbuiltTree(paths: readonly string[]): string | undefined {
  const tree = ['.', ...paths].map(kernelTreeAround).find(Boolean);
  if (!tree) return undefined;
  const flag = `--kernel ${relative('.', tree) || '.'}`;
  return `no C of this kernel tree was built or tested: that was the model. ${flag} would build it.`;
}

async function load(settings: EngineSettings, request: TestsRequest, loading: Loading): Promise<LoadedTests> {
  const { buildDir, jobs, kernelArgs } = settings;
  const { isolation, explain, failOnLeftovers, inspect, coverage } = request;
  const choice = chooseSuites(request, loading.found, buildDir);
  const isProject = choice !== undefined && isProjectDefault(choice, request);
  const timeoutSeconds = timeoutOf(settings, choice?.values);
  if (choice) mentionIdleOptions(choice.values);
  mentionIdleParameters(kernelArgs);
  const gathered = await gatherSources(choice, loading.found, loading.inputs);
  const sources = isProject ? await withBuiltInIfNamed(gathered, settings, loading) : gathered;
  const meter = coverage && (await (await import('./coverage/v8/meter.ts')).openV8Meter(coverage, sources));
  const bootFor = (tests: Selection): BootRequest => ({
    sources: meter?.sources ?? sources,
    tests: tests === EVERY_TEST ? tests : withDefaultFilters(tests, choice?.values),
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
    scope: [...scopeOf(choice, isProject), ...describeDefaultFilters(choice?.values)],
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
