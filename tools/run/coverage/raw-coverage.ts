import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import type { Profiler } from 'node:inspector';
import { dirname, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type { CompiledSource } from '../worker/protocol.ts';
import { BundlerCode } from './bundler-code.ts';

interface SourceMapData {
  readonly sources: readonly string[];
}

/** c8 does not match a bundle's relative paths against its includes, and then counts every line as covered. */
function withAbsoluteSources(map: string, script: string): SourceMapData {
  const data = JSON.parse(map) as SourceMapData;
  return { ...data, sources: data.sources.map((source) => resolve(dirname(script), source)) };
}

/** V8 and c8 measure files, so the user's compiled suites get one. */
export function writeToDisk(source: CompiledSource, folder: string): CompiledSource {
  const script = join(folder, 'suites.mjs');
  const map = JSON.stringify(withAbsoluteSources(source.map, fileURLToPath(source.scriptUrl)));
  writeFileSync(script, source.code);
  writeFileSync(`${script}.map`, map);
  return { ...source, scriptUrl: pathToFileURL(script).href, map, onDisk: true };
}

function mapOf(script: string): SourceMapData | undefined {
  return existsSync(`${script}.map`) ? withAbsoluteSources(readFileSync(`${script}.map`, 'utf8'), script) : undefined;
}

function neverLoaded(file: string): object {
  const ranges = [{ startOffset: 0, endOffset: readFileSync(file, 'utf8').length, count: 0 }];
  return {
    scriptId: '0',
    url: pathToFileURL(file).href,
    functions: [{ functionName: '(empty-report)', ranges, isBlockCoverage: true }],
  };
}

interface MeasuredScript {
  readonly map: SourceMapData | undefined;
  readonly sources: readonly string[];
  readonly bundlerCode: BundlerCode;
}

/** Nothing for a script that holds none of `files`. */
function measuredScript(url: string, files: readonly string[]): MeasuredScript | undefined {
  if (!url.startsWith('file:')) return undefined;
  const script = fileURLToPath(url);
  const map = mapOf(script);
  const sources = map?.sources ?? [script];
  if (!sources.some((source) => files.includes(source))) return undefined;
  return { map, sources, bundlerCode: new BundlerCode(readFileSync(script, 'utf8')) };
}

/**
 * Copies V8's data for the scripts that hold a measured file, with their maps, and adds each file that none holds as
 * wholly unrun. c8's own `all` cannot do that here: it takes a file inside a bundle for one that was never loaded.
 */
export function prepareForC8(rawFolder: string, folder: string, files: readonly string[]): void {
  mkdirSync(folder);
  const scripts = new Map<string, MeasuredScript | undefined>();
  for (const name of readdirSync(rawFolder)) {
    const raw = JSON.parse(readFileSync(join(rawFolder, name), 'utf8')) as Profiler.TakePreciseCoverageReturnType;
    const result = raw.result.flatMap((counted) => {
      if (!scripts.has(counted.url)) scripts.set(counted.url, measuredScript(counted.url, files));
      const script = scripts.get(counted.url);
      return script ? { ...counted, functions: script.bundlerCode.removeFrom(counted.functions) } : [];
    });
    writeFileSync(join(folder, name), JSON.stringify({ result }));
  }

  const unseen = new Set(files);
  const maps: Record<string, { readonly data: SourceMapData }> = {};
  for (const [url, script] of scripts) {
    if (!script) continue;
    // Under another name, c8 does not credit a file that was bundled and never loaded.
    const sources = script.sources.map((file) => (script.bundlerCode.unloaded.has(file) ? `${file}.unloaded` : file));
    for (const file of sources) unseen.delete(file);
    if (script.map) maps[url] = { data: { ...script.map, sources } };
  }
  writeFileSync(
    join(folder, 'rest.json'),
    JSON.stringify({ result: [...unseen].map(neverLoaded), 'source-map-cache': maps }),
  );
}
