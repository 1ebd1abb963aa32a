import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createTwoFilesPatch } from 'diff';

/** Replaces the first `from` that comes after `after`. */
export interface Edit {
  readonly after: string;
  readonly from: string;
  readonly to: string;
}

function edited(text: string, { after, from, to }: Edit): string {
  const at = text.indexOf(from, text.indexOf(after));
  if (!text.includes(after) || at < 0) throw new Error(`there is no "${from}" after "${after}"`);
  return text.slice(0, at) + to + text.slice(at + from.length);
}

/** A diff of one of a tree's files, made from a few of its words so that no kernel code is kept here. */
export function patchOf(tree: string, file: string, edits: readonly Edit[], { backwards = false } = {}): string {
  const text = readFileSync(join(tree, file), 'utf8');
  const [before = '', after = ''] = backwards ? [edits.reduce(edited, text), text] : [text, edits.reduce(edited, text)];
  return createTwoFilesPatch(`a/${file}`, `b/${file}`, before, after, undefined, undefined, { context: 3 });
}
