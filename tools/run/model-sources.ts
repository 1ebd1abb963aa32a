import { join } from 'node:path';
import { displayPath } from '../../kunit/source/original.ts';
import { BUILT_IN_SCENARIOS } from '../../suites/scenario-catalog.ts';
import { isPackageSource, packageRoot } from '../io/package-root.ts';
import { readText } from '../io/read-file.ts';
import { isEnabled } from './config/index.ts';
import type { SuiteChoice } from './config/stored-config.ts';
import type { InputListener } from './engine.ts';
import { distinctFiles, type Found, isScenario, searchFolder } from './suite-files.ts';
import type { Source, SuiteFile } from './worker/protocol.ts';

/** Adds the files that the configuration turns on, and returns the symbols that are on. */
function applyChoice(choice: SuiteChoice, found: Found): string[] {
  const isOn = (symbol: string): boolean => isEnabled(choice.values.get(symbol));
  for (const [symbol, folder] of Object.entries(BUILT_IN_SCENARIOS)) {
    if (isOn(symbol)) searchFolder(displayPath(join(packageRoot(), folder)), found);
  }
  found.files.push(...choice.suiteFiles.map((path) => ({ path: displayPath(path), named: true })));
  for (const folder of choice.unlistedFolders) searchFolder(displayPath(folder) || '.', found);
  return [...choice.values.keys()].filter(isOn);
}

/** One of the package's own suites, which reach inside it and so cannot be compiled as a user's are. */
function isBuiltIn({ path }: SuiteFile): boolean {
  return (
    !isScenario(path) && isPackageSource(path) && /from '[./]+\/(kunit|framework|helpers|tools)\//.test(readText(path))
  );
}

/** Everything to run, in order: built-in suites, then the user's TypeScript, then scenarios. */
export async function gatherSources(
  choice: SuiteChoice | undefined,
  found: Found,
  inputs?: InputListener,
): Promise<Source[]> {
  const symbols = choice ? applyChoice(choice, found) : [];
  const files = distinctFiles(found.files);
  for (const path of [...(choice?.inputFiles ?? []), ...files.map(({ path }) => path)]) inputs?.file(path);
  for (const path of found.folders) inputs?.folder(path);

  const own = files.filter(isBuiltIn);
  const sources: Source[] =
    symbols.some((symbol) => symbol.endsWith('_TEST')) || own.length > 0
      ? [{ kind: 'built-in', symbols, files: own }]
      : [];
  const scripts = files.filter((file) => !isScenario(file.path) && !own.includes(file));
  if (scripts.length > 0) {
    const { compile } = await import('./compile/compile.ts');
    sources.push(await compile(scripts, (path) => inputs?.file(path)));
  }
  const scenarios = files.filter(({ path }) => isScenario(path));
  return [...sources, ...scenarios.map(({ path }): Source => ({ kind: 'scenario', path, text: readText(path) }))];
}
