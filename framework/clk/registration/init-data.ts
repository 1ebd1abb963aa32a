/** Shorthands for a `clk_init_data`, one for each way to give the parents. */
import type { ClkHw, ClkInitData, ClkOps, ClkParentData, ClkParents } from '../contracts.ts';

function initWith<Parent>(describe: (parent: Parent) => ClkParents) {
  return (name: string, parent: Parent, ops: ClkOps, flags: number): ClkInitData => ({
    name,
    ops,
    flags,
    ...describe(parent),
  });
}

export const CLK_HW_INIT = initWith((name: string) => ({ parent_names: [name] }));
export const CLK_HW_INIT_HW = initWith((hw: ClkHw) => ({ parent_hws: [hw] }));
/** Takes only the first of the list, which several clocks can then share. */
export const CLK_HW_INIT_HWS = initWith((hws: readonly ClkHw[]) => ({ parent_hws: hws.slice(0, 1) }));
export const CLK_HW_INIT_FW_NAME = initWith((fw_name: string) => ({ parent_data: [{ fw_name }] }));
export const CLK_HW_INIT_PARENTS = initWith((parent_names: readonly string[]) => ({ parent_names }));
export const CLK_HW_INIT_PARENTS_HW = initWith((parent_hws: readonly ClkHw[]) => ({ parent_hws }));
export const CLK_HW_INIT_PARENTS_DATA = initWith((parent_data: readonly ClkParentData[]) => ({ parent_data }));

export function CLK_HW_INIT_NO_PARENT(name: string, ops: ClkOps, flags: number): ClkInitData {
  return { name, ops, flags };
}
