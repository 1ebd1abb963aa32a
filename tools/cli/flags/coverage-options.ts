import { join } from 'node:path';
import type { InferredOptionTypes } from 'yargs';
import type { CoverageGate, CoverageRequest } from '../../run/coverage/request.ts';
import { lastOf, percentage } from './option-values.ts';

const group = 'Coverage (each of these turns it on):';

const text = { type: 'string', requiresArg: true, group } as const;
const limit = (flag: string, what: string) =>
  ({ ...text, coerce: percentage(flag), describe: `Exit 1 below this percentage of ${what}` }) as const;

export const COVERAGE_GATE_FLAGS = {
  coverage_dir: { ...text, coerce: lastOf, describe: 'Where the reports go [default: BUILD_DIR/coverage]' },
  coverage_min: limit('coverage_min', 'lines'),
  coverage_min_branches: limit('coverage_min_branches', 'branches'),
  coverage_min_functions: limit('coverage_min_functions', 'functions'),
  coverage_min_per_file: limit('coverage_min_per_file', 'lines in any one file'),
  coverage_baseline: { ...text, coerce: lastOf, describe: 'Exit 1 below the figures stored in this file' },
  coverage_update_baseline: {
    type: 'boolean',
    group,
    implies: 'coverage_baseline',
    describe: "Store this run's figures there, if it passes",
  },
} as const;

export const COVERAGE_FLAGS = {
  coverage: { type: 'boolean', group, describe: 'Measure the code under test; write text, lcov, Cobertura and HTML' },
  coverage_include: {
    ...text,
    array: true,
    describe:
      "A file, folder or glob to measure, such as src or framework/clk. Repeatable [default: your project's code]",
  },
  coverage_exclude: { ...text, array: true, describe: 'A file, folder or glob to leave out. Repeatable' },
  ...COVERAGE_GATE_FLAGS,
} as const;

export type CoverageOptions = InferredOptionTypes<typeof COVERAGE_FLAGS>;

export function coverageGateOf(
  options: InferredOptionTypes<typeof COVERAGE_GATE_FLAGS>,
  buildDir: string,
): CoverageGate {
  const { coverage_baseline: file, coverage_update_baseline: update = false } = options;
  return {
    folder: options.coverage_dir ?? join(buildDir, 'coverage'),
    minimums: {
      lines: options.coverage_min,
      branches: options.coverage_min_branches,
      functions: options.coverage_min_functions,
      perFile: options.coverage_min_per_file,
    },
    baseline: file === undefined ? undefined : { file, update },
  };
}

/** Undefined when no coverage is wanted. */
export function coverageRequestOf(options: CoverageOptions, buildDir: string): CoverageRequest | undefined {
  const isImplied = Object.entries(options).some(
    ([flag, value]) => flag.startsWith('coverage_') && value !== undefined,
  );
  if (!(options.coverage ?? isImplied)) return undefined;
  const { coverage_include: include = [], coverage_exclude: exclude = [] } = options;
  return { include, exclude, ...coverageGateOf(options, buildDir) };
}
