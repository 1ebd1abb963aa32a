/** What a patch does to one C file, as far as its text tells. */

import { diffArrays } from 'diff';
import { type Definition, piecesOf } from '../../../tree/c-text/definitions.ts';
import { keyOf, type Token } from '../../../tree/c-text/tokens.ts';
import { type BySide, SIDES, type Side } from './proof.ts';
import { differsInLocals, type Renames, renamed } from './renames.ts';

export interface Edit {
  readonly side: Side;
  readonly definition: Definition;
  /** The definition as the other side has it. */
  readonly counterpart?: Definition;
  /** A statement or a value that only this side has there, or all of a definition that was only moved or renamed. */
  readonly tokens: readonly Token[];
  readonly isOnlyMoved: boolean;
}

export interface EditedFile {
  readonly path: string;
  /** Both have the new names. */
  readonly definitions: BySide<readonly Definition[]>;
  readonly renames: Renames;
  readonly edits: readonly Edit[];
}

/** What is left of each list once all that they have in the same order is taken out. */
export function unmatched<T>(lists: BySide<readonly T[]>, key: (item: T) => string): BySide<T[]> {
  const [rest, left] = [
    { before: [...lists.before], after: [...lists.after] },
    { before: [] as T[], after: [] as T[] },
  ];
  for (const { added, removed, count } of diffArrays(lists.before.map(key), lists.after.map(key))) {
    const [old, now] = [added ? [] : rest.before.splice(0, count), removed ? [] : rest.after.splice(0, count)];
    if (removed) left.before.push(...old);
    if (added) left.after.push(...now);
  }
  return left;
}

function take<T>(list: T[], matches: (item: T) => boolean): T | undefined {
  const at = list.findIndex(matches);
  return at < 0 ? undefined : list.splice(at, 1)[0];
}

function editsOfPair(pair: Partial<BySide<Definition>>): Edit[] {
  const [before = [], after = []] = SIDES.map((side) => pair[side] && piecesOf(pair[side]));
  const left = unmatched({ before, after }, keyOf);
  // Only a comma can have changed, and the compiler is the judge of that.
  const isAlike = left.before.length + left.after.length === 0;
  return SIDES.flatMap((side) => {
    const [definition, counterpart] = [pair[side], pair[side === 'before' ? 'after' : 'before']];
    if (!definition) return [];
    const pieces = isAlike ? [definition.tokens] : left[side];
    return pieces.map((tokens) => ({ side, definition, counterpart, tokens, isOnlyMoved: false }));
  });
}

export function editsOf(path: string, original: BySide<readonly Definition[]>, renames: Renames): EditedFile {
  const definitions = { before: original.before.map((one) => renamed(one, renames)), after: original.after };
  const keys = new Map([...definitions.before, ...definitions.after].map((one) => [one, keyOf(one.tokens)]));
  const left = unmatched(definitions, (one) => keys.get(one) ?? '');
  const moved = (side: Side, definition: Definition): Edit => ({
    side,
    definition,
    tokens: definition.tokens,
    isOnlyMoved: true,
  });
  const edits = definitions.before
    .filter((one, at) => one !== original.before[at] && !left.before.includes(one))
    .map((one) => moved('before', one));
  const rewritten = left.before.filter((old) => {
    const now = take(left.after, (one) => keys.get(one) === keys.get(old));
    if (now) edits.push(moved('after', now));
    return !now;
  });
  for (const before of rewritten) {
    const after = take(left.after, ({ kind, name }) => kind === before.kind && name === before.name);
    edits.push(
      ...(after && differsInLocals({ before, after }) ? [moved('after', after)] : editsOfPair({ before, after })),
    );
  }
  edits.push(...left.after.flatMap((after) => editsOfPair({ after })));
  return { path, definitions, renames, edits };
}

export const linesOf = (tokens: readonly Token[]): [number, number] => [tokens[0]?.line ?? 0, tokens.at(-1)?.line ?? 0];

export function pairOf({ side, definition, counterpart }: Edit): BySide<Definition> | undefined {
  if (!counterpart) return undefined;
  return side === 'before' ? { before: definition, after: counterpart } : { before: counterpart, after: definition };
}
