import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../../framework/input/input-error.ts';
import { readText } from '../../io/read-file.ts';
import { writeWhole } from '../../io/write-file.ts';
import { type Configuration, readDotConfig } from './index.ts';

/** What a run needs of a configuration. */
export type SuiteChoice = Pick<Configuration, 'values' | 'suiteFiles' | 'unlistedFolders' | 'inputFiles'>;

const OURS = '# Written by kunit-ts';
/** The user's own suites are kept as comments in the same file, so that one rename replaces everything. */
const PATH_LINE = /^# (suite|folder): ("(?:[^"\\]|\\.)*")$/gm;

const dotConfigIn = (buildDir: string): string => join(buildDir, '.config');

/** Returns the file's path. */
export function storeConfig(buildDir: string, { dotConfig, suiteFiles, unlistedFolders }: Configuration): string {
  const file = dotConfigIn(buildDir);
  const lines = [
    ...suiteFiles.map((path) => `# suite: ${JSON.stringify(path)}\n`),
    ...unlistedFolders.map((path) => `# folder: ${JSON.stringify(path)}\n`),
  ];
  const text = dotConfig + lines.join('');
  const stored = existsSync(file) ? readText(file) : undefined;
  if (stored && !stored.startsWith(OURS)) {
    throw new InputError('another tool wrote it, so it was left as it is; choose another --build_dir', { file });
  }
  if (stored !== text) writeWhole(file, text);
  return file;
}

export function readStoredConfig(buildDir: string): SuiteChoice {
  const file = dotConfigIn(buildDir);
  if (!existsSync(file))
    throw new InputError('there is no such file: run "kunit config" or "kunit build" first', { file });
  const lines = [...readText(file).matchAll(PATH_LINE)];
  const paths = (wanted: string): string[] =>
    lines.filter(([, kind]) => kind === wanted).map(([, , quoted = '']) => JSON.parse(quoted) as string);
  return {
    values: readDotConfig(file),
    suiteFiles: paths('suite'),
    unlistedFolders: paths('folder'),
    inputFiles: [file],
  };
}
