import type { ConfigOptions } from '../cli/flags/config-options.ts';
import { EXIT } from '../io/exit-code.ts';
import { printable } from '../io/printable.ts';
import { writeOut } from '../io/streams.ts';
import { configureFrom, mentionIgnoredFlags } from './config/configuration.ts';
import type { Configuration } from './config/index.ts';
import { storeConfig } from './config/stored-config.ts';
import { EVERY_TEST } from './selection/select.ts';
import { gatherSources } from './sources.ts';
import { listTests } from './worker/supervisor.ts';

const LOAD_TIMEOUT_SECONDS = 300;

function configureAndStore(options: ConfigOptions): Configuration {
  mentionIgnoredFlags(options);
  const configuration = configureFrom(options);
  writeOut(`Configured ${printable(storeConfig(options.build_dir, configuration))}\n`);
  return configuration;
}

export async function config(options: ConfigOptions): Promise<number> {
  configureAndStore(options);
  return EXIT.ok;
}

/** Keeps nothing but the .config: compiling is quick enough to do again, and so is never stale. */
export async function build(options: ConfigOptions): Promise<number> {
  const sources = await gatherSources(configureAndStore(options), { files: [], folders: [] });
  const suites = await listTests(
    { sources, tests: EVERY_TEST, kernelArgs: [] },
    { timeoutSeconds: LOAD_TIMEOUT_SECONDS, signal: new AbortController().signal },
  );
  const cases = suites.reduce((sum, suite) => sum + suite.cases.length, 0);
  writeOut(`Built. Suites: ${suites.length}, cases: ${cases}\n`);
  return EXIT.ok;
}
