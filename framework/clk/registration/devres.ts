/** The `devm_` calls of providers and listeners, whose effect is undone when the driver unbinds or its probe fails. */
import { type Device, devm_add_action } from '../../device/index.ts';
import { type ErrPtr, IS_ERR } from '../../kernel/err-ptr.ts';
import { dereference } from '../../kernel/oops.ts';
import { WARN_ONCE } from '../../kernel/printk.ts';
import type { Clk, ClkHw } from '../contracts.ts';
import { type ClkNotifierBlock, clk_notifier_register, clk_notifier_unregister } from '../rates/notifiers.ts';
import { clk_rate_exclusive_get, clk_rate_exclusive_put } from '../rates/protection.ts';
import { clk_hw_get_dev } from '../tree/accessors.ts';
import { clk_hw_get_clk, clk_put } from '../tree/handles.ts';
import { clk_hw_register, clk_register } from './registration.ts';
import { clk_hw_unregister, clk_unregister } from './unregistration.ts';

export function devm_clk_hw_get_clk(dev: Device, hw: ClkHw, con_id: string | null): Clk {
  WARN_ONCE(dev !== clk_hw_get_dev(hw), "devm_clk_hw_get_clk on another device's clock");
  dereference(dev.driver, 'dev.driver, whose module devm_clk_hw_get_clk asks for');
  const clk = clk_hw_get_clk(hw, con_id);
  devm_add_action(dev, clk_put, clk);
  return clk;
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
  return clk_hw_register(dev, hw) || devm_add_action(dev, clk_hw_unregister, hw);
}
