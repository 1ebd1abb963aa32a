import { InputError } from '../../framework/input/input-error.ts';
import { canonicalPath, pathKind } from '../io/path-kind.ts';
import { tell } from '../io/streams.ts';
import { walkFolder } from '../io/walk-folder.ts';
import { withoutCompiledCopies } from './compiled-copies.ts';
import { surveyScript } from './script-survey.ts';
import { isKernelTree } from './surroundings.ts';
import type { SuiteFile } from './worker/protocol.ts';

const SCENARIO = /\.clk$/i;
const SCRIPT = /\.([cm]?[jt]s|[jt]sx)$/i;
const KERNEL_INPUT = /\.(c|dts|dtb)$/i;

export const isScenario = (path: string): boolean => SCENARIO.test(path);

export const isScript = (path: string): boolean => SCRIPT.test(path) && !/\.d\.[cm]?ts$/.test(path);

/** Which files an engine takes. */
export interface FileRules {
  /** By its name alone, since the file may not exist. */
  mayHoldSuites(path: string): boolean;
  /** Whether a search of a folder takes a file that may hold suites. */
  isPicked(path: string): boolean;
  /** Why a file of another kind cannot be run. */
  refusal(path: string): string;
  /** The files or the folder that a word stands for, although there is nothing of that name here. */
  findElsewhere?(word: string): Promise<string[]>;
}

function holdsSuites(script: string): boolean {
  const kind = surveyScript(script);
  if (kind === 'mixed')
    tell(`${script}: passed over, as it declares tests of another runner. Name the file to run its suites.`);
  return kind === 'suites';
}

export const MODEL_FILES: FileRules = {
  mayHoldSuites: (path) => isScenario(path) || isScript(path),
  isPicked: (path) => isScenario(path) || holdsSuites(path),
  refusal: (path) =>
    `it is neither a suite (.ts, .js) nor a scenario (.clk)${KERNEL_INPUT.test(path) ? '; the model cannot run it, but --kernel TREE can' : ''}`,
};

export interface Found {
  readonly files: SuiteFile[];
  /** Every folder that was searched, for `--watch`. */
  readonly folders: string[];
  /** Those at which a search began. */
  readonly roots: string[];
  /** Files of a kind that may hold suites, which a search did not take. */
  readonly passedOver: string[];
}

export const nothingFound = (): Found => ({ files: [], folders: [], roots: [], passedOver: [] });

/** Adds the suite files at any depth below `folder`. A kernel tree down there is not the project's. */
export function searchFolder(folder: string, found: Found, rules = MODEL_FILES): void {
  const { files, folders } = walkFolder(folder, isKernelTree);
  found.roots.push(folder);
  for (const path of folders) found.folders.push(path);
  const picked: string[] = [];
  for (const path of files)
    if (rules.mayHoldSuites(path)) (rules.isPicked(path) ? picked : found.passedOver).push(path);
  for (const path of withoutCompiledCopies(picked, folder)) found.files.push({ path, named: false });
}

/** Sorts the command's arguments into files and folders, which are added to `found`, and the globs it returns. */
export async function sortTargets(words: readonly string[], found: Found, rules: FileRules): Promise<string[]> {
  const globs: string[] = [];
  for (const word of words.filter(Boolean)) {
    const kind = pathKind(word);
    const elsewhere = (!kind && (await rules.findElsewhere?.(word))) || [];
    for (const path of elsewhere)
      if (pathKind(path) === 'folder') searchFolder(path, found, rules);
      else found.files.push({ path, named: true });
    if (elsewhere.length > 0) continue;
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
