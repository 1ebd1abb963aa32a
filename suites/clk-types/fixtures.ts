/** The two parents that these suites hang their clocks from. Both are named `source` and start at 120 MHz. */
import type { Kunit } from '../../kunit/index.ts';
import { type ClkDivTable, clk_hw_register_divider_table, MHZ, type Register } from '../api/clk.ts';
import { addFixed, addPll, managed, type Registered } from '../helpers/clocks.ts';
import type { Pll } from '../helpers/pll.ts';

export function addFixedSource(test: Kunit): Registered {
  return addFixed(test, 'source', 120 * MHZ);
}

/** It can go from 100 to 200 MHz in steps of 10. */
export function addTunableSource(test: Kunit): Registered<Pll> {
  return addPll(test, 'source', { rate: 120 * MHZ, min: 100 * MHZ, max: 200 * MHZ, step: 10 * MHZ });
}

export interface DividerOptions {
  readonly flags?: number;
  readonly mode?: number;
  readonly table?: readonly ClkDivTable[];
}

/** A divider below `source`, in bits 4 to 6 of `reg`. */
export function addDivider(
  test: Kunit,
  reg: Register,
  { flags = 0, mode = 0, table }: DividerOptions = {},
): Registered {
  return managed(test, clk_hw_register_divider_table(null, 'divider', 'source', flags, reg, 4, 3, mode, table));
}

/** Out of order and with gaps, as real ones are. */
export const DIVISORS: readonly ClkDivTable[] = [
  { val: 0, div: 2 },
  { val: 1, div: 6 },
  { val: 5, div: 3 },
];
