import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Plugin, transform } from 'esbuild';
import { didYouMean } from '../../../framework/input/did-you-mean.ts';
import { packageRoot } from '../../io/package-root.ts';
import { readText } from '../../io/read-file.ts';
import { ENTRY_POINTS, FILE_SCOPES, scopeName } from '../worker/protocol.ts';
import { loaderFor, SCRIPT_FILE } from './loader.ts';

/** Written by the build: the names that each entry point exports. */
type EntryPoints = Record<string, readonly string[]>;

const entryPoints = (): EntryPoints =>
  JSON.parse(readFileSync(join(packageRoot(), 'dist/entry-points.json'), 'utf8')) as EntryPoints;

export function entryPointOf(name: string): string | undefined {
  return Object.entries(entryPoints()).find(([, names]) => names.includes(name))?.[0];
}

/**
 * Points `kunit-ts` at the running copy, whatever is installed near the user's file.
 * Listing the names lets the compiler place a misspelt import on its line.
 */
export function runningCopy(): Plugin {
  const entries = entryPoints();
  return {
    name: 'running-copy',
    setup(build) {
      build.onResolve({ filter: /^kunit-ts($|\/)/ }, ({ path }) => {
        if (entries[path]) return { path, namespace: 'entry' };
        return { errors: [{ text: `kunit-ts has no entry point "${path}"${didYouMean(path, Object.keys(entries))}` }] };
      });
      build.onLoad({ filter: /./, namespace: 'entry' }, ({ path }) => ({
        contents: `export const { ${entries[path]?.join(', ')} } = ${ENTRY_POINTS}['${path}'];`,
      }));
    },
  };
}

const INSTALLED_SCRIPT = /^(.*[\\/]node_modules[\\/](?:@[^\\/]+[\\/])?[^\\/]+)[\\/].*\.[cm]?js$/;

function usesKunit(packageFolder: string): boolean {
  const manifest = join(packageFolder, 'package.json');
  return existsSync(manifest) && readFileSync(manifest, 'utf8').includes('"kunit-ts"');
}

/**
 * Leaves installed JavaScript to Node, under its full path, since the compiled module has no folder to search from.
 * A package that builds on kunit-ts is compiled in, so that it too gets the running copy.
 */
export function installedPackages(): Plugin {
  const asked = Symbol('asked');
  return {
    name: 'installed-packages',
    setup(build) {
      build.onResolve({ filter: /^[\w@][^:]*$/ }, async ({ path, kind, resolveDir, importer, pluginData }) => {
        if (pluginData === asked) return undefined;
        const found = await build.resolve(path, { kind, resolveDir, importer, pluginData: asked });
        const packageFolder = INSTALLED_SCRIPT.exec(found.path)?.[1];
        if (packageFolder === undefined || usesKunit(packageFolder)) return undefined;
        return { path: kind === 'require-call' ? found.path : pathToFileURL(found.path).href, external: true };
      });
    },
  };
}

const KNOWS_ITS_PLACE = /import\s*\.\s*meta|require\s*\.\s*resolve|__dirname|__filename/;

/** Reads the user's files however they were saved. Each that asks where it is joins `scopedFiles`, and is told. */
export function userFiles(onRead: (path: string) => void, scopedFiles: string[]): Plugin {
  return {
    name: 'user-files',
    setup(build) {
      build.onLoad({ filter: /./, namespace: 'file' }, async ({ path }) => {
        onRead(path);
        if (/\.(dts[io]?|txt)$/.test(path)) return { contents: readText(path), loader: 'text' };
        if (!SCRIPT_FILE.test(path)) return undefined;
        const [contents, loader] = [readText(path), loaderFor(path)];
        if (!KNOWS_ITS_PLACE.test(contents)) return { contents, loader };
        const scope = `${FILE_SCOPES}.${scopeName(scopedFiles.push(path) - 1)}`;
        const define = {
          'import.meta': `${scope}.meta`,
          'require.resolve': `${scope}.require.resolve`,
          __filename: `${scope}.meta.filename`,
          __dirname: `${scope}.meta.dirname`,
        };
        const sourcefile = pathToFileURL(path).href;
        // On a syntax error the file goes on as it is, and the build reports that in its usual way.
        return transform(contents, { loader, define, sourcefile, sourcemap: 'inline', jsx: 'preserve' }).then(
          ({ code }) => ({ contents: code, loader: loader.endsWith('x') ? 'jsx' : 'js' }),
          () => ({ contents, loader }),
        );
      });
    },
  };
}
