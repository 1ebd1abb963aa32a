import { createRequire, isBuiltin } from 'node:module';
import { dirname, isAbsolute } from 'node:path';
import { pathToFileURL } from 'node:url';
import { callerOf } from '../../../../kunit/source/stack.ts';
import { type CompiledSource, FILE_SCOPES, scopeName } from '../protocol.ts';

/** Node's own `import.meta.resolve` cannot be asked on behalf of another file. */
function resolveAsImport(specifier: string, parentUrl: string): string {
  const { resolve } = createRequire(import.meta.url)('import-meta-resolve') as typeof import('import-meta-resolve');
  return resolve(specifier, parentUrl);
}

function scopeOf(filename: string): object {
  const url = pathToFileURL(filename).href;
  const resolve = (specifier: unknown): string => resolveAsImport(String(specifier), url);
  return { meta: { url, filename, dirname: dirname(filename), resolve }, require: createRequire(url) };
}

/** For a `require` that the compiler could not follow. It searches from the file that makes the call. */
function requireFromCaller(scriptUrl: string): NodeJS.Require {
  const plain = createRequire(scriptUrl);
  const load = (id: string): unknown =>
    isBuiltin(id) || isAbsolute(id) ? plain(id) : createRequire(callerOf(load)()?.path ?? scriptUrl)(id);
  return Object.assign(load, plain);
}

/** The user's files are compiled into one module. This gives each what Node would give a module of its own. */
export function publishFileScopes({ scopedFiles, scriptUrl }: CompiledSource): void {
  const scopes = Object.fromEntries(scopedFiles.map((path, index) => [scopeName(index), scopeOf(path)]));
  Object.defineProperty(globalThis, FILE_SCOPES, { value: { ...scopes, require: requireFromCaller(scriptUrl) } });
}
