import { InputError } from '../../framework/input/input-error.ts';
import { canonicalPath, pathKind } from '../io/path-kind.ts';
import { readText } from '../io/read-file.ts';
import { walkFolder } from '../io/walk-folder.ts';
import type { SuiteFile } from './worker/protocol.ts';

const SCENARIO = /\.clk$/i;
const SCRIPT = /\.[cm]?[jt]s$/i;
/** Loading a file runs it, so a folder's other scripts are left alone. */
const DEFINES_SUITE = /\btest_cases\b|\bkunit_test_suites?\b/;

export const isScenario = (path: string): boolean => SCENARIO.test(path);

/** Which files an engine takes. */
export interface FileRules {
  /** By its name alone, since the file may not exist. */
  mayHoldSuites(path: string): boolean;
  /** Whether a search of a folder takes a file that may hold suites. */
  isPicked(path: string): boolean;
  /** Why a file of another kind cannot be run. */
  refusal(path: string): string;
}

export const MODEL_FILES: FileRules = {
  mayHoldSuites: (path) => isScenario(path) || (SCRIPT.test(path) && !/\.d\.[cm]?ts$/.test(path)),
  isPicked: (path) => isScenario(path) || DEFINES_SUITE.test(readText(path)),
  refusal: () => 'it is neither a suite (.ts, .js) nor a scenario (.clk)',
};

export interface Found {
  readonly files: SuiteFile[];
  /** Every folder that was searched, for `--watch`. */
  readonly folders: string[];
}

/** Adds the suite files at any depth below `folder`. */
export function searchFolder(folder: string, found: Found, rules = MODEL_FILES): void {
  const { files, folders } = walkFolder(folder);
  for (const path of folders) found.folders.push(path);
  for (const path of files) {
    if (rules.mayHoldSuites(path) && rules.isPicked(path)) found.files.push({ path, named: false });
  }
}

/** Sorts the command's arguments into files and folders, which are added to `found`, and the globs it returns. */
export function sortTargets(words: readonly string[], found: Found, rules: FileRules): string[] {
  const globs: string[] = [];
  for (const word of words.filter(Boolean)) {
    const kind = pathKind(word);
    if (kind === 'folder') searchFolder(word, found, rules);
    else if (kind && rules.mayHoldSuites(word)) found.files.push({ path: word, named: true });
    else if (kind) throw new InputError(rules.refusal(word), { file: word });
    else if (word.includes('/') || (rules.mayHoldSuites(word) && !/[*?[]/.test(word)))
      throw new InputError('no such file or folder', { file: word });
    else globs.push(word);
  }
  return globs;
}

/** Each file once, however many ways it was asked for. */
export function distinctFiles(files: readonly SuiteFile[]): SuiteFile[] {
  const byPath = new Map<string, SuiteFile>();
  for (const file of files) {
    const path = canonicalPath(file.path);
    if (file.named || !byPath.has(path)) byPath.set(path, file);
  }
  return [...byPath.values()];
}
