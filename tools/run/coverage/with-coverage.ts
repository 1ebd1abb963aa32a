import { existsSync } from 'node:fs';
import { EXIT } from '../../io/exit-code.ts';
import { printable } from '../../io/printable.ts';
import { tell } from '../../io/streams.ts';
import { type Baseline, readBaseline, writeBaseline } from './baseline.ts';
import { type Coverage, METRICS } from './c8-reports.ts';
import { percent, shortfalls } from './gate.ts';
import type { CoverageRequest } from './request.ts';

export interface CoverageRun {
  readonly signal: AbortSignal;
  /** Runs the tests, and returns their exit code. */
  run(): Promise<number>;
  /** The engine's figures for that run. */
  measure(): Promise<Coverage>;
  print(text: string): void;
}

function storedBaseline({ baseline }: CoverageRequest): Baseline | undefined {
  return !baseline || (baseline.update && !existsSync(baseline.file)) ? undefined : readBaseline(baseline.file);
}

function summarize(coverage: Coverage, folder: string): string {
  const figures = METRICS.map((metric) => `${percent(coverage.total, metric)}% of ${metric}`).join(', ');
  const lines = [...coverage.table.trimEnd().split('\n'), `Coverage: ${figures}. Reports are in ${folder}`];
  return lines.map((line) => `${printable(line)}\n`).join('');
}

/** Runs the tests, prints their coverage and applies the limits, for either engine. Returns the exit code. */
export async function withCoverage(
  request: CoverageRequest,
  { signal, run, measure, print }: CoverageRun,
): Promise<number> {
  const baseline = storedBaseline(request);
  const verdict = await run();
  if (signal.aborted) return verdict;

  const coverage = await measure();
  print(summarize(coverage, request.folder));
  const missed = shortfalls(coverage, request, baseline);
  for (const message of missed) tell(message);
  if (verdict !== EXIT.ok || missed.length > 0) return Math.max(verdict, EXIT.failed);
  if (request.baseline?.update) {
    const figures = METRICS.map((metric) => [metric, percent(coverage.total, metric)]);
    writeBaseline(request.baseline.file, Object.fromEntries(figures));
  }
  return EXIT.ok;
}
