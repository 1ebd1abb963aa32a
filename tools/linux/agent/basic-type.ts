/** What the `type` command tells of a clock: c/basic-types.c has the other side. */

import type { TableRow } from '../../scenario/language/syntax.ts';
import type { Fields } from './events.ts';

export type BasicType =
  'fixed-rate' | 'fixed-factor' | 'gate' | 'mux' | 'divider' | 'multiplier' | 'fractional-divider';

export interface Part {
  /** `other` has ops of the driver's own. */
  readonly type: BasicType | 'other';
  /** What its register holds. */
  readonly reg: number;
  /** The type's own flags, such as `CLK_DIVIDER_ONE_BASED`. */
  readonly mode: number;
  /** Its shifts, widths and the like, in an order that depends on the type. */
  readonly numbers: readonly number[];
  readonly table: TableRow[];
}

export type ClockParts =
  | { readonly isComposite: false; readonly whole: Part | undefined }
  | {
      readonly isComposite: true;
      readonly mux?: Part;
      readonly rate?: Part;
      readonly gate?: Part;
      /** Its mux and its divider have bits of one register in common. */
      readonly overlaps: boolean;
    };

export function readBasicType(rows: readonly Fields[]): ClockParts {
  const parts: (Part | undefined)[] = [];
  for (const [kind, first, ...rest] of rows) {
    const [reg = 0, mode = 0, ...numbers] = rest.map(Number);
    if (kind === 'no_part') parts.push(undefined);
    if (kind === 'part') parts.push({ type: first as Part['type'], reg, mode, numbers, table: [] });
    if (kind === 'row') parts.at(-1)?.table.push({ value: Number(first), ...(rest.length > 0 && { divisor: reg }) });
  }
  const [mux, rate, gate] = parts;
  const composite = rows.find(([kind]) => kind === 'composite');
  return composite
    ? { isComposite: true, mux, rate, gate, overlaps: composite[1] === '1' }
    : { isComposite: false, whole: parts[0] };
}
