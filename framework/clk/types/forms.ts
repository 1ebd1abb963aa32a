/** What the registration calls of all clock types share. Each comes in forms that differ only at the edges. */
import { type Device, devm_add_action } from '../../device/index.ts';
import { checkUnsigned } from '../../kernel/arguments.ts';
import { ERR_PTR, type ErrPtr, IS_ERR } from '../../kernel/err-ptr.ts';
import { EINVAL } from '../../kernel/errno.ts';
import { dereference } from '../../kernel/oops.ts';
import { printk } from '../../kernel/printk.ts';
import type { DeviceNode } from '../../of/index.ts';
import type { Clk, ClkHw, ClkParentData, ClkParents } from '../contracts.ts';
import { clk_hw_register, of_clk_hw_register } from '../registration/registration.ts';
import { clk_hw_unregister } from '../registration/unregistration.ts';

/** Turns a form's parent argument into the lists of a `clk_init_data`. */
export type Naming<Parent> = (parent: Parent) => ClkParents;

export const byName: Naming<string | null> = (name) => ({ parent_names: typeof name === 'string' ? [name] : null });
export const byHw: Naming<ClkHw | null> = (hw) => ({ parent_hws: hw && [hw] });
export const byData: Naming<ClkParentData | null> = (data) => ({ parent_data: data && [data] });
export const byNames: Naming<readonly string[]> = (parent_names) => ({ parent_names });
export const byHws: Naming<readonly (ClkHw | null)[]> = (parent_hws) => ({ parent_hws });
export const byDataList: Naming<readonly ClkParentData[]> = (parent_data) => ({ parent_data });

/** The parent of a `__clk_hw_register_` call, which takes it in any of the three ways. */
export function anyParent(name: string | null, hw: ClkHw | null, data: ClkParentData | null): ClkParents {
  return { ...byName(name), ...byHw(hw), ...byData(data) };
}

/** Checks the arguments that are a `u8` in C. */
export function checkBytes(values: Record<string, number>): void {
  for (const name in values) checkUnsigned(values[name] as number, name, 8);
}

/** Whether a field is out of reach of a write whose upper half is the mask for its lower half. */
export function exceedsLowWord(name: string, shift: number, width: number): ErrPtr | null {
  if (shift + width <= 16) return null;
  printk(`${name}: the field exceeds the register's low word`);
  return ERR_PTR(-EINVAL);
}

/** A device, if there is one, brings its own node. */
export function registerType<Hw extends ClkHw>(dev: Device | null, np: DeviceNode | null, hw: Hw): Hw | ErrPtr {
  const error = dev ? clk_hw_register(dev, hw) : of_clk_hw_register(np, hw);
  return error ? ERR_PTR(error) : hw;
}

export function unregisterWith<Hw extends ClkHw>(dev: Device | null, hw: Hw | ErrPtr): Hw | ErrPtr {
  if (!IS_ERR(hw)) devm_add_action(dereference(dev, 'device'), clk_hw_unregister, hw);
  return hw;
}

type Form<Rest extends unknown[], Result> = (dev: Device | null, ...rest: Rest) => Result | ErrPtr;

/** The `devm_` form of a registration call. */
export function managed<Rest extends unknown[], Hw extends ClkHw>(register: Form<Rest, Hw>) {
  return (dev: Device, ...rest: Rest): Hw | ErrPtr => unregisterWith(dev, register(dev, ...rest));
}

/** The older form of a registration call, which returns the provider's handle. */
export function returningClk<Rest extends unknown[]>(register: Form<Rest, ClkHw>): Form<Rest, Clk> {
  return (dev, ...rest) => {
    const hw = register(dev, ...rest);
    return IS_ERR(hw) ? hw : (hw.clk as Clk);
  };
}
