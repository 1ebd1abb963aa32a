import { dirname, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { type BuildFailure, build, type Message } from 'esbuild';
import { formatPlace, InputError } from '../../../framework/input/input-error.ts';
import { type CompiledSource, FILE_SCOPES, type SuiteFile } from '../worker/protocol.ts';
import { entryPointOf, installedPackages, runningCopy, userFiles } from './compile-plugins.ts';

const SHOWN_ERRORS = 5;

function hintFor({ text, notes }: Message): string {
  const name = /^No matching export in "entry:.*" for import "(\w+)"/.exec(text)?.[1];
  const entry = name && entryPointOf(name);
  if (entry) return `It is in "${entry}"`;
  return notes.find((note) => note.text.startsWith('Did you mean'))?.text ?? '';
}

/** Where a relative import that was not found would have been. */
function missingFile({ text, location }: Message): string[] {
  const path = /^Could not resolve "(\..*)"/.exec(text)?.[1];
  return path && location ? [resolve(dirname(location.file), path)] : [];
}

function describe(message: Message): string {
  const { text, location } = message;
  const hint = hintFor(message);
  const cause = `${text.replace('"entry:', '"')}${hint && `. ${hint}`}`;
  if (!location || location.file === '<stdin>') return cause;
  return `${formatPlace({ file: location.file, line: location.line, column: location.column + 1 })}: ${cause}`;
}

function isBuildFailure(error: unknown): error is BuildFailure {
  return error instanceof Error && 'errors' in error;
}

/**
 * Compiles the user's suites, and all they import, into one module in memory.
 * It is done afresh each time and takes a few milliseconds, so there is no cache to go stale.
 */
export async function compile(files: readonly SuiteFile[], onRead: (path: string) => void): Promise<CompiledSource> {
  // Never written: the source map's paths are relative to it.
  const outfile = resolve('kunit-suites.mjs');
  const scriptUrl = pathToFileURL(outfile).href;
  const imports = files.map(({ path }, index) => `import * as file${index} from ${JSON.stringify(resolve(path))};`);
  const scopedFiles: string[] = [];
  try {
    const { outputFiles } = await build({
      stdin: {
        contents: `${imports.join('\n')}\nexport default [${files.map((_, index) => `file${index}`)}];`,
        resolveDir: process.cwd(),
      },
      outfile,
      write: false,
      bundle: true,
      format: 'esm',
      platform: 'node',
      target: `node${process.versions.node}`,
      sourcemap: 'external',
      keepNames: true,
      // Code that was shaken out would count as covered.
      treeShaking: false,
      banner: { js: `const { require } = ${FILE_SCOPES};` },
      plugins: [runningCopy(), installedPackages(), userFiles(onRead, scopedFiles)],
      logLevel: 'silent',
    });
    const output = (path: string): string => outputFiles.find((file) => file.path === path)?.text ?? '';
    return { kind: 'compiled', files, scopedFiles, code: output(outfile), map: output(`${outfile}.map`), scriptUrl };
  } catch (error) {
    if (!isBuildFailure(error)) throw error;
    for (const path of error.errors.flatMap(missingFile)) onRead(path);
    throw new InputError(error.errors.slice(0, SHOWN_ERRORS).map(describe).join('\n'));
  }
}
