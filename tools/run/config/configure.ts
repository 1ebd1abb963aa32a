import { join, resolve } from 'node:path';
import { packageRoot } from '../../io/package-root.ts';
import { readText } from '../../io/read-file.ts';
import type { ConfigChoice } from '../request.ts';
import { checkSettings, overriddenDependencies } from './check-settings.ts';
import { type ConfigValues, formatDotConfig, parseDotConfig } from './dot-config.ts';
import { SuiteFiles } from './kbuild.ts';
import { emptyKconfig } from './option.ts';
import { readKconfig } from './read-kconfig.ts';
import { mergeSettings, parseSetting, parseSettings } from './settings.ts';
import { Solver } from './solver.ts';
import { findSources, readProject } from './sources.ts';

export interface ConfigRequest extends ConfigChoice {
  readonly buildDir: string;
}

/** Paths are absolute. */
export interface Configuration {
  readonly values: ConfigValues;
  /** What users' Kbuild files list under options that are on, in their order. */
  readonly suiteFiles: readonly string[];
  /** Folders that do not say which of their files are suites: a user's project, or one given to `--kunitconfig`. */
  readonly unlistedFolders: readonly string[];
  /** Every file that was read. */
  readonly inputFiles: readonly string[];
  readonly dotConfig: string;
  readonly warnings: readonly string[];
}

/** Works out a configuration, or throws an `InputError` that says why there is none. It writes nothing. */
export function configure({ kunitconfigs, additions, allTests, buildDir }: ConfigRequest): Configuration {
  const sources = findSources(kunitconfigs, allTests, buildDir);
  const settingFiles = sources.flatMap(({ file }) => file ?? []);
  const settings = mergeSettings(settingFiles.map((file) => parseSettings(readText(file), file)));
  for (const text of additions.flatMap((addition) => addition.split('\n'))) {
    const setting = parseSetting({ text, place: { file: '--kconfig_add' } });
    if (setting) settings.set(setting.name, setting);
  }

  const projects = sources.flatMap(({ folder, named }) => {
    const project = folder === undefined ? undefined : readProject(folder);
    return folder !== undefined && project ? { ...project, folder: resolve(folder), named } : [];
  });
  const kconfig = emptyKconfig();
  readKconfig(kconfig, join(packageRoot(), 'suites/Kconfig'));
  for (const { kconfigFile } of projects) if (kconfigFile) readKconfig(kconfig, kconfigFile);

  const solver = new Solver(kconfig, settings);
  const dotConfig = formatDotConfig(solver);
  checkSettings(settings, solver);

  const suites = new SuiteFiles(solver);
  for (const { kbuild } of projects) if (kbuild) suites.add(kbuild);
  const unlisted = projects.filter(({ named, kbuild }) => named && !kbuild).map(({ folder }) => folder);
  return {
    values: parseDotConfig(dotConfig, '.config'),
    suiteFiles: [...suites.files],
    unlistedFolders: [
      ...new Set([...unlisted, ...sources.flatMap(({ searched }) => (searched ? resolve(searched) : []))]),
    ],
    inputFiles: [...new Set([...settingFiles.map((file) => resolve(file)), ...kconfig.files, ...suites.kbuildFiles])],
    dotConfig,
    warnings: overriddenDependencies(solver),
  };
}
