import { existsSync, readdirSync, readFileSync } from 'node:fs';
import type { Profiler } from 'node:inspector';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { mergeScriptCovs } from '@bcoe/v8-coverage';
import { sourcePath } from '../../../../kunit/source/original.ts';
import { BUILT_IN_MODULES } from '../../../../suites/catalog.ts';
import { readText } from '../../../io/read-file.ts';
import type { Source } from '../../worker/protocol.ts';
import type { FileCounts, Measurement } from '../measurement.ts';
import type { CoverageRequest } from '../request.ts';
import { makeScratch, removeScratch } from '../scratch.ts';
import { withoutNamingBlocks } from './bundler-code.ts';
import { measuredFiles } from './measured-files.ts';
import { countsBySource, type Script } from './source-counts.ts';

/** How the model measures a run. */
export interface V8Meter {
  /** What to run in place of the sources that were given. */
  readonly sources: readonly Source[];
  /** Where the tests' threads are to write what V8 saw. */
  readonly rawFolder: string;
  coverage(): Promise<Measurement>;
  close(): void;
}

/** Each script's counts, added up over the threads. */
function readThreads(rawFolder: string): Profiler.ScriptCoverage[] {
  const scripts = new Map<string, Profiler.ScriptCoverage>();
  for (const name of readdirSync(rawFolder)) {
    const raw = JSON.parse(readFileSync(join(rawFolder, name), 'utf8')) as Profiler.TakePreciseCoverageReturnType;
    for (const counted of raw.result.filter(({ url }) => url.startsWith('file:'))) {
      const earlier = scripts.get(counted.url);
      scripts.set(counted.url, (earlier && mergeScriptCovs([earlier, counted])) ?? counted);
    }
  }
  return [...scripts.values()];
}

/** One of the package's own modules, or another script with a map beside it, if it holds one of `files`. */
function scriptOnDisk(url: string, files: ReadonlySet<string>): Script | undefined {
  const path = fileURLToPath(url);
  if (!existsSync(`${path}.map`)) return undefined;
  const map = readText(`${path}.map`);
  const { sources, sourcesContent } = JSON.parse(map) as { sources?: string[]; sourcesContent?: unknown };
  const isWanted = sourcesContent && sources?.some((source) => files.has(sourcePath(source, url)));
  return isWanted ? { url, code: readFileSync(path, 'utf8'), map } : undefined;
}

function measure(rawFolder: string, compiled: readonly Script[], files: ReadonlySet<string>): Measurement {
  const runs = new Map<string, Profiler.ScriptCoverage[]>([...files].map((file) => [file, []]));
  const add = (url: string, counts: FileCounts): unknown =>
    runs.get(url)?.push({ scriptId: '0', url, functions: [...counts] });
  for (const { url, functions } of readThreads(rawFolder)) {
    // A file that Node loaded itself, as for `createRequire`, needs no mapping.
    add(fileURLToPath(url), functions);
    const script = compiled.find((one) => one.url === url) ?? scriptOnDisk(url, files);
    for (const [path, counts] of script ? countsBySource(script, functions) : []) add(path, counts);
  }
  const map = [...runs].map(([file, counted]) => [file, mergeScriptCovs(counted)?.functions ?? []]);
  return { kind: 'v8', tool: `Node ${process.versions.node}`, map: Object.fromEntries(map) };
}

/** The package's folders that a source tests. Nobody knows what a user's own does. */
function subjectsOf(source: Source): string[] {
  if (source.kind !== 'built-in' || source.files.length > 0) return ['framework'];
  const modules = BUILT_IN_MODULES.filter(({ symbol }) => source.symbols.includes(symbol));
  return modules.map(({ subject = 'framework/clk' }) => subject);
}

export async function openV8Meter(request: CoverageRequest, given: readonly Source[]): Promise<V8Meter> {
  const sources = given.map((source) =>
    source.kind === 'compiled' ? { ...source, code: withoutNamingBlocks(source.code) } : source,
  );
  const compiled = sources.filter((source) => source.kind === 'compiled');
  const suiteFiles = compiled.flatMap(({ files }) => files.map(({ path }) => path));
  const files = new Set(await measuredFiles(request, suiteFiles, [...new Set(sources.flatMap(subjectsOf))]));
  const scripts = compiled.map(({ scriptUrl, code, map }) => ({ url: scriptUrl, code, map }));
  const rawFolder = makeScratch();
  return {
    sources,
    rawFolder,
    coverage: async () => measure(rawFolder, scripts, files),
    close: () => removeScratch(rawFolder),
  };
}
