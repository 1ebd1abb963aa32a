/** What a path given to `--patch` stands for: a file, standard input, a folder, or the files of quilt's `series`. */
import { readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../../../framework/input/input-error.ts';
import { pathKind } from '../../../io/path-kind.ts';
import { readText, readUnpacked } from '../../../io/read-file.ts';
import { fileError } from '../../../io/system-error.ts';
import { statOf } from '../stamps.ts';
import { rawOf } from './bytes.ts';
import { type Mail, mailsIn } from './mail.ts';
import { notice } from './notice.ts';
import { DIFF_START } from './read-diff.ts';

/** Mails among which a series is to be found. */
export interface Source {
  readonly file: string;
  readonly mails: readonly Mail[];
  readonly isFolder?: boolean;
  /** For a line of a `series` file: its `-pN` and `-R`. */
  readonly quilt?: { readonly strip?: number; readonly isReversed: boolean };
}

const PATCH_NAME = /^(?!\._).*\.(patch|diff|mbo?x|eml)(\.gz)?$/i;

/** A pipe can be read only once. */
const piped = new Map<string, Buffer>();

async function readFile(path: string): Promise<Source> {
  const bytes = piped.get(path) ?? readUnpacked(path);
  if (path === '-' || !statOf(path)?.isFile()) piped.set(path, bytes);
  const file = path === '-' ? 'standard input' : path;
  const mails = await mailsIn(rawOf(bytes), { file });
  // `git format-patch --no-numbered` marks a cover letter by its name alone.
  const isCover = /\b0000-cover-letter/.test(basename(path)) && mails.length === 1;
  if (!isCover && !mails.some(({ title, diff }) => title || diff))
    throw new InputError('it holds no unified diff', { file });
  return { file, mails: isCover ? mails.map((mail) => ({ ...mail, number: 0 })) : mails };
}

function filesIn(folder: string): string[] {
  try {
    return readdirSync(folder)
      .sort()
      .map((name) => join(folder, name));
  } catch (error) {
    throw fileError(error, 'read', folder);
  }
}

const isQuiltSeries = (path: string): boolean =>
  basename(path) === 'series' && statOf(path)?.isFile() === true && !DIFF_START.test(readText(path));

async function readQuilt(file: string): Promise<Source[]> {
  const sources: Source[] = [];
  for (const [index, line] of readText(file).split('\n').entries()) {
    const [name, ...options] = line.replace(/(^|\s)#.*/, '').match(/-p\s+\d+|\S+/g) ?? [];
    if (!name) continue;
    const [path, place] = [join(dirname(file), name), { file, line: index + 1 }];
    const unknown = options.find((option) => !/^-(p\s*\d+|R)$/.test(option));
    if (unknown) throw new InputError(`only -pN and -R may follow a patch's name, not "${unknown}"`, place);
    if (pathKind(path) !== 'file') throw new InputError(`there is no file ${path}`, place);
    const strip = options.filter((option) => option !== '-R').map((option) => Number(option.slice(2)))[0];
    sources.push({ ...(await readFile(path)), quilt: { strip, isReversed: options.includes('-R') } });
  }
  if (sources.length === 0) throw new InputError('it lists no patch', { file });
  const used = [join(file), ...sources.map((source) => source.file)];
  const unused = (path: string): string[] =>
    used.some((one) => one.startsWith(`${path}/`)) ? filesIn(path).flatMap(unused) : used.includes(path) ? [] : [path];
  for (const path of filesIn(dirname(file)).flatMap(unused))
    notice({ file: path }, `not used: ${file} does not list it`);
  return sources;
}

export async function readSources(path: string): Promise<Source[]> {
  if (path === '-' || pathKind(path) !== 'folder')
    return isQuiltSeries(path) ? readQuilt(path) : [await readFile(path)];
  if (isQuiltSeries(join(path, 'series'))) return readQuilt(join(path, 'series'));
  const mails: Mail[] = [];
  for (const file of filesIn(path))
    if (PATCH_NAME.test(basename(file))) mails.push(...(await readFile(file)).mails);
    else notice({ file }, 'not used: it is no .patch, .diff, .mbox or .eml file');
  if (mails.length === 0) throw new InputError('it holds no .patch or .diff file', { file: path });
  return [{ file: path, mails, isFolder: true }];
}
