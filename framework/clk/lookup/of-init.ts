/** Providers that start early in boot, before there are devices. */
import { IS_ERR } from '../../kernel/err-ptr.ts';
import { EPROBE_DEFER } from '../../kernel/errno.ts';
import { oops } from '../../kernel/oops.ts';
import { seam } from '../../kernel/seam.ts';
import {
  type DeviceNode,
  for_each_matching_node,
  type OfDeviceId,
  of_device_is_available,
  of_match_node,
} from '../../of/index.ts';
import { clearPopulated } from '../../of/live/editing.ts';
import { treeState } from '../../of/live/live-tree.ts';
import { of_clk_set_defaults } from './assigned-clocks.ts';
import * as fixedClocks from './fixed-clock-drivers.ts';
import { of_clk_get_hw } from './of-consumers.ts';

type Setup = (np: DeviceNode) => void;

export interface ClkOfDeclaration extends OfDeviceId<Setup> {
  readonly data: Setup;
}

/** An entry for `of_clk_init`. A node that it starts gets no platform device. The name only labels the entry. */
export function CLK_OF_DECLARE(_name: string, compat: string, fn: Setup): ClkOfDeclaration {
  return { compatible: compat, data: fn };
}

/** As `CLK_OF_DECLARE`, but the node still gets its device, so that a driver can add the rest later. */
export function CLK_OF_DECLARE_DRIVER(name: string, compat: string, fn: Setup): ClkOfDeclaration {
  return CLK_OF_DECLARE(name, compat, (np) => {
    clearPopulated(np);
    fn(np);
  });
}

const { of_fixed_clk_setup, of_fixed_factor_clk_setup } = seam(fixedClocks);

/** The declarations that the kernel always has. Add your own to them: `of_clk_init([...CLK_OF_TABLE, mine])`. */
export const CLK_OF_TABLE: readonly ClkOfDeclaration[] = [
  CLK_OF_DECLARE('fixed_factor_clk', 'fixed-factor-clock', of_fixed_factor_clk_setup),
  CLK_OF_DECLARE('fixed_clk', 'fixed-clock', of_fixed_clk_setup),
];

/** Any error but a deferral ends the check, since that is also how the end of the list shows. */
function inputsAreReady(np: DeviceNode): boolean {
  const count = np.cells('clocks')?.length ?? 1;
  for (let index = 0; index < count; index++) {
    const hw = of_clk_get_hw(np, index, null);
    if (IS_ERR(hw)) return hw.errno !== -EPROBE_DEFER;
  }
  // Through clock-ranges one clock answers for every index, and the kernel goes on asking.
  if (!np.properties.has('clocks')) oops(`hang: of_clk_init never reaches the last input of ${np}`);
  return true;
}

/** Starts each matching node after the providers of its inputs. Once a pass starts none, the rest start regardless. */
export function of_clk_init(matches: readonly ClkOfDeclaration[] | null = null): void {
  const table = matches ?? CLK_OF_TABLE;
  const waiting = new Set(for_each_matching_node(table).filter(of_device_is_available));
  for (let stuck = false; waiting.size > 0; ) {
    const before = waiting.size;
    for (const np of waiting) {
      if (!stuck && !inputsAreReady(np)) continue;
      waiting.delete(np);
      treeState().populated.add(np);
      of_match_node(table, np)?.data(np);
      of_clk_set_defaults(np, true);
    }
    stuck = waiting.size === before;
  }
}
