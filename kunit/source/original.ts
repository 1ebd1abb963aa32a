import { readFileSync } from 'node:fs';
import type { SourceMapPayload } from 'node:module';
import { isAbsolute, relative } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

/** A place in a script or its source. Both count from 1, as in a stack trace. */
export interface Position {
  readonly script: string;
  readonly line: number;
  readonly column: number;
}

export interface OriginalPosition {
  readonly path: string;
  readonly line: number;
  readonly column: number;
  /** The source as it was compiled. */
  readonly text: string;
}

type Mapper = (line: number, column: number) => OriginalPosition | undefined;

const suppliedMaps = new Map<string, string>();
const mappers = new Map<string, Mapper>();

/** For a script that was compiled in memory. Any other has its map beside it. */
export function supplySourceMap(scriptUrl: string, map: string): void {
  suppliedMaps.set(scriptUrl, map);
}

function readIfThere(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8');
  } catch {
    return undefined;
  }
}

/** A source map names its sources by URL, so that `café` is `caf%C3%A9`. One that is no file keeps its name. */
export function sourcePath(source: string, scriptUrl: string): string {
  try {
    return fileURLToPath(new URL(source, scriptUrl));
  } catch {
    return source;
  }
}

function createMapper(script: string): Mapper {
  // A script known by its name alone is the bundle that this code is part of.
  const path = isAbsolute(script) ? script : fileURLToPath(new URL(script, import.meta.url));
  const json = suppliedMaps.get(script) ?? readIfThere(`${path}.map`);
  if (json === undefined) {
    const text = readIfThere(path) ?? '';
    return (line, column) => ({ path, line, column, text });
  }
  const payload = JSON.parse(json) as SourceMapPayload;
  // Loaded only now, since a run in which nothing fails needs no map.
  const { SourceMap } = process.getBuiltinModule('node:module');
  const map = new SourceMap(payload);
  return (line, column) => {
    const entry = map.findEntry(line - 1, column - 1);
    if (!('originalSource' in entry) || entry.originalSource === undefined) return undefined;
    return {
      path: sourcePath(entry.originalSource, pathToFileURL(path).href),
      line: entry.originalLine + 1,
      column: entry.originalColumn + 1,
      text: payload.sourcesContent[payload.sources.indexOf(entry.originalSource)] ?? '',
    };
  };
}

/** Where a place in running code was written. Undefined inside Node itself. */
export function originalPosition({ script, line, column }: Position): OriginalPosition | undefined {
  let mapper = mappers.get(script);
  if (!mapper) {
    mapper = createMapper(script);
    mappers.set(script, mapper);
  }
  return mapper(line, column);
}

/** Relative to the current folder when it lies inside, so that an editor or a CI annotation can find it. */
export function displayPath(path: string): string {
  const inside = relative(process.cwd(), path);
  return inside.startsWith('..') ? path : inside;
}
