import { displayPath } from '../../../kunit/source/original.ts';
import type { Baseline } from './baseline.ts';
import { type Coverage, type Figures, METRICS, type Metric } from './c8-reports.ts';
import type { CoverageRequest } from './request.ts';

export type { Coverage };

const WEAKEST_SHOWN = 5;
const LIMIT_FLAGS = {
  lines: 'coverage_min',
  branches: 'coverage_min_branches',
  functions: 'coverage_min_functions',
} as const;

/** Rounded down to two places, so that a figure which is shown as meeting a limit does meet it. */
export function percent(figures: Figures, metric: Metric): number {
  const { covered, total } = figures[metric];
  return total === 0 ? 100 : Math.floor((covered * 10_000) / total) / 100;
}

function filesBelow({ files }: Coverage, metric: Metric, limit: number): string[] {
  return [...files]
    .filter(([, figures]) => percent(figures, metric) < limit)
    .sort(([, a], [, b]) => percent(a, metric) - percent(b, metric))
    .map(
      ([file, figures]) =>
        `${displayPath(file)}: ${percent(figures, metric)}% (${figures[metric].covered} of ${figures[metric].total})`,
    );
}

/** One message for each limit that is not met. */
export function shortfalls(coverage: Coverage, request: CoverageRequest, baseline: Baseline | undefined): string[] {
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
  const perFile = request.minimums.perFile ?? 0;
  const weak = filesBelow(coverage, 'lines', perFile);
  if (weak.length === 0) return totals;
  return [...totals, [`coverage of lines is below the ${perFile}% of --coverage_min_per_file in:`, ...weak].join('\n')];
}
