/** Getting clocks, and their names, from a devicetree node. */
import { ERR_PTR, type ErrPtr, IS_ERR } from '../../kernel/err-ptr.ts';
import { EINVAL, ENOENT } from '../../kernel/errno.ts';
import { dereference } from '../../kernel/oops.ts';
import { type MaybeNode, type OfPhandleArgs, type Out, of_count_phandle_with_args } from '../../of/index.ts';
import type { Clk, ClkHw } from '../contracts.ts';
import { CLK_IS_CRITICAL } from '../flags.ts';
import { handleOn } from '../tree/handles.ts';
import { coreOf } from '../tree/registry.ts';
import { hwFromProvider, parseClockSpecifier } from './specifiers.ts';

export function of_clk_get_hw(np: MaybeNode, index: number, con_id: string | null): ClkHw | ErrPtr | null {
  const specifier = parseClockSpecifier(np, index, con_id);
  return IS_ERR(specifier) ? specifier : hwFromProvider(specifier);
}

export function of_clk_get(np: MaybeNode, index: number): Clk | ErrPtr | null {
  const { full_name } = dereference(np, 'device node');
  return handleOn(of_clk_get_hw(np, index, null), full_name, null);
}

export function of_clk_get_by_name(np: MaybeNode, name: string | null): Clk | ErrPtr | null {
  return np ? handleOn(of_clk_get_hw(np, 0, name), np.full_name, name) : ERR_PTR(-ENOENT);
}

export function of_clk_get_from_provider(clkspec: OfPhandleArgs | null): Clk | ErrPtr | null {
  return clkspec ? handleOn(hwFromProvider(clkspec), null, 'of_clk_get_from_provider') : ERR_PTR(-EINVAL);
}

export function of_clk_get_parent_count(np: MaybeNode): number {
  return Math.max(0, of_count_phandle_with_args(np, 'clocks', '#clock-cells'));
}

/** The name from `clock-output-names`; failing that the registered clock's; failing that a one-output node's own. */
export function of_clk_get_parent_name(np: MaybeNode, index: number): string | null {
  const specifier = parseClockSpecifier(np, index, null);
  if (IS_ERR(specifier)) return null;
  const provider = dereference(specifier.np, 'provider node');
  const output = specifier.args[0] ?? 0;
  const position = provider.cells('clock-indices')?.indexOf(output) ?? output;
  if (position < 0) return null;
  const listed = provider.strings('clock-output-names')?.[position];
  if (listed !== undefined) return listed;
  const hw = hwFromProvider(specifier);
  if (IS_ERR(hw)) return specifier.args.length === 0 ? provider.name : null;
  return hw && coreOf(hw).name;
}

/** Fills `parents`, up to `size` or the first without a name. Returns how many it found. */
export function of_clk_parent_fill(np: MaybeNode, parents: (string | null)[], size = parents.length): number {
  for (let index = 0; index < size; index++) {
    parents[index] = of_clk_get_parent_name(np, index);
    if (parents[index] === null) return index;
  }
  return size;
}

/** Adds `CLK_IS_CRITICAL` to `flags` if the node's `clock-critical` lists the output `index`. */
export function of_clk_detect_critical(np: MaybeNode, index: number, flags: Out<number> | null): number {
  if (!np || !flags) return -EINVAL;
  if (np.cells('clock-critical')?.includes(index)) flags.value |= CLK_IS_CRITICAL;
  return 0;
}
