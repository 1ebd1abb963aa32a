import { displayPath } from '../../../kunit/source/original.ts';
import { type Baseline, otherCause } from './baseline.ts';
import { type Coverage, METRICS, type Metric, percent } from './figures.ts';
import type { CoverageGate } from './request.ts';

const WEAKEST_SHOWN = 5;
const LIMIT_FLAGS = {
  lines: 'coverage_min',
  branches: 'coverage_min_branches',
  functions: 'coverage_min_functions',
} as const;

function filesBelow({ files }: Coverage, metric: Metric, limit: number): string[] {
  return [...files]
    .filter(([, figures]) => percent(figures, metric) < limit)
    .sort(([, a], [, b]) => percent(a, metric) - percent(b, metric))
    .map(
      ([file, figures]) =>
        `${displayPath(file)}: ${percent(figures, metric)}% (${figures[metric].covered} of ${figures[metric].total})`,
    );
}

function baselineHint(
  { total }: Coverage,
  baseline: Baseline | undefined,
  file: string | undefined,
  tool: string,
): string[] {
  const cause =
    baseline && METRICS.some((metric) => percent(total, metric) < baseline[metric]) && otherCause(baseline, tool);
  return cause
    ? [`${file} ${cause}.\nIf the code has not changed, delete it and run with --coverage_update_baseline.`]
    : [];
}

/** One message for each limit that is not met. `tool` is what counted. */
export function shortfalls(
  coverage: Coverage,
  request: CoverageGate,
  baseline: Baseline | undefined,
  tool: string,
): string[] {
  const totals = METRICS.flatMap((metric) => {
    const reached = percent(coverage.total, metric);
    const limits = [
      { limit: request.minimums[metric], origin: `--${LIMIT_FLAGS[metric]}` },
      { limit: baseline?.[metric], origin: `the baseline ${request.baseline?.file}` },
    ];
    return limits
      .filter(({ limit = 0 }) => reached < limit)
      .map(({ limit, origin }) =>
        [
          `coverage of ${metric} is ${reached}%, below the ${limit}% of ${origin}. The weakest files:`,
          ...filesBelow(coverage, metric, 100).slice(0, WEAKEST_SHOWN),
        ].join('\n'),
      );
  });
  totals.push(...baselineHint(coverage, baseline, request.baseline?.file, tool));
  const perFile = request.minimums.perFile ?? 0;
  const weak = filesBelow(coverage, 'lines', perFile);
  if (weak.length === 0) return totals;
  return [...totals, [`coverage of lines is below the ${perFile}% of --coverage_min_per_file in:`, ...weak].join('\n')];
}
