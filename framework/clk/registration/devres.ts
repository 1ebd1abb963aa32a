/** The `devm_` calls, whose effect is undone when the device's driver unbinds or its probe fails. */
import { type Device, devm_add_action, devm_release_action } from '../../device/index.ts';
import { ERR_PTR, type ErrPtr, IS_ERR, PTR_ERR } from '../../kernel/err-ptr.ts';
import { WARN_ONCE } from '../../kernel/printk.ts';
import { kernelState } from '../../kernel/state.ts';
import type { MaybeNode, Out } from '../../of/index.ts';
import type { Clk, ClkHw } from '../contracts.ts';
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
import { clk_get, clk_get_optional } from '../lookup/get.ts';
import { of_clk_get_by_name } from '../lookup/of-consumers.ts';
import { type ClkNotifierBlock, clk_notifier_register, clk_notifier_unregister } from '../rates/notifiers.ts';
import { clk_rate_exclusive_get, clk_rate_exclusive_put } from '../rates/protection.ts';
import { clk_set_rate } from '../rates/rates.ts';
import { clk_hw_get_dev } from '../tree/accessors.ts';
import { clk_hw_get_clk, clk_put } from '../tree/handles.ts';
import { clk_register } from './registration.ts';
import { clk_unregister } from './unregistration.ts';

type Found = Clk | ErrPtr | null;

/** A state that a handle is put in when it is got, and taken out of before it is put. */
interface Use {
  begin(clk: Clk | null): number;
  end(clk: Clk | null): void;
}

const PREPARED: Use = { begin: clk_prepare, end: clk_unprepare };
const ENABLED: Use = { begin: clk_prepare_enable, end: clk_disable_unprepare };

const uses = kernelState(() => new WeakMap<Clk, Use>());

function release(clk: Clk | null): void {
  if (clk) uses().get(clk)?.end(clk);
  clk_put(clk);
}

function manage(dev: Device, clk: Found, use?: Use): Found {
  if (IS_ERR(clk)) return clk;
  const error = use?.begin(clk);
  if (error) {
    clk_put(clk);
    return ERR_PTR(error);
  }
  if (clk && use) uses().set(clk, use);
  devm_add_action(dev, release, clk);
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

/** The rate is set before the clock starts. */
export function devm_clk_get_optional_enabled_with_rate(dev: Device, id: string | null, rate: number): Found {
  const begin = (clk: Clk | null) => clk_set_rate(clk, rate) || clk_prepare_enable(clk);
  return manage(dev, clk_get_optional(dev, id), { ...ENABLED, begin });
}

export function devm_get_clk_from_child(dev: Device, np: MaybeNode, con_id: string | null): Found {
  return manage(dev, of_clk_get_by_name(np, con_id));
}

/** Releases a handle from one of the `devm_clk_get` calls now. */
export function devm_clk_put(dev: Device, clk: Clk | null): void {
  devm_release_action(dev, release, clk);
}

export function devm_clk_hw_get_clk(dev: Device, hw: ClkHw, con_id: string | null): Clk {
  WARN_ONCE(dev !== clk_hw_get_dev(hw), "devm_clk_hw_get_clk on another device's clock");
  const clk = clk_hw_get_clk(hw, con_id);
  devm_add_action(dev, clk_put, clk);
  return clk;
}

export function devm_clk_bulk_get(dev: Device, clks: readonly ClkBulkData[]): number {
  return clk_bulk_get(dev, clks) || devm_add_action(dev, clk_bulk_put, clks);
}

export function devm_clk_bulk_get_optional(dev: Device, clks: readonly ClkBulkData[]): number {
  return clk_bulk_get_optional(dev, clks) || devm_add_action(dev, clk_bulk_put, clks);
}

export function devm_clk_bulk_get_all(dev: Device, clks: Out<ClkBulkData[]>): number {
  const count = clk_bulk_get_all(dev, clks);
  if (count > 0) devm_add_action(dev, clk_bulk_put, clks.value);
  return count;
}

/** Unlike `devm_clk_bulk_get_all`, it returns 0 and not the number of clocks. */
export function devm_clk_bulk_get_all_enable(dev: Device, clks: Out<ClkBulkData[]>): number {
  const count = devm_clk_bulk_get_all(dev, clks);
  if (count <= 0) return count;
  const error = clk_bulk_prepare_enable(clks.value);
  if (error) devm_release_action(dev, clk_bulk_put, clks.value);
  return error || devm_add_action(dev, clk_bulk_disable_unprepare, clks.value);
}

export function devm_clk_rate_exclusive_get(dev: Device, clk: Clk | null): number {
  return clk_rate_exclusive_get(clk) || devm_add_action(dev, clk_rate_exclusive_put, clk);
}

export function devm_clk_notifier_register(dev: Device, clk: Clk | null, nb: ClkNotifierBlock | null): number {
  return clk_notifier_register(clk, nb) || devm_add_action(dev, () => clk_notifier_unregister(clk, nb));
}

export function devm_clk_register(dev: Device, hw: ClkHw): Clk | ErrPtr {
  const clk = clk_register(dev, hw);
  if (!IS_ERR(clk)) devm_add_action(dev, clk_unregister, clk);
  return clk;
}

export function devm_clk_hw_register(dev: Device, hw: ClkHw): number {
  return PTR_ERR(devm_clk_register(dev, hw));
}
