// C has an unregister call for each type only to free its memory.
export {
  clk_hw_unregister as clk_hw_unregister_composite,
  clk_hw_unregister as clk_hw_unregister_divider,
  clk_hw_unregister as clk_hw_unregister_fixed_factor,
  clk_hw_unregister as clk_hw_unregister_fixed_rate,
  clk_hw_unregister as clk_hw_unregister_fractional_divider,
  clk_hw_unregister as clk_hw_unregister_gate,
  clk_hw_unregister as clk_hw_unregister_mux,
  clk_unregister as clk_unregister_composite,
  clk_unregister as clk_unregister_divider,
  clk_unregister as clk_unregister_fixed_factor,
  clk_unregister as clk_unregister_fixed_rate,
  clk_unregister as clk_unregister_gate,
  clk_unregister as clk_unregister_mux,
} from '../registration/unregistration.ts';
export * from './composite.ts';
export * from './divider.ts';
export * from './divider-flags.ts';
export * from './divider-rates.ts';
export { type ClkDivTable, clk_div_mask } from './divisors.ts';
export {
  __clk_hw_register_fixed_factor,
  CLK_FIXED_FACTOR,
  CLK_FIXED_FACTOR_FIXED_ACCURACY,
  CLK_FIXED_FACTOR_FW_NAME,
  CLK_FIXED_FACTOR_HW,
  CLK_FIXED_FACTOR_HWS,
  type ClkFixedFactor,
  clk_fixed_factor_ops,
  clk_hw_register_fixed_factor,
  clk_hw_register_fixed_factor_fwname,
  clk_hw_register_fixed_factor_index,
  clk_hw_register_fixed_factor_parent_hw,
  clk_hw_register_fixed_factor_pdata,
  clk_hw_register_fixed_factor_with_accuracy_fwname,
  clk_register_fixed_factor,
  devm_clk_hw_register_fixed_factor,
  devm_clk_hw_register_fixed_factor_fwname,
  devm_clk_hw_register_fixed_factor_index,
  devm_clk_hw_register_fixed_factor_parent_hw,
  devm_clk_hw_register_fixed_factor_with_accuracy_fwname,
  to_clk_fixed_factor,
} from './fixed-factor.ts';
export * from './fixed-rate.ts';
export * from './fractional-divider.ts';
export * from './gate.ts';
export * from './multiplier.ts';
export * from './mux.ts';
