/** The drivers of the `fixed-clock` and `fixed-factor-clock` bindings. */
import { type PlatformDriver, platform_get_drvdata, platform_set_drvdata } from '../../device/index.ts';
import { ERR_PTR, type ErrPtr, IS_ERR } from '../../kernel/err-ptr.ts';
import { EIO } from '../../kernel/errno.ts';
import { dereference } from '../../kernel/oops.ts';
import { printk } from '../../kernel/printk.ts';
import type { DeviceNode } from '../../of/index.ts';
import { treeState } from '../../of/live/live-tree.ts';
import type { ClkHw } from '../contracts.ts';
import { clk_hw_unregister } from '../registration/unregistration.ts';
import { registerFixedFactor } from '../types/fixed-factor.ts';
import { clk_hw_register_fixed_rate_with_accuracy } from '../types/fixed-rate.ts';
import { of_clk_add_hw_provider, of_clk_del_provider, of_clk_hw_simple_get } from './of-providers.ts';

type Builder = (np: DeviceNode, name: string) => ClkHw | ErrPtr;

function lacking(np: DeviceNode, property: string): ErrPtr {
  printk(`clk: ${np} must have a ${property} property`);
  return ERR_PTR(-EIO);
}

const fixedRate: Builder = (np, name) => {
  const rate = np.u32('clock-frequency');
  if (rate === undefined) return lacking(np, 'clock-frequency');
  return clk_hw_register_fixed_rate_with_accuracy(null, name, null, 0, rate, np.u32('clock-accuracy') ?? 0);
};

const fixedFactor: Builder = (np, name) => {
  const [mult, div] = [np.u32('clock-mult'), np.u32('clock-div')];
  if (div === undefined) return lacking(np, 'clock-div');
  if (mult === undefined) return lacking(np, 'clock-mult');
  const hw = registerFixedFactor(null, np, name, { parent_data: [{ index: 0 }] }, 0, mult, div);
  // The platform driver gets a second chance.
  if (IS_ERR(hw)) treeState().populated.delete(np);
  return hw;
};

function provide(np: DeviceNode, build: Builder): ClkHw | ErrPtr {
  const hw = build(np, np.strings('clock-output-names')?.[0] ?? np.name);
  if (IS_ERR(hw)) return hw;
  const error = of_clk_add_hw_provider(np, of_clk_hw_simple_get, hw);
  if (!error) return hw;
  clk_hw_unregister(hw);
  return ERR_PTR(error);
}

export function of_fixed_clk_setup(np: DeviceNode): void {
  provide(np, fixedRate);
}

export function of_fixed_factor_clk_setup(np: DeviceNode): void {
  provide(np, fixedFactor);
}

function driverFor(name: string, compatible: string, build: Builder): PlatformDriver {
  return {
    driver: { name, of_match_table: [{ compatible }] },
    probe(pdev) {
      const hw = provide(dereference(pdev.dev.of_node, 'device node'), build);
      if (IS_ERR(hw)) return hw.errno;
      platform_set_drvdata(pdev, hw);
      return 0;
    },
    remove(pdev) {
      of_clk_del_provider(pdev.dev.of_node);
      clk_hw_unregister(platform_get_drvdata(pdev));
    },
  };
}

export function fixedClockDrivers(): PlatformDriver[] {
  return [
    driverFor('of_fixed_factor_clk', 'fixed-factor-clock', fixedFactor),
    driverFor('of_fixed_clk', 'fixed-clock', fixedRate),
  ];
}
