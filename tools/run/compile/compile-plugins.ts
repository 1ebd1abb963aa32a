import { existsSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type Loader, type Plugin, transform } from 'esbuild';
import { didYouMean } from '../../../framework/input/did-you-mean.ts';
import { packageRoot } from '../../io/package-root.ts';
import { readText } from '../../io/read-file.ts';
import { ENTRY_POINTS } from '../worker/protocol.ts';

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

/** Reads the user's files however they were saved, and lets each keep its own `import.meta.url`. */
export function userFiles(onRead: (path: string) => void): Plugin {
  return {
    name: 'user-files',
    setup(build) {
      build.onLoad({ filter: /./, namespace: 'file' }, async ({ path }) => {
        onRead(path);
        if (/\.(dts[io]?|txt)$/.test(path)) return { contents: readText(path), loader: 'text' };
        if (!/\.[cm]?[jt]s$/i.test(path)) return undefined;
        const contents = readText(path);
        const loader: Loader = /ts$/i.test(path) ? 'ts' : 'js';
        if (!/import\.meta|__dirname|__filename/.test(contents)) return { contents, loader };
        const [file, folder] = [JSON.stringify(path), JSON.stringify(dirname(path))];
        const define = {
          'import.meta.url': JSON.stringify(pathToFileURL(path).href),
          'import.meta.filename': file,
          'import.meta.dirname': folder,
          __filename: file,
          __dirname: folder,
        };
        // On a syntax error the file goes on as it is, and the build reports that in its usual way.
        return transform(contents, { loader, define, sourcefile: path, sourcemap: 'inline' }).then(
          ({ code }) => ({ contents: code, loader: 'js' }),
          () => ({ contents, loader }),
        );
      });
    },
  };
}
