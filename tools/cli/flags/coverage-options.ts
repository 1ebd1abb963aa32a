import { join } from 'node:path';
import type { InferredOptionTypes } from 'yargs';
import { lastOf, percentage } from './option-values.ts';

const group = 'Coverage (each of these turns it on):';

export function coverageFolderOf(options: CoverageOptions & { readonly build_dir: string }): string {
  return options.coverage_dir ?? join(options.build_dir, 'coverage');
}

export function wantsCoverage(options: CoverageOptions): boolean {
  return (
    options.coverage ??
    Object.entries(options).some(([flag, value]) => flag.startsWith('coverage_') && value !== undefined)
  );
}

const text = { type: 'string', requiresArg: true, group } as const;
const limit = (flag: string, what: string) =>
  ({ ...text, coerce: percentage(flag), describe: `Exit 1 below this percentage of ${what}` }) as const;

export const COVERAGE_FLAGS = {
  coverage: { type: 'boolean', group, describe: 'Measure the code under test; write text, lcov, Cobertura and HTML' },
  coverage_include: {
    ...text,
    array: true,
    describe: 'A file, folder or glob to measure, such as src or framework/clk. Repeatable [default: framework]',
  },
  coverage_exclude: { ...text, array: true, describe: 'A file, folder or glob to leave out. Repeatable' },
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

export type CoverageOptions = InferredOptionTypes<typeof COVERAGE_FLAGS>;
