/** The calls with which a driver registers its clocks, and works on them. */
import type { Session } from '../session.ts';
import { RATE_POINTER } from '../types/basic-types.ts';
import { ANY_HW, CHANGED_HW, CLK, HW } from '../types/clocks.ts';
import { DEVICE } from '../types/drivers.ts';
import { type Answer, alike, native, natives } from '../types/functions.ts';
import { NODE } from '../types/nodes.ts';
import { NEW_HW, REQUEST, SPREAD_SPECTRUM } from '../types/ops.ts';
import { BITS, BOOL, INT, TEXT, UINT, ULONG, ulong, unsigned, VOID } from '../types/scalars.ts';
import { RATE } from './consumers.ts';

const getRange = native('clk_hw_get_rate_range', VOID, HW, RATE_POINTER, RATE_POINTER);

function clk_hw_get_rate_range(session: Session, hw: unknown): { min_rate: number; max_rate: number } {
  const [min, max] = [{ value: 0 }, { value: 0 }];
  getRange(session, hw, min, max);
  return { min_rate: min.value, max_rate: max.value };
}

export const PROVIDER_CALLS: Record<string, Answer> = {
  ...alike('clk_register devm_clk_register', CLK, DEVICE, NEW_HW),
  ...alike('clk_hw_register devm_clk_hw_register', INT, DEVICE, NEW_HW),
  ...alike('clk_hw_is_prepared clk_hw_is_enabled clk_hw_rate_is_protected clk_hw_can_set_rate_parent', BOOL, HW),
  ...alike(
    `__clk_determine_rate __clk_mux_determine_rate __clk_mux_determine_rate_closest clk_hw_determine_rate_no_reparent
     clk_determine_rate_noop`,
    INT,
    HW,
    REQUEST,
  ),
  ...natives({
    of_clk_hw_register: [INT, NODE, NEW_HW],
    clk_unregister: [VOID, CLK],
    clk_hw_unregister: [VOID, HW],
    clk_hw_get_name: [TEXT, HW],
    clk_hw_get_flags: [UINT, HW],
    clk_hw_get_rate: [ULONG, HW],
    clk_hw_get_dev: [DEVICE, HW],
    clk_hw_get_of_node: [NODE, HW],
    clk_hw_get_parent: [HW, HW],
    clk_hw_get_num_parents: [UINT, HW],
    clk_hw_get_parent_by_index: [HW, HW, unsigned('index')],
    clk_hw_get_parent_index: [INT, HW],
    clk_hw_set_parent: [INT, HW, HW],
    clk_hw_reparent: [VOID, HW, HW],
    clk_hw_round_rate: [ULONG, HW, RATE],
    clk_hw_set_rate_range: [VOID, HW, ulong('min_rate'), ulong('max_rate')],
    clk_hw_init_rate_request: [VOID, HW, REQUEST, RATE],
    clk_hw_forward_rate_request: [VOID, HW, REQUEST, HW, REQUEST, ulong('parent_rate')],
    clk_mux_determine_rate_flags: [INT, HW, REQUEST, BITS],
    clk_hw_set_spread_spectrum: [INT, HW, SPREAD_SPECTRUM],
    clk_gate_restore_context: [VOID, HW],
    __clk_get_name: [TEXT, CLK],
    __clk_get_hw: [HW, CLK],
    __clk_get_enable_count: [UINT, CLK],
    __clk_is_enabled: [BOOL, CLK],
    __clk_lookup: [CLK, TEXT],
    __clk_hw_set_clk: [VOID, CHANGED_HW, ANY_HW],
  }),
  clk_hw_get_rate_range,
  clk_disable_unused: native('sweep_unused_clocks', INT),
};
