/** Offering clocks to the nodes that refer to a provider's node. */
import { type Device, devm_add_action } from '../../device/index.ts';
import { ERR_PTR, type ErrPtr, IS_ERR } from '../../kernel/err-ptr.ts';
import { EINVAL } from '../../kernel/errno.ts';
import { printk } from '../../kernel/printk.ts';
import { addResident, removeResident } from '../../kernel/state.ts';
import { type MaybeNode, type OfPhandleArgs, of_property_present } from '../../of/index.ts';
import type { Clk, ClkHw } from '../contracts.ts';
import { adoptOrphans } from '../parents/orphans.ts';
import { __clk_get_hw } from '../tree/accessors.ts';
import { of_clk_set_defaults } from './assigned-clocks.ts';
import { type Provider, providers } from './specifiers.ts';

type Getter<Clock, Data> = (clkspec: OfPhandleArgs, data: Data) => Clock | ErrPtr | null | undefined;

export interface ClkHwOnecellData {
  /** How many outputs there are. As many as `hws` has, if it is left out. */
  readonly num?: number;
  readonly hws: readonly (ClkHw | ErrPtr | null | undefined)[];
}

export interface ClkOnecellData {
  readonly clk_num?: number;
  readonly clks: readonly (Clk | ErrPtr | null | undefined)[];
}

/** Gives waiting orphans another try, and applies the node's `assigned-clocks`. If those fail it is taken back. */
export function of_clk_add_hw_provider<Data>(np: MaybeNode, get: Getter<ClkHw, Data>, data: Data): number {
  if (!np) return 0;
  const provider: Provider = { get: (clkspec) => get(clkspec, data) };
  providers().set(np, [provider, ...(providers().get(np) ?? [])]);
  addResident(provider, () => `clock provider "${np}"`);
  adoptOrphans();
  const error = of_clk_set_defaults(np, true);
  if (error) of_clk_del_provider(np);
  return error;
}

export function of_clk_add_provider<Data>(np: MaybeNode, clk_src_get: Getter<Clk, Data>, data: Data): number {
  const get = (clkspec: OfPhandleArgs) => {
    const clk = clk_src_get(clkspec, data);
    return IS_ERR(clk) ? clk : __clk_get_hw(clk);
  };
  return of_clk_add_hw_provider(np, get, data);
}

/** Removes the node's newest provider. */
export function of_clk_del_provider(np: MaybeNode): void {
  const provider = np && providers().get(np)?.shift();
  if (provider) removeResident(provider);
}

/** If only the parent device's node has `#clock-cells`, the provider goes on that node. */
export function devm_of_clk_add_hw_provider<Data>(dev: Device, get: Getter<ClkHw, Data>, data: Data): number {
  const np =
    [dev.of_node, dev.parent?.of_node].find((node) => of_property_present(node, '#clock-cells')) ?? dev.of_node;
  return of_clk_add_hw_provider(np, get, data) || devm_add_action(dev, of_clk_del_provider, np);
}

export function of_clk_hw_simple_get(_clkspec: OfPhandleArgs, data: ClkHw | null): ClkHw | null {
  return data;
}

export function of_clk_src_simple_get(_clkspec: OfPhandleArgs, data: Clk | null): Clk | null {
  return data;
}

function pick<Clock>(
  { np, args }: OfPhandleArgs,
  clocks: readonly (Clock | undefined)[],
  count = clocks.length,
): Clock | ErrPtr | null {
  const [index = 0] = args;
  if (index < count) return clocks[index] ?? null;
  printk(`${np}: invalid clock index ${index}`);
  return ERR_PTR(-EINVAL);
}

export function of_clk_hw_onecell_get(clkspec: OfPhandleArgs, data: ClkHwOnecellData): ClkHw | ErrPtr | null {
  return pick(clkspec, data.hws, data.num);
}

export function of_clk_src_onecell_get(clkspec: OfPhandleArgs, data: ClkOnecellData): Clk | ErrPtr | null {
  return pick(clkspec, data.clks, data.clk_num);
}
