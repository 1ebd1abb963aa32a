/** The calls on a handle, and the ways to get one. */
import type { ClkNotifierData } from '../../../../framework/clk/contracts.ts';
import type { ClkNotifierBlock } from '../../../../framework/clk/rates/notifiers.ts';
import { CLK, HW } from '../types/clocks.ts';
import { DEVICE } from '../types/drivers.ts';
import { type Answer, alike, callback, native, natives } from '../types/functions.ts';
import { NODE, SPECIFIER } from '../types/nodes.ts';
import type { ObjectType } from '../types/objects.ts';
import { BOOL, INT, int, LONG, TEXT, UINT, ULONG, ulong, unsigned, VOID } from '../types/scalars.ts';
import { copied, Struct, shared } from '../types/struct.ts';
import type { Type } from '../types/type.ts';

export const RATE = ulong('rate');

const CHANGE = copied(
  new Struct<ClkNotifierData>('struct clk_notifier_data', { clk: CLK, old_rate: ULONG, new_rate: ULONG }),
);

/** A block's callback is handed the block. */
const OWN_BLOCK: Type = { ...TEXT, fromC: (session, word) => NOTIFIER.fromC(session, word) };

const NOTIFIER: ObjectType<ClkNotifierBlock> = shared(
  new Struct('struct notifier_block', {
    notifier_call: callback(INT, OWN_BLOCK, UINT, CHANGE),
    priority: int('priority'),
  }),
);

const clk_hw_get_clk = native('clk_hw_get_clk', CLK, HW, TEXT);
const clk_next_parent = native('clk_next_parent', CLK, CLK, CLK);

export const CONSUMER_CALLS: Record<string, Answer> = {
  ...alike(
    'clk_prepare clk_enable clk_prepare_enable clk_enable_critical clk_rate_exclusive_get clk_drop_range clk_get_phase',
    INT,
    CLK,
  ),
  ...alike(
    'clk_unprepare clk_disable clk_disable_unprepare clk_disable_critical clk_rate_exclusive_put clk_put',
    VOID,
    CLK,
  ),
  ...alike('clk_set_rate clk_set_rate_exclusive clk_set_min_rate clk_set_max_rate', INT, CLK, RATE),
  ...alike('clk_has_parent clk_is_match', BOOL, CLK, CLK),
  ...alike('clk_notifier_register clk_notifier_unregister', INT, CLK, NOTIFIER),
  ...alike(
    `clk_get clk_get_optional devm_clk_get devm_clk_get_prepared devm_clk_get_enabled devm_clk_get_optional
     devm_clk_get_optional_prepared devm_clk_get_optional_enabled`,
    CLK,
    DEVICE,
    TEXT,
  ),
  ...natives({
    clk_get_rate: [ULONG, CLK],
    clk_round_rate: [LONG, CLK, RATE],
    clk_get_accuracy: [LONG, CLK],
    clk_set_rate_range: [INT, CLK, ulong('min'), ulong('max')],
    clk_set_parent: [INT, CLK, CLK],
    clk_get_parent: [CLK, CLK],
    clk_set_phase: [INT, CLK, int('degrees')],
    clk_set_duty_cycle: [INT, CLK, unsigned('num'), unsigned('den')],
    clk_get_scaled_duty_cycle: [INT, CLK, unsigned('scale')],
    clk_is_enabled_when_prepared: [BOOL, CLK],
    clk_save_context: [INT],
    clk_restore_context: [VOID],
    clk_get_sys: [CLK, TEXT, TEXT],
    of_clk_get: [CLK, NODE, int('index')],
    of_clk_get_by_name: [CLK, NODE, TEXT],
    of_clk_get_from_provider: [CLK, SPECIFIER],
    devm_get_clk_from_child: [CLK, DEVICE, NODE, TEXT],
    devm_clk_get_optional_enabled_with_rate: [CLK, DEVICE, TEXT, RATE],
    devm_clk_hw_get_clk: [CLK, DEVICE, HW, TEXT],
    devm_clk_put: [VOID, DEVICE, CLK],
    devm_clk_rate_exclusive_get: [INT, DEVICE, CLK],
    devm_clk_notifier_register: [INT, DEVICE, CLK, NOTIFIER],
    pm_clk_add: [INT, DEVICE, TEXT],
    pm_clk_add_clk: [INT, DEVICE, CLK],
    pm_clk_remove_clk: [VOID, DEVICE, CLK],
    pm_clk_no_clocks: [BOOL, DEVICE],
    pm_clk_destroy: [VOID, DEVICE],
  }),
  ...alike('pm_clk_create devm_pm_clk_create pm_clk_suspend pm_clk_resume', INT, DEVICE),
  clk_next_parent,
  *for_each_clk_parent(session, clk: unknown) {
    for (let parent = clk_next_parent(session, clk, null); parent; parent = clk_next_parent(session, clk, parent))
      yield parent;
  },
  clk_hw_get_clk,
  __clk_hw_get_clk: clk_hw_get_clk,
};
