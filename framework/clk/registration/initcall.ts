import { platformBusInit } from '../../device/of-platform.ts';
import { addProbeHook, builtin_platform_driver } from '../../device/platform.ts';
import { of_clk_set_defaults } from '../lookup/assigned-clocks.ts';
import { fixedClockDrivers } from '../lookup/fixed-clock-drivers.ts';

/** Run once on a fresh kernel that is to have a devicetree: nodes get devices, and clocks take part in their probes. */
export function clkInitcall(): void {
  platformBusInit();
  addProbeHook((dev) => of_clk_set_defaults(dev.of_node, false));
  for (const driver of fixedClockDrivers()) builtin_platform_driver(driver);
}
