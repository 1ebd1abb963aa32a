/** The `devm_` ways to get a clock. Each is undone when the device's driver unbinds or its probe fails. */
import { type Device, devm_add_action, devm_release_action } from '../../device/index.ts';
import { ERR_PTR, type ErrPtr, IS_ERR } from '../../kernel/err-ptr.ts';
import { pointOut, WARN } from '../../kernel/printk.ts';
import type { MaybeNode, Out } from '../../of/index.ts';
import type { Clk } from '../contracts.ts';
import {
  type ClkBulkData,
  clk_bulk_disable_unprepare,
  clk_bulk_get,
  clk_bulk_get_all,
  clk_bulk_get_optional,
  clk_bulk_prepare_enable,
  clk_bulk_put,
} from '../gating/bulk.ts';
import { clk_disable_unprepare, clk_prepare, clk_prepare_enable, clk_unprepare } from '../gating/consumer-gating.ts';
import { stop } from '../gating/gating.ts';
import { clk_set_rate } from '../rates/rates.ts';
import { Consumer } from '../tree/core.ts';
import { clk_put } from '../tree/handles.ts';
import { alive } from '../tree/lifetime.ts';
import { clk_get, clk_get_optional } from './get.ts';
import { of_clk_get_by_name } from './of-consumers.ts';

type Found = Clk | ErrPtr | null;

/** A state that a handle is put in when it is got, and taken out of before it is put. */
interface Use {
  begin(clk: Clk | null): number;
  end(clk: Clk | null): void;
}

const PREPARED: Use = { begin: clk_prepare, end: clk_unprepare };
const ENABLED: Use = { begin: clk_prepare_enable, end: clk_disable_unprepare };

interface Held {
  readonly clk: Clk | null;
  readonly use: Use | undefined;
}

function release({ clk, use }: Held): void {
  use?.end(clk);
  clk_put(clk);
}

function manage(dev: Device, clk: Found, use?: Use): Found {
  if (IS_ERR(clk)) return clk;
  const error = use?.begin(clk);
  if (error) {
    clk_put(clk);
    return ERR_PTR(error);
  }
  devm_add_action(dev, release, { clk, use });
  return clk;
}

function managedGet(get: typeof clk_get, use?: Use): (dev: Device, id: string | null) => Found {
  return (dev, id) => manage(dev, get(dev, id), use);
}

export const devm_clk_get = managedGet(clk_get);
export const devm_clk_get_prepared = managedGet(clk_get, PREPARED);
export const devm_clk_get_enabled = managedGet(clk_get, ENABLED);
export const devm_clk_get_optional = managedGet(clk_get_optional);
export const devm_clk_get_optional_prepared = managedGet(clk_get_optional, PREPARED);
export const devm_clk_get_optional_enabled = managedGet(clk_get_optional, ENABLED);

/** Linux survives a handle that was put early, as long as nothing has reused its memory. */
function stopEvenIfPut(clk: Clk | null): void {
  if (clk instanceof Consumer && clk.freedBy) {
    pointOut(`${clk} was put early: Linux 6.12 stops the clock through the freed handle`);
    stop(alive(clk.core));
  } else {
    clk_disable_unprepare(clk);
  }
}

/** The rate is set before the clock starts. Stopping it is an action of its own, which `devm_clk_put` leaves. */
export function devm_clk_get_optional_enabled_with_rate(dev: Device, id: string | null, rate: number): Found {
  const clk = devm_clk_get_optional(dev, id);
  if (IS_ERR(clk)) return clk;
  const error = clk_set_rate(clk, rate) || clk_prepare_enable(clk) || devm_add_action(dev, stopEvenIfPut, clk);
  if (!error) return clk;
  devm_clk_put(dev, clk);
  return ERR_PTR(error);
}

export function devm_get_clk_from_child(dev: Device, np: MaybeNode, con_id: string | null): Found {
  return manage(dev, of_clk_get_by_name(np, con_id));
}

/** Releases a handle from one of the `devm_clk_get` calls now. The search warns of each absent clock that it passes. */
export function devm_clk_put(dev: Device, clk: Clk | null): void {
  const entry = dev.devres.findLast(({ action, data }) => {
    if (action !== release) return false;
    const held = (data as Held).clk;
    return !WARN(held === null, `${dev}: devm_clk_put meets an optional clock that is absent`) && held === clk;
  });
  devm_release_action(dev, release, entry?.data);
}

type BulkGet = (dev: Device, clks: readonly ClkBulkData[]) => number;

export const devm_clk_bulk_get: BulkGet = (dev, clks) =>
  clk_bulk_get(dev, clks) || devm_add_action(dev, clk_bulk_put, clks);

export const devm_clk_bulk_get_optional: BulkGet = (dev, clks) =>
  clk_bulk_get_optional(dev, clks) || devm_add_action(dev, clk_bulk_put, clks);

export function devm_clk_bulk_get_all(dev: Device, clks: Out<ClkBulkData[]>): number {
  const count = clk_bulk_get_all(dev, clks);
  if (count > 0) devm_add_action(dev, clk_bulk_put, clks.value);
  return count;
}

/** Starts clocks that have just been got, or gives them back. */
const startAll: BulkGet = (dev, clks) => {
  const error = clk_bulk_prepare_enable(clks);
  if (error) devm_release_action(dev, clk_bulk_put, clks);
  return error || devm_add_action(dev, clk_bulk_disable_unprepare, clks);
};

/** From kernels later than 6.12, as are the next two. It returns the number of clocks. */
export function devm_clk_bulk_get_all_enabled(dev: Device, clks: Out<ClkBulkData[]>): number {
  const count = devm_clk_bulk_get_all(dev, clks);
  return count > 0 ? startAll(dev, clks.value) || count : count;
}

export const devm_clk_bulk_get_enable: BulkGet = (dev, clks) => devm_clk_bulk_get(dev, clks) || startAll(dev, clks);

export const devm_clk_bulk_get_optional_enable: BulkGet = (dev, clks) =>
  devm_clk_bulk_get_optional(dev, clks) || startAll(dev, clks);

/** Unlike `devm_clk_bulk_get_all`, it returns 0 and not the number of clocks. */
export function devm_clk_bulk_get_all_enable(dev: Device, clks: Out<ClkBulkData[]>): number {
  return Math.min(devm_clk_bulk_get_all_enabled(dev, clks), 0);
}
