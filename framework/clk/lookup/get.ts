/** A device's way to its clocks: through its node, or else through clkdev. */
import { type Device, dev_name } from '../../device/index.ts';
import { type ErrPtr, IS_ERR, PTR_ERR } from '../../kernel/err-ptr.ts';
import { ENOENT, EPROBE_DEFER } from '../../kernel/errno.ts';
import type { Clk } from '../contracts.ts';
import { handleOn } from '../tree/handles.ts';
import { findLookup } from './clkdev-table.ts';
import { of_clk_get_hw } from './of-consumers.ts';

export function clk_get_sys(dev_id: string | null, con_id: string | null): Clk | ErrPtr | null {
  return handleOn(findLookup(dev_id, con_id), dev_id, con_id);
}

/** With a null `con_id` it is the node's first clock. The result is null if the provider has a gap there. */
export function clk_get(dev: Device | null, con_id: string | null): Clk | ErrPtr | null {
  const devId = dev && dev_name(dev);
  const hw = of_clk_get_hw(dev?.of_node, 0, con_id);
  return IS_ERR(hw) && hw.errno !== -EPROBE_DEFER ? clk_get_sys(devId, con_id) : handleOn(hw, devId, con_id);
}

/** Null, which every call takes as a clock that needs nothing, if the device has no such clock. */
export function clk_get_optional(dev: Device | null, con_id: string | null): Clk | ErrPtr | null {
  const clk = clk_get(dev, con_id);
  return PTR_ERR(clk) === -ENOENT ? null : clk;
}
