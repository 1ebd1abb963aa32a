/** The text of a diff as its files and hunks. No hunk is passed over, since a lost one would read as "nothing differs". */
import { stripVTControlCharacters } from 'node:util';
import { parsePatch, type StructuredPatch } from 'diff';
import { InputError, type Place } from '../../../../framework/input/input-error.ts';
import { toText } from './bytes.ts';

export const DIFF_START = /^(diff -|--- \S.*\r*\n\+\+\+ \S)/m;
const HUNK_HEADER = /@@ -\d+(?:,(\d+))? \+\d+(?:,(\d+))? @@/;
/** After it, or scissors, comes git's version or a list's footer, up to the next diff if there is one. */
const SIGNATURE = /^--(\s*$|[- ]*(>8|8<)[- ]*-)/;
const FILE_HEADER = /^(diff -|--- \S)/;

/** What changed since the last version. Git indents it, but in a cover letter; people paste it above the diffstat. */
const INTERDIFF =
  /^Interdiff\b.*:\n+(?:(?: .*\n+)+|(?=diff -|--- )[\s\S]*?(?=^---$|^ \d+ files? changed|(?![\s\S])))/gm;

/** Without an interdiff, a terminal's colours or a web page's no-break spaces. No line of a real hunk starts with these. */
export function withoutExtras(raw: string): string {
  const isColoured = `\n${raw}`.includes('\n\x1b');
  // 0x9b starts a colour too, but here it is a part of some character.
  const plain = isColoured ? raw.replace(/[^\x9b]+/g, stripVTControlCharacters) : raw;
  const [hunks = ''] = plain.slice(plain.search(/^@@/m)).split('\n-- \n', 1);
  const [space] = /^\xc2?\xa0/m.exec(hunks) ?? [];
  return (space ? plain.replaceAll(space, ' ') : plain).replace(INTERDIFF, '');
}

/** Without what lies between the hunks and is no header, and with the blank context that an editor has cut off the end. */
function tidied(diff: string): string {
  const lines: string[] = [];
  let [old, now, isSignature] = [0, 0, false];
  for (const line of diff.replace(/\n$/, '').split('\n')) {
    if (old > 0 || now > 0) {
      if (!/^[+\\]/.test(line)) old--;
      if (!/^[-\\]/.test(line)) now--;
      lines.push(line === '\r' ? '' : line);
      continue;
    }
    const header = HUNK_HEADER.exec(line);
    if (header && header.index > 0 && !line.startsWith('>')) throw new Error(`this hunk's line is misplaced: ${line}`);
    if (header?.index === 0) [old, now] = [Number(header[1] ?? 1), Number(header[2] ?? 1)];
    isSignature = (isSignature || SIGNATURE.test(line)) && !FILE_HEADER.test(line) && !header;
    // The parser knows only the other way to say that a file is binary.
    lines.push(
      isSignature
        ? ''
        : toText(line)
            .trimEnd()
            .replace(/^GIT binary patch$/, 'Binary files differ'),
    );
  }
  if (old === now) lines.push(...Array<string>(Math.min(Math.max(old, 0), 3)).fill(' '));
  return `${lines.join('\n')}\n`;
}

/** Only git's own headers can say something without a hunk. */
function saysNothing({ hunks, isRename, isCopy, isCreate, isDelete, isBinary, newMode }: StructuredPatch): boolean {
  return hunks.length === 0 && !(isRename || isCopy || isCreate || isDelete || isBinary || newMode);
}

function parse(diff: string): StructuredPatch[] {
  const patches = parsePatch(tidied(diff));
  for (const patch of patches) {
    if (patch.oldFileName === undefined && patch.hunks.length > 0) throw new Error('a hunk has no file');
    if (patch.oldFileName !== undefined && saysNothing(patch))
      throw new Error(`it has no hunk for ${patch.newFileName}`);
  }
  const files = patches.filter(({ oldFileName }) => oldFileName !== undefined);
  if (files.length === 0) throw new Error('it has no hunk');
  return files;
}

export function readDiff(diff: string, place: Place): StructuredPatch[] {
  try {
    return parse(diff);
  } catch (error) {
    const cause = error instanceof Error ? error.message.replace(/ at line (\d+)/, ' at line $1 of its diff') : error;
    throw new InputError(`it is damaged, as by a mail program that wraps lines: ${cause}`, place);
  }
}
