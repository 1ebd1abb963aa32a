import type { Device } from '../../device/index.ts';
import { checkUlong, checkUnsigned } from '../../kernel/arguments.ts';
import { ERR_PTR, type ErrPtr } from '../../kernel/err-ptr.ts';
import { EINVAL } from '../../kernel/errno.ts';
import { div, mul, toRate } from '../../kernel/integers.ts';
import type { DeviceNode } from '../../of/index.ts';
import type { ClkHw, ClkInitData, ClkOps, ClkParentData, ClkParents } from '../contracts.ts';
import { clk_hw_get_parent } from '../parents/parent-queries.ts';
import { clk_hw_round_rate } from '../rates/requests.ts';
import { CLK_HW_INIT, CLK_HW_INIT_FW_NAME, CLK_HW_INIT_HW, CLK_HW_INIT_HWS } from '../registration/init-data.ts';
import { clk_hw_can_set_rate_parent } from '../tree/accessors.ts';
import { anyParent, managed, type Naming, registerType, returningClk, unregisterWith } from './forms.ts';
import { hasFlag } from './register-access.ts';

export const CLK_FIXED_FACTOR_FIXED_ACCURACY = 1 << 0;

export interface ClkFixedFactor extends ClkHw {
  mult: number;
  div: number;
  acc?: number;
  flags?: number;
}

export const to_clk_fixed_factor = (hw: ClkHw) => hw as ClkFixedFactor;

export const clk_fixed_factor_ops: Readonly<ClkOps> = {
  recalc_rate: (factor: ClkFixedFactor, parent_rate) => toRate(div(mul(parent_rate, factor.mult), factor.div)),

  round_rate(factor: ClkFixedFactor, rate, parent_rate) {
    if (clk_hw_can_set_rate_parent(factor)) {
      const needed = toRate(mul(div(rate, factor.mult), factor.div));
      parent_rate.value = clk_hw_round_rate(clk_hw_get_parent(factor), needed);
    }
    // Kernel fault (fixed_factor_round_differs_from_get): this divides first, and recalc_rate multiplies first.
    return toRate(mul(div(parent_rate.value, factor.div), factor.mult));
  },

  // There is nothing to program: the new rate comes from the parent.
  set_rate: () => 0,

  recalc_accuracy: (factor: ClkFixedFactor, parent_accuracy) =>
    hasFlag(factor, CLK_FIXED_FACTOR_FIXED_ACCURACY) ? (factor.acc ?? 0) : parent_accuracy,
};

function describe(init: ClkInitData, mult: number, divisor: number): ClkFixedFactor {
  return { init, mult: checkUnsigned(mult, 'mult', 32), div: checkUnsigned(divisor, 'div', 32), acc: 0, flags: 0 };
}

/** Without `acc` the accuracy is the parent's. */
export function registerFixedFactor(
  dev: Device | null,
  np: DeviceNode | null,
  name: string,
  parents: ClkParents,
  flags: number,
  mult: number,
  divisor: number,
  acc?: number,
): ClkFixedFactor | ErrPtr {
  const factor = describe({ name, ops: clk_fixed_factor_ops, flags, ...parents }, mult, divisor);
  if (acc !== undefined) Object.assign(factor, { acc: checkUlong(acc, 'acc'), flags: CLK_FIXED_FACTOR_FIXED_ACCURACY });
  return registerType(dev, np, factor);
}

// This type always has one input, so with a null parent it is an orphan and not a root.
function form<Parent>(naming: Naming<Parent>) {
  return (dev: Device | null, name: string, parent: Parent, flags: number, mult: number, div: number) =>
    registerFixedFactor(dev, null, name, naming(parent), flags, mult, div);
}

/** Alone among the types, this one refuses a null device before it registers anything. */
function managedForm<Rest extends unknown[]>(register: (dev: Device | null, ...rest: Rest) => ClkFixedFactor | ErrPtr) {
  return (dev: Device | null, ...rest: Rest) => (dev ? managed(register)(dev, ...rest) : ERR_PTR(-EINVAL));
}

export function clk_hw_register_fixed_factor_fwname(
  dev: Device | null,
  np: DeviceNode | null,
  name: string,
  fw_name: string,
  flags: number,
  mult: number,
  div: number,
): ClkFixedFactor | ErrPtr {
  return registerFixedFactor(dev, np, name, { parent_data: [{ fw_name, index: -1 }] }, flags, mult, div);
}

export function clk_hw_register_fixed_factor_with_accuracy_fwname(
  dev: Device | null,
  np: DeviceNode | null,
  name: string,
  fw_name: string,
  flags: number,
  mult: number,
  div: number,
  acc: number,
): ClkFixedFactor | ErrPtr {
  return registerFixedFactor(dev, np, name, { parent_data: [{ fw_name, index: -1 }] }, flags, mult, div, acc);
}

type Settings = [flags: number, mult: number, div: number, acc: number, fixflags: number];

/** From kernels later than 6.12, as is the next. As there, with no parent of any kind the clock is a root. */
export function __clk_hw_register_fixed_factor(
  dev: Device | null,
  np: DeviceNode | null,
  name: string,
  parent_name: string | null,
  parent_hw: ClkHw | null,
  pdata: ClkParentData | null,
  ...[flags, mult, div, acc, fixflags, devm]: [...Settings, devm: boolean]
): ClkFixedFactor | ErrPtr {
  if (devm && !dev) return ERR_PTR(-EINVAL);
  const accuracy = fixflags & CLK_FIXED_FACTOR_FIXED_ACCURACY ? acc : undefined;
  const hw = registerFixedFactor(dev, np, name, anyParent(parent_name, parent_hw, pdata), flags, mult, div, accuracy);
  return devm ? unregisterWith(dev, hw) : hw;
}

export function clk_hw_register_fixed_factor_pdata(
  dev: Device | null,
  np: DeviceNode | null,
  name: string,
  pdata: ClkParentData | null,
  ...settings: Settings
): ClkFixedFactor | ErrPtr {
  return __clk_hw_register_fixed_factor(dev, np, name, null, null, pdata, ...settings, false);
}

export const clk_hw_register_fixed_factor = form((name: string | null) => ({ parent_data: [{ name, index: -1 }] }));
export const clk_hw_register_fixed_factor_parent_hw = form((hw: ClkHw | null) => ({ parent_hws: [hw] }));
export const clk_register_fixed_factor = returningClk(clk_hw_register_fixed_factor);
export const devm_clk_hw_register_fixed_factor = managedForm(clk_hw_register_fixed_factor);
export const devm_clk_hw_register_fixed_factor_parent_hw = managedForm(clk_hw_register_fixed_factor_parent_hw);
/** From kernels later than 6.12. */
export const clk_hw_register_fixed_factor_index = form((index: number) => ({ parent_data: [{ index }] }));
export const devm_clk_hw_register_fixed_factor_index = managedForm(clk_hw_register_fixed_factor_index);
export const devm_clk_hw_register_fixed_factor_fwname = managedForm(clk_hw_register_fixed_factor_fwname);
export const devm_clk_hw_register_fixed_factor_with_accuracy_fwname = managedForm(
  clk_hw_register_fixed_factor_with_accuracy_fwname,
);

/** C's macros declare a variable; these return it, ready for `clk_hw_register`. Here `div` comes before `mult`. */
function declaration<Parent>(initFor: (name: string, parent: Parent, ops: ClkOps, flags: number) => ClkInitData) {
  return (name: string, parent: Parent, div: number, mult: number, flags: number) =>
    describe(initFor(name, parent, clk_fixed_factor_ops, flags), mult, div);
}

export const CLK_FIXED_FACTOR = declaration(CLK_HW_INIT);
export const CLK_FIXED_FACTOR_HW = declaration(CLK_HW_INIT_HW);
export const CLK_FIXED_FACTOR_HWS = declaration(CLK_HW_INIT_HWS);
export const CLK_FIXED_FACTOR_FW_NAME = declaration(CLK_HW_INIT_FW_NAME);
