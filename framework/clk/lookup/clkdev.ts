/** Adding to and dropping from clkdev's table. */
import { type Device, devm_add_action } from '../../device/index.ts';
import { type ErrPtr, IS_ERR } from '../../kernel/err-ptr.ts';
import { printk } from '../../kernel/printk.ts';
import { vsprintf } from '../../kernel/vsprintf.ts';
import type { Clk, ClkHw } from '../contracts.ts';
import { __clk_get_hw } from '../tree/accessors.ts';
import { clk_put } from '../tree/handles.ts';
import { type ClkLookup, lookups } from './clkdev-table.ts';
import { clk_get } from './get.ts';

/** The sizes of the kernel's buffers, final NUL included. */
const DEV_ID_BYTES = 24;
const CON_ID_BYTES = 16;

export function CLKDEV_INIT(dev_id: string | null, con_id: string | null, clk: Clk | null): ClkLookup {
  return { dev_id, con_id, clk };
}

export function clkdev_add(cl: ClkLookup): void {
  cl.clk_hw ??= __clk_get_hw(cl.clk);
  lookups().add(cl);
}

export function clkdev_add_table(table: readonly ClkLookup[], num = table.length): void {
  for (const cl of table.slice(0, num)) {
    cl.clk_hw = __clk_get_hw(cl.clk);
    lookups().add(cl);
  }
}

export function clkdev_drop(cl: ClkLookup): void {
  lookups().delete(cl);
}

function fits(id: string | null, bytes: number, kind: string): boolean {
  if (id === null || Buffer.byteLength(id) < bytes) return true;
  printk(`clkdev: ${kind} ID "${id}" is greater than ${bytes}`);
  return false;
}

/** An id that is too long is only logged. The entry is still made, and matches nothing useful. */
export function clkdev_hw_create(
  hw: ClkHw | null,
  con_id: string | null,
  dev_fmt: string | null,
  ...args: unknown[]
): ClkLookup {
  const dev_id = dev_fmt && vsprintf(dev_fmt, args);
  const cl: ClkLookup = { clk_hw: hw, con_id, dev_id };
  if (!fits(con_id, CON_ID_BYTES, 'connection')) Object.assign(cl, { con_id: null, dev_id: null });
  else if (!fits(dev_id, DEV_ID_BYTES, 'device')) Object.assign(cl, { con_id: con_id && 'bad', dev_id: null });
  lookups().add(cl);
  return cl;
}

export function clkdev_create(
  clk: Clk | null,
  con_id: string | null,
  dev_fmt: string | null,
  ...args: unknown[]
): ClkLookup {
  return clkdev_hw_create(__clk_get_hw(clk), con_id, dev_fmt, ...args);
}

/** An error pointer's errno is returned, so a registration's result can be passed straight in. */
export function clk_hw_register_clkdev(
  hw: ClkHw | ErrPtr | null,
  con_id: string | null,
  dev_id: string | null,
): number {
  if (IS_ERR(hw)) return hw.errno;
  clkdev_hw_create(hw, con_id, dev_id);
  return 0;
}

export function clk_register_clkdev(clk: Clk | ErrPtr | null, con_id: string | null, dev_id: string | null): number {
  return clk_hw_register_clkdev(IS_ERR(clk) ? clk : __clk_get_hw(clk), con_id, dev_id);
}

export function devm_clk_hw_register_clkdev(
  dev: Device,
  hw: ClkHw | ErrPtr | null,
  con_id: string | null,
  dev_id: string | null,
): number {
  return IS_ERR(hw) ? hw.errno : devm_add_action(dev, clkdev_drop, clkdev_hw_create(hw, con_id, dev_id));
}

/** Makes the clock that `dev` knows as `con_id` known to another device under another name. */
export function clk_add_alias(
  alias: string | null,
  alias_dev_name: string | null,
  con_id: string | null,
  dev: Device | null,
): number {
  const clk = clk_get(dev, con_id);
  if (IS_ERR(clk)) return clk.errno;
  clkdev_create(clk, alias, alias_dev_name);
  clk_put(clk);
  return 0;
}
