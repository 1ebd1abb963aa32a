/** A file of suites, and the Kconfig symbol that turns it on: what a Makefile says in the kernel. */
export interface BuiltInModule {
  readonly symbol: string;
  /** The `module` attribute of its suites. */
  readonly module: string;
  /** The folder that it tests, for coverage. By default that is the clock framework. */
  readonly subject?: string;
  load(): Promise<object>;
}

export const BUILT_IN_MODULES: readonly BuiltInModule[] = [
  { symbol: 'KUNIT_TEST', module: 'kunit_test', subject: 'framework', load: () => import('./harness/index.ts') },
  {
    symbol: 'KUNIT_EXAMPLE_TEST',
    module: 'kunit_example_test',
    subject: 'framework',
    load: () => import('./example.ts'),
  },
  { symbol: 'CLK_KUNIT_TEST', module: 'clk_test', load: () => import('./upstream/clk/index.ts') },
  {
    symbol: 'CLK_FIXED_RATE_KUNIT_TEST',
    module: 'clk_fixed_rate_test',
    load: () => import('./upstream/fixed-rate.ts'),
  },
  { symbol: 'CLK_GATE_KUNIT_TEST', module: 'clk_gate_test', load: () => import('./upstream/gate.ts') },
  {
    symbol: 'CLK_FD_KUNIT_TEST',
    module: 'clk_fractional_divider_test',
    load: () => import('./upstream/fractional-divider.ts'),
  },
  { symbol: 'CLK_DIVIDER_KUNIT_TEST', module: 'clk_divider_test', load: () => import('./upstream/divider/index.ts') },
  { symbol: 'CLK_TYPES_KUNIT_TEST', module: 'clk_types_test', load: () => import('./clk-types/index.ts') },
  { symbol: 'CLK_CORE_KUNIT_TEST', module: 'clk_core_test', load: () => import('./clk-core/index.ts') },
  { symbol: 'CLK_OF_KUNIT_TEST', module: 'clk_of_test', load: () => import('./clk-devicetree/index.ts') },
  { symbol: 'CLK_HELPERS_KUNIT_TEST', module: 'clk_helpers_test', load: () => import('./managed-helpers/index.ts') },
  { symbol: 'CLK_PROPOSALS_KUNIT_TEST', module: 'clk_proposals_test', load: () => import('./proposals/index.ts') },
  {
    symbol: 'CLK_REGRESSIONS_KUNIT_TEST',
    module: 'clk_regressions_test',
    load: () => import('./regressions/index.ts'),
  },
  { symbol: 'CLK_FAULTS_KUNIT_TEST', module: 'clk_faults_test', load: () => import('./known-faults/index.ts') },
  {
    symbol: 'CLK_DRIVERS_KUNIT_TEST',
    module: 'clk_drivers_test',
    subject: 'framework/drivers',
    load: () => import('./chips/index.ts'),
  },
];
