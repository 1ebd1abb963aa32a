/** The patches of a series, each with the tree as it is before and after it. */
import { pathKind } from '../../../io/path-kind.ts';
import { readPatch } from '../../tree/patch/read-patch.ts';
import { readRange } from '../../tree/patch/revision.ts';
import { NO_CHANGES, TreeView } from '../../tree/tree-view.ts';

export interface Step {
  /** Such as `2/3`. */
  readonly number: string;
  readonly subject: string;
  readonly message: string;
  readonly before: TreeView;
  readonly after: TreeView;
  /** Those that this patch changes. */
  readonly files: readonly string[];
}

export async function readSteps(tree: string, words: readonly string[]): Promise<Step[]> {
  const [first = ''] = words;
  const isRange = words.length === 1 && /\.\.(?!\/|$)|[^/.]\.\.$/.test(first) && !pathKind(first);
  const { base = NO_CHANGES, series } = isRange
    ? readRange(tree, first)
    : await readPatch(tree, { kind: 'patch', files: words });
  let before = new TreeView(tree, base);
  return series.map(({ number, total, subject, message, changes }) => {
    const after = new TreeView(tree, changes);
    const step = { number: `${number}/${total}`, subject, message, before, after, files: after.filesUnlike(before) };
    before = after;
    return step;
  });
}

const NO_CHANGE =
  /\b(no|without( any)?|not (\w+ ){0,3}any) (intended |intentional )?(functional|behaviou?ral|semantic) (change|difference|impact)|\bno change (in|to|of) (behaviou?r|functionality)|\bnon-functional change/i;

/** Only a sentence about the whole patch counts, and not "no functional change except…" or "…for other chips". */
export function claimsNoChange({ subject, message }: Pick<Step, 'subject' | 'message'>): boolean {
  return `${subject}. ${message.replace(/\s+/g, ' ')}`
    .split(/(?<=[.!?]) /)
    .some(
      (sentence) =>
        NO_CHANGE.test(sentence) &&
        !/\b(except|apart from|other than|besides|otherwise|but|for (all )?(other|existing))\b/i.test(sentence),
    );
}
