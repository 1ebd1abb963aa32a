/** Whether a 32-bit board is worth comparing again with a 32-bit `long`, which takes a second base kernel. */

import { bitsOf } from '../../../tree/nodes.ts';
import type { BoardComparison } from '../compare-board.ts';
import { objectsWith } from '../proof/compiled-file.ts';
import type { EditedFile } from '../proof/edits.ts';
import type { Prover } from '../proof/prover.ts';

const WIDE_ARITHMETIC =
  /^([us]64|u?int64_t|\d\w*ULL|\d\w*LL|do_div|div(64)?_[us](64|l)\w*|DIV\w+_ULL|mul_u\d+\w+|mult_frac)$/;

/** An edit that brings in 64-bit arithmetic, or takes it out, may change the code for either width. */
function changesWidths({ edits }: EditedFile): boolean {
  const [old, now] = (['before', 'after'] as const).map((side) =>
    edits
      .filter((edit) => edit.side === side && !edit.isOnlyMoved)
      .flatMap(({ tokens }) => tokens.filter(({ text }) => WIDE_ARITHMETIC.test(text)).map(({ text }) => text))
      .sort()
      .join(),
  );
  return old !== now;
}

export function needsNarrowLong({ board, sides, causes }: BoardComparison, prover: Prover): boolean {
  const { root, architecture, bits } = sides.after.kernel;
  if (causes.length > 0 || bits === 32 || bitsOf(root, architecture) !== 32) return false;
  return prover.editedFiles.some((file) => {
    const differsWith = prover.widthThatDiffers(board, file.path);
    return (
      objectsWith(file.path, sides.after.kernel).length > 0 &&
      (differsWith === 32 || (differsWith === 64 && changesWidths(file)))
    );
  });
}
