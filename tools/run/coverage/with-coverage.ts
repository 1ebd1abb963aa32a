import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { EXIT } from '../../io/exit-code.ts';
import { printable } from '../../io/printable.ts';
import { tell } from '../../io/streams.ts';
import type { Shard } from '../selection/select.ts';
import { type Baseline, readBaseline, writeBaseline } from './baseline.ts';
import { coverageMapOf } from './coverage-map.ts';
import { writeDataFile } from './data-file.ts';
import { clockShares, patchedSources, unmeasuredIn } from './extent.ts';
import { METRICS, percent } from './figures.ts';
import { shortfalls } from './gate.ts';
import type { Measurement } from './measurement.ts';
import { DATA_FILE } from './report-files.ts';
import { writeCoverageReports } from './reports.ts';
import type { CoverageGate } from './request.ts';

export interface CoverageRun {
  readonly signal: AbortSignal;
  readonly shard: Shard | undefined;
  /** Runs the tests, and returns their exit code. */
  run(): Promise<number>;
  /** What the engine counted in that run. */
  measure(): Promise<Measurement>;
  print(text: string): void;
}

interface Judging {
  readonly baseline: Baseline | undefined;
  /** The tests' exit code. */
  readonly verdict: number;
  print(text: string): void;
}

export function storedBaseline({ baseline }: CoverageGate): Baseline | undefined {
  return !baseline || (baseline.update && !existsSync(baseline.file)) ? undefined : readBaseline(baseline.file);
}

/** Writes and prints the reports, and applies the limits. Returns the exit code. */
export async function reportAndGate(
  measurements: readonly Measurement[],
  gate: CoverageGate,
  { baseline, verdict, print }: Judging,
): Promise<number> {
  const patched = patchedSources(measurements);
  const coverage = writeCoverageReports(await coverageMapOf(measurements), patched, gate.folder);
  const figures = METRICS.map((metric) => [metric, percent(coverage.total, metric)] as const);
  const summary = figures.map(([metric, figure]) => `${figure}% of ${metric}`).join(', ');
  const lines = [
    ...coverage.table.trimEnd().split('\n'),
    ...clockShares(measurements),
    `Coverage: ${summary}. Reports are in ${gate.folder}`,
  ];
  print(lines.map((line) => `${printable(line)}\n`).join(''));

  const tool = [...new Set(measurements.map((measurement) => measurement.tool))].sort().join(' and ');
  const missed = shortfalls(coverage, gate, baseline, tool);
  for (const message of missed) tell(message);
  const unmeasured = unmeasuredIn(measurements);
  for (const pattern of unmeasured)
    tell(`--coverage_include "${pattern}" was not measured: no kernel of this run has any code from it`);
  const hasLimit = gate.baseline !== undefined || Object.values(gate.minimums).some((limit) => limit !== undefined);
  if (verdict !== EXIT.ok || missed.length > 0 || (hasLimit && unmeasured.length > 0))
    return Math.max(verdict, EXIT.failed);
  if (gate.baseline?.update)
    writeBaseline(gate.baseline.file, { ...Object.fromEntries(figures), counted_by: tool } as Baseline);
  return EXIT.ok;
}

/** Runs the tests, prints their coverage and applies the limits, for either engine. Returns the exit code. */
export async function withCoverage(
  gate: CoverageGate,
  { signal, shard, run, measure, print }: CoverageRun,
): Promise<number> {
  const baseline = storedBaseline(gate);
  const verdict = await run();
  if (signal.aborted) return verdict;
  const measurement = await measure();
  writeDataFile({ file: join(gate.folder, DATA_FILE), shard, measurement });
  return reportAndGate([measurement], gate, { baseline, verdict, print });
}
