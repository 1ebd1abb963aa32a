/** The same call on a list of clocks: first to last, undone last to first, and all or nothing. */
import { type Device, dev_err_probe } from '../../device/index.ts';
import { type ErrPtr, IS_ERR, IS_ERR_OR_NULL } from '../../kernel/err-ptr.ts';
import { printk } from '../../kernel/printk.ts';
import type { Out } from '../../of/index.ts';
import type { Clk } from '../contracts.ts';
import { clk_get, clk_get_optional } from '../lookup/get.ts';
import { of_clk_get, of_clk_get_parent_count } from '../lookup/of-consumers.ts';
import { clk_put } from '../tree/handles.ts';
import { clk_disable, clk_enable, clk_prepare, clk_unprepare } from './consumer-gating.ts';

export interface ClkBulkData {
  id?: string | null;
  clk?: Clk | null;
}

type Clks = readonly ClkBulkData[];

function undoing(undo: (clk: Clk | null) => void): (clks: Clks) => void {
  return (clks) => {
    for (const { clk = null } of clks.toReversed()) undo(clk);
  };
}

function doing(verb: string, act: (clk: Clk | null) => number, undo: (clks: Clks) => void): (clks: Clks) => number {
  return (clks) => {
    for (const [index, { id, clk = null }] of clks.entries()) {
      const error = act(clk);
      if (!error) continue;
      printk(`Failed to ${verb} clk '${id}': ${error}`);
      undo(clks.slice(0, index));
      return error;
    }
    return 0;
  };
}

export const clk_bulk_unprepare = undoing(clk_unprepare);
export const clk_bulk_disable = undoing(clk_disable);
export const clk_bulk_prepare = doing('prepare', clk_prepare, clk_bulk_unprepare);
export const clk_bulk_enable = doing('enable', clk_enable, clk_bulk_disable);

export function clk_bulk_prepare_enable(clks: Clks): number {
  const unprepared = clk_bulk_prepare(clks);
  if (unprepared) return unprepared;
  const error = clk_bulk_enable(clks);
  if (error) clk_bulk_unprepare(clks);
  return error;
}

export function clk_bulk_disable_unprepare(clks: Clks): void {
  clk_bulk_disable(clks);
  clk_bulk_unprepare(clks);
}

export function clk_bulk_put(clks: Clks): void {
  for (const entry of clks.toReversed()) {
    clk_put(entry.clk ?? null);
    entry.clk = null;
  }
}

export function clk_bulk_put_all(clks: Clks | ErrPtr | null): void {
  if (!IS_ERR_OR_NULL(clks)) clk_bulk_put(clks);
}

function getEach(
  dev: Device | null,
  clks: Clks,
  get: (id: string | null, index: number) => Clk | ErrPtr | null,
): number {
  for (const entry of clks) entry.clk = null;
  for (const [index, entry] of clks.entries()) {
    const clk = get(entry.id ?? null, index);
    if (IS_ERR(clk)) {
      if (dev) dev_err_probe(dev, clk.errno, `Failed to get clk '${entry.id ?? index}'`);
      clk_bulk_put(clks);
      return clk.errno;
    }
    entry.clk = clk;
  }
  return 0;
}

/** Fills in each entry's `clk` from its `id`. */
export function clk_bulk_get(dev: Device | null, clks: Clks): number {
  return getEach(dev, clks, (id) => clk_get(dev, id));
}

export function clk_bulk_get_optional(dev: Device | null, clks: Clks): number {
  return getEach(dev, clks, (id) => clk_get_optional(dev, id));
}

/** Gets every clock of the device's node into `clks`, and returns their number or an errno. */
export function clk_bulk_get_all(dev: Device | null, clks: Out<ClkBulkData[]>): number {
  const np = dev?.of_node;
  const length = of_clk_get_parent_count(np);
  if (length === 0) return 0;
  const names = np?.strings('clock-names');
  const all = Array.from({ length }, (_, index): ClkBulkData => ({ id: names?.[index] ?? null }));
  const error = getEach(dev, all, (_, index) => of_clk_get(np, index));
  if (!error) clks.value = all;
  return error || length;
}
