/** What the scenario player asks beyond the API. */
import type { Answer } from '../types/functions.ts';
import { OP_ADDRESSES } from '../types/ops.ts';

export const SCENARIO_CALLS: Record<string, Answer> = {
  bitsPerLong: ({ connection }) => connection.access.bits,
  hasClockOp: ({ connection }, op: string) =>
    OP_ADDRESSES.fields.some(({ key, offset }) => key === op && connection.has(offset)),
};
