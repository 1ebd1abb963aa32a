export * from './contracts.ts';
export * from './debug/debugfs.ts';
export * from './debug/fault-injection.ts';
export { traceClocks } from './debug/trace.ts';
export type { ClkTraceEvent, ClkTracePoint, ConsumerId, Party, RefusalReason } from './debug/trace-events.ts';
export * from './flags.ts';
export * from './gating/bulk.ts';
export * from './gating/consumer-gating.ts';
export * from './gating/context.ts';
export * from './gating/critical.ts';
export * from './gating/pm-clocks.ts';
export * from './gating/unused.ts';
export * from './lookup/assigned-clocks.ts';
export * from './lookup/clkdev.ts';
export type { ClkLookup } from './lookup/clkdev-table.ts';
export * from './lookup/devm-get.ts';
export { of_fixed_clk_setup, of_fixed_factor_clk_setup } from './lookup/fixed-clock-drivers.ts';
export * from './lookup/get.ts';
export * from './lookup/of-consumers.ts';
export * from './lookup/of-init.ts';
export * from './lookup/of-providers.ts';
export * from './parents/parent-queries.ts';
export { clk_hw_reparent, clk_hw_set_parent, clk_set_parent } from './parents/parents.ts';
export {
  ABORT_RATE_CHANGE,
  type ClkNotifierBlock,
  clk_notifier_register,
  clk_notifier_unregister,
  POST_RATE_CHANGE,
  PRE_RATE_CHANGE,
} from './rates/notifiers.ts';
export {
  __clk_mux_determine_rate,
  __clk_mux_determine_rate_closest,
  clk_hw_determine_rate_no_reparent,
  clk_mux_determine_rate_flags,
} from './rates/parent-choice.ts';
export { clk_rate_exclusive_get, clk_rate_exclusive_put } from './rates/protection.ts';
export {
  clk_drop_range,
  clk_hw_get_rate_range,
  clk_hw_set_rate_range,
  clk_set_max_rate,
  clk_set_min_rate,
  clk_set_rate_range,
} from './rates/ranges.ts';
export { clk_get_accuracy, clk_get_rate, clk_round_rate, clk_set_rate, clk_set_rate_exclusive } from './rates/rates.ts';
export {
  __clk_determine_rate,
  clk_determine_rate_noop,
  clk_hw_forward_rate_request,
  clk_hw_init_rate_request,
  clk_hw_round_rate,
} from './rates/requests.ts';
export * from './registration/devres.ts';
export * from './registration/init-data.ts';
export * from './registration/registration.ts';
export { clk_hw_unregister, clk_unregister } from './registration/unregistration.ts';
export * from './tree/accessors.ts';
export { clk_hw_get_clk, clk_hw_get_clk as __clk_hw_get_clk, clk_is_match, clk_put } from './tree/handles.ts';
export * from './tree/snapshot.ts';
export * from './types/index.ts';
export { clk_get_scaled_duty_cycle, clk_set_duty_cycle } from './waveform/duty-cycle.ts';
export { clk_get_phase, clk_set_phase } from './waveform/phase.ts';
export * from './waveform/spread-spectrum.ts';
