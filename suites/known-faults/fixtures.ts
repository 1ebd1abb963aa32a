/** The basic clock types with their registers left out, since no fault here depends on where the bits lie. */
import type { Kunit } from '../../kunit/index.ts';
import {
  type ClkMultiplier,
  clk_hw_register_divider,
  clk_hw_register_gate,
  clk_hw_register_mux,
  clk_multiplier_ops,
  MemoryRegister,
} from '../api/clk.ts';
import { addClock, managed, type Registered } from '../helpers/clocks.ts';

interface Options {
  readonly flags?: number;
  /** The type's own flags. */
  readonly mode?: number;
  readonly width?: number;
  readonly reg?: MemoryRegister;
}

export function addDivider(test: Kunit, name: string, parent: string, options: Options = {}): Registered {
  const { flags = 0, mode = 0, width = 4, reg = new MemoryRegister() } = options;
  return managed(test, clk_hw_register_divider(null, name, parent, flags, reg, 0, width, mode));
}

export function addGate(test: Kunit, name: string, parent: string, options: Options = {}): Registered {
  const { flags = 0, reg = new MemoryRegister() } = options;
  return managed(test, clk_hw_register_gate(null, name, parent, flags, reg, 0, 0));
}

/** It starts on the first of `parents`. */
export function addBasicMux(
  test: Kunit,
  parents: readonly string[],
  { flags = 0, mode = 0 }: Options = {},
): Registered {
  return managed(test, clk_hw_register_mux(null, 'mux', parents, flags, new MemoryRegister(), 0, 1, mode));
}

/** It can multiply by 1 to 3, and starts at 1. */
export function addMultiplier(test: Kunit, parent: string, flags = 0): Registered {
  const init = { name: 'multiplier', ops: clk_multiplier_ops, parent_names: [parent], flags };
  return addClock<ClkMultiplier>(test, { init, reg: new MemoryRegister(1), shift: 0, width: 2, flags: 0 });
}
