/** What the package's own suites say of real kernels, on which they run with `--ts`. */
import { currentKernel } from '../framework/kernel/state.ts';
import { type Kunit, kunit_skip } from '../kunit/index.ts';

/** The model has these, and some releases have not. A case that uses one is skipped there; any other gap is an error. */
export const NOT_IN_EVERY_RELEASE: readonly string[] = [
  // Proposals, which are in no release.
  'clk_disable_critical()',
  'clk_enable_critical()',
  'clk_next_parent()',
  'clk_ops.get_parent_hw',
  // Added since 6.12.
  '__clk_hw_register_fixed_factor()',
  'clk_determine_rate_noop()',
  'clk_hw_get_dev()',
  'clk_hw_get_of_node()',
  'clk_hw_register_fixed_factor_index()',
  'clk_hw_register_fixed_factor_pdata()',
  'clk_hw_set_spread_spectrum()',
  'clk_ops.set_spread_spectrum',
  'devm_clk_bulk_get_all_enabled()',
  'devm_clk_bulk_get_enable()',
  'devm_clk_bulk_get_optional_enable()',
  'devm_clk_hw_register_divider_parent_data()',
  'devm_clk_hw_register_gate_parent_hw()',
  // Removed since.
  'clk_divider_ops.round_rate',
  'clk_hw_rate_is_protected()',
  'clk_ops.round_rate',
  'devm_clk_bulk_get_all_enable()',
  'divider_ro_round_rate()',
  'divider_ro_round_rate_parent()',
  'divider_round_rate()',
  'divider_round_rate_parent()',
];

/** For a case that is about the model itself. `what` is the thing that only the model has. */
export function needsModel(test: Kunit, what: string): void {
  if (currentKernel().real) kunit_skip(test, 'only the model has %s', what);
}

const isBefore = (release: string, other: string): boolean => release.localeCompare(other, 'en', { numeric: true }) < 0;

/** For behaviour that the model has taken from a later release than 6.12. */
export function needsRelease(test: Kunit, first: string, what: string): void {
  const { real } = currentKernel();
  if (real && isBefore(real.release, first))
    kunit_skip(test, 'Linux %s has no %s, which came in %s', real.release, what, first);
}

/** For a case that holds Linux to what it does in 6.12.121. `change` goes on from "Linux 6.18.2". */
export function skipSince(test: Kunit, first: string, change: string, until?: string): void {
  const { real } = currentKernel();
  if (real && !isBefore(real.release, first) && (!until || isBefore(real.release, until)))
    kunit_skip(test, 'Linux %s %s', real.release, change);
}
