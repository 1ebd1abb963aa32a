/** Between a mux's inputs and the values of its register. */
import { EINVAL } from '../../kernel/errno.ts';
import { ffs, toUint } from '../../kernel/integers.ts';
import { MemoryRegister } from '../../kernel/registers.ts';
import type { ClkHw, ClkOps } from '../contracts.ts';
import { clk_hw_get_num_parents } from '../parents/parent-queries.ts';
import type { ClkMux } from './mux.ts';
import { registerAccess } from './register-access.ts';

export const CLK_MUX_INDEX_ONE = 1 << 0;
export const CLK_MUX_INDEX_BIT = 1 << 1;
export const CLK_MUX_HIWORD_MASK = 1 << 2;
export const CLK_MUX_BIG_ENDIAN = 1 << 5;

/** The register's value for each input. */
export type Table = readonly number[] | null | undefined;

const { read, update } = registerAccess(CLK_MUX_BIG_ENDIAN, CLK_MUX_HIWORD_MASK);

export function clk_mux_index_to_val(table: Table, flags: number, index: number): number {
  if (table) return table[index] ?? 0;
  return toUint((flags & CLK_MUX_INDEX_BIT ? 1 << index : index) + (flags & CLK_MUX_INDEX_ONE ? 1 : 0));
}

export function clk_mux_val_to_index(hw: ClkHw, table: Table, flags: number, val: number): number {
  const count = clk_hw_get_num_parents(hw);
  let index = val;
  if (table) {
    for (index = 0; index < count && clk_mux_index_to_val(table, flags, index) !== val; ) index++;
  } else {
    if (index > 0 && flags & CLK_MUX_INDEX_BIT) index = ffs(index) - 1;
    if (index > 0 && flags & CLK_MUX_INDEX_ONE) index--;
  }
  return index < count ? index : -EINVAL;
}

export function selectedInput(mux: ClkMux): number {
  const value = toUint((read(mux) >>> mux.shift) & mux.mask);
  return clk_mux_val_to_index(mux, mux.table, mux.flags ?? 0, value) & 0xff;
}

export function selectInput(mux: ClkMux, index: number): number {
  update(mux, mux.mask << mux.shift, clk_mux_index_to_val(mux.table, mux.flags ?? 0, index) << mux.shift);
  return 0;
}

/** Whether `get_parent` is the basic mux's, on plain memory, so that nothing can tell if it is called. */
export function selectsUnseen(ops: ClkOps, hw: ClkHw): boolean {
  if (ops.get_parent !== selectedInput) return false;
  const { reg } = hw as ClkMux;
  return reg?.read === MemoryRegister.prototype.read;
}
