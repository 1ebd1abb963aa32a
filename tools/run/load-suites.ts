/** From a request to the TypeScript suites and scenarios that it asks for, on whichever engine. */
import { counted } from '../../framework/input/counted.ts';
import { tell } from '../io/streams.ts';
import { configureForRun, configureFrom } from './config/configuration.ts';
import type { ConfigValues } from './config/index.ts';
import { packageConfig, projectConfig } from './config/sources.ts';
import { readStoredConfig, type SuiteChoice, storeConfig } from './config/stored-config.ts';
import type { EngineSettings, Loading } from './engine.ts';
import { describeDefaultFilters, timeoutOf, withDefaultFilters } from './kunit-defaults.ts';
import { gatherSources } from './model-sources.ts';
import { type ConfigChoice, DEFAULT_CONFIG, isDefaultConfig, type TestsRequest } from './request.ts';
import { EVERY_TEST, type Selection } from './selection/select.ts';
import { type Found, nothingFound } from './suite-files.ts';
import { isUsersProject } from './surroundings.ts';
import type { Source } from './worker/protocol.ts';
import { listTests } from './worker/supervisor.ts';

export interface SuiteSources {
  readonly sources: readonly Source[];
  /** Absent for files that run alone. */
  readonly values: ConfigValues | undefined;
  readonly timeoutSeconds: number;
  /** For a run that finds no test. */
  readonly scope: readonly string[];
  /** Adds the configuration's own filters. */
  narrow(selection: Selection): Selection;
}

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

export async function loadSuites(
  settings: EngineSettings,
  request: TestsRequest,
  loading: Loading,
): Promise<SuiteSources> {
  const choice = chooseSuites(request, loading.found, settings.buildDir);
  const isProject = choice !== undefined && isProjectDefault(choice, request);
  const values = choice?.values;
  const timeoutSeconds = timeoutOf(settings, values);
  const gathered = await gatherSources(choice, loading.found, loading.inputs);
  return {
    sources: isProject ? await withBuiltInIfNamed(gathered, settings, loading) : gathered,
    values,
    timeoutSeconds,
    scope: [...scopeOf(choice, isProject), ...describeDefaultFilters(values)],
    narrow: (selection) => (selection === EVERY_TEST ? selection : withDefaultFilters(selection, values)),
  };
}

/** Returns the path of the `.config`. */
export function configureOwnSuites(choice: ConfigChoice, { buildDir }: EngineSettings): string {
  return storeConfig(buildDir, configureFrom(choice, buildDir));
}
