/** The text of a diff as its files and hunks. No hunk is passed over, since a lost one would read as "nothing differs". */
import { parsePatch, type StructuredPatch } from 'diff';
import { InputError } from '../../../../framework/input/input-error.ts';

const HUNK_HEADER = /@@ -\d+(?:,(\d+))? \+\d+(?:,(\d+))? @@/;
/** After it comes git's version or a list's footer, up to the next diff if there is one. */
const SIGNATURE = /^--\s*$/;
const FILE_HEADER = /^(diff -|--- \S)/;

/** Without what lies between the hunks and is no header, and with the blank context that an editor has cut off the end. */
function tidied(diff: string): string {
  const lines: string[] = [];
  let [old, now, isSignature] = [0, 0, false];
  for (const line of diff.replace(/\n$/, '').split('\n')) {
    if (old > 0 || now > 0) {
      if (!/^[+\\]/.test(line)) old--;
      if (!/^[-\\]/.test(line)) now--;
      lines.push(line);
      continue;
    }
    const header = HUNK_HEADER.exec(line);
    if (header && header.index > 0 && !line.startsWith('>')) throw new Error(`this hunk's line is misplaced: ${line}`);
    if (header?.index === 0) [old, now] = [Number(header[1] ?? 1), Number(header[2] ?? 1)];
    isSignature = (isSignature || SIGNATURE.test(line)) && !FILE_HEADER.test(line) && !header;
    lines.push(isSignature || line.trim() === '' ? '' : line);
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
    if (patch.oldFileName !== undefined && saysNothing(patch) && !/^GIT binary patch/m.test(diff))
      throw new Error(`it has no hunk for ${patch.newFileName}`);
  }
  return patches.filter(({ oldFileName }) => oldFileName !== undefined);
}

export function readDiff(diff: string, file: string): StructuredPatch[] {
  try {
    return parse(diff);
  } catch (error) {
    const cause = error instanceof Error ? error.message.replace(/ at line (\d+)/, ' at line $1 of its diff') : error;
    throw new InputError(`it is damaged, as by a mail program that wraps lines: ${cause}`, { file });
  }
}
