import type { Kunit } from '../../../kunit/index.ts';
import { type Clk, type ClkDivTable, clk_hw_register_divider_table, MemoryRegister } from '../../api/clk.ts';
import { addFixed, getClk, managed } from '../../helpers/clocks.ts';

export const TABLE: readonly ClkDivTable[] = [2, 4, 8].map((div, val) => ({ val, div }));

export interface DividerOptions {
  readonly flags?: number;
  readonly mode?: number;
  readonly table?: readonly ClkDivTable[];
  readonly reg?: MemoryRegister;
}

/** A divider with a 3-bit field, under a fixed rate. */
export function dividerUnder(test: Kunit, parentRate: number, options: DividerOptions = {}): Clk {
  const { flags = 0, mode = 0, table = null, reg = new MemoryRegister() } = options;
  addFixed(test, 'source', parentRate);
  const divider = clk_hw_register_divider_table(null, 'divider', 'source', flags, reg, 0, 3, mode, table);
  return getClk(test, managed(test, divider));
}
