import { realpathSync } from 'node:fs';
import { InputError } from '../../../../framework/input/input-error.ts';
import { exportedSuites, fileOf, moduleName, suiteFault, suitesLeftOut } from '../../../../kunit/define-suite.ts';
import { displayPath, supplySourceMap } from '../../../../kunit/source/original.ts';
import { testFrames } from '../../../../kunit/source/stack.ts';
import type { KunitSuite } from '../../../../kunit/suite.ts';
import { describeThrown } from '../../../../kunit/traced-text.ts';
import { BUILT_IN_MODULES } from '../../../../suites/catalog.ts';
import { isPackageSource } from '../../../io/package-root.ts';
import { type CompiledSource, ENTRY_POINTS, type Source, type SuiteFile } from '../protocol.ts';

export interface LoadedSuite {
  readonly suite: KunitSuite;
  /** Its `module` attribute, unless it sets its own. */
  readonly module: string;
}

export type ImportModule = (url: string) => Promise<unknown>;

interface Loading {
  readonly importModule: ImportModule;
  readonly explain: boolean | undefined;
  remark(text: string): void;
}

async function loadBuiltIn(symbols: readonly string[], files: readonly SuiteFile[]): Promise<LoadedSuite[]> {
  const paths = files.map(({ path }) => realpathSync(path));
  const loaded: LoadedSuite[] = [];
  for (const { symbol, module, load } of BUILT_IN_MODULES) {
    const isOn = symbols.includes(symbol);
    if (!isOn && files.length === 0) continue;
    const suites = exportedSuites(await load()).filter((suite) => isOn || paths.includes(fileOf(suite) ?? ''));
    loaded.push(...suites.map((suite) => ({ suite, module })));
  }
  const unlisted = files.find(
    ({ named }, index) => named && !loaded.some(({ suite }) => fileOf(suite) === paths[index]),
  );
  if (unlisted) throw new InputError('it defines no suite that suites/catalog.ts leads to', { file: unlisted.path });
  return loaded;
}

async function publishEntryPoints(): Promise<void> {
  const value = {
    'kunit-ts': await import('../../../../kunit/index.ts'),
    'kunit-ts/clk': await import('../../../../suites/api/clk.ts'),
    'kunit-ts/of': await import('../../../../suites/api/of.ts'),
    'kunit-ts/board': await import('../../../../suites/api/board.ts'),
    // So that one file can serve both runners.
    'kunit-ts/vitest': { describeKunit() {} },
  };
  Object.defineProperty(globalThis, ENTRY_POINTS, { value });
}

async function importCompiled(source: CompiledSource, importModule: ImportModule): Promise<readonly object[]> {
  const { code, map, scriptUrl, files } = source;
  const named = Buffer.from(`${code}//# sourceURL=${scriptUrl}\n`);
  const url = `data:text/javascript;base64,${named.toString('base64')}`;
  supplySourceMap(scriptUrl, map);
  await publishEntryPoints();
  (await import('./file-scopes.ts')).publishFileScopes(source);
  try {
    return ((await importModule(url)) as { default: object[] }).default;
  } catch (thrown) {
    const frames = testFrames(thrown instanceof Error ? (thrown.stack ?? '') : '');
    const place = frames.find(({ file }) => !isPackageSource(file)) ?? {
      file: files.map(({ path }) => path).join(', '),
    };
    throw new InputError(`loading it threw ${describeThrown(thrown).replaceAll(url, 'the compiled suites')}`, place);
  }
}

async function loadCompiled(source: CompiledSource, { remark, importModule }: Loading): Promise<LoadedSuite[]> {
  const modules = await importCompiled(source, importModule);
  // A suite that two files export, as through an index file, runs once.
  const loaded = new Map<KunitSuite, LoadedSuite>();
  for (const [index, { path, named }] of source.files.entries()) {
    const suites = exportedSuites(modules[index] ?? {});
    const none = 'it exports no suite: write `export default kunit_test_suite({ … })`';
    if (suites.length === 0 && named) throw new InputError(none, { file: path });
    if (suites.length === 0) remark(`${path}: passed over, as it exports no suite`);
    for (const suite of suites) {
      const fault = suiteFault(suite);
      if (fault) throw new InputError(fault, { file: path });
      if (!loaded.has(suite)) loaded.set(suite, { suite, module: moduleName(path) });
    }
  }
  return [...loaded.values()];
}

async function loadSource(source: Source, loading: Loading): Promise<LoadedSuite[]> {
  if (source.kind === 'built-in') return loadBuiltIn(source.symbols, source.files);
  if (source.kind === 'compiled') return loadCompiled(source, loading);
  const { scenarioSuite } = await import('../../../scenario/play/suite.ts');
  const explain = loading.explain ? (await import('./explaining.ts')).explainScenario : undefined;
  return [{ suite: scenarioSuite(source.path, source.text, explain), module: moduleName(source.path) }];
}

function refuseUnexported(files: readonly SuiteFile[], loaded: readonly LoadedSuite[]): void {
  for (const { name, site } of suitesLeftOut(loaded.map(({ suite }) => suite))) {
    if (site && files.some(({ path }) => realpathSync(path) === site.path)) {
      const place = { file: displayPath(site.path), line: site.line };
      throw new InputError(`suite "${name}" is not exported, so it would never run`, place);
    }
  }
}

/** The suites of each source. */
export async function loadSuites(sources: readonly Source[], loading: Loading): Promise<LoadedSuite[][]> {
  const loaded = await Promise.all(sources.map((source) => loadSource(source, loading)));
  for (const source of sources) if (source.kind === 'compiled') refuseUnexported(source.files, loaded.flat());
  return loaded;
}
