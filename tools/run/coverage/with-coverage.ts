import { existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { type CoverageOptions, coverageFolderOf } from '../../cli/flags/coverage-options.ts';
import { EXIT } from '../../io/exit-code.ts';
import { packageRoot } from '../../io/package-root.ts';
import { printable } from '../../io/printable.ts';
import { tell } from '../../io/streams.ts';
import { fileError } from '../../io/system-error.ts';
import type { BootRequest } from '../worker/protocol.ts';
import { type Baseline, readBaseline, writeBaseline } from './baseline.ts';
import { type Coverage, METRICS, writeCoverageReports } from './c8-reports.ts';
import { percent, shortfalls } from './gate.ts';
import { measuredFiles } from './measured-files.ts';
import { prepareForC8, writeToDisk } from './raw-coverage.ts';

export interface CoverageRun {
  readonly options: CoverageOptions & { readonly build_dir: string };
  readonly request: BootRequest;
  readonly signal: AbortSignal;
  /** Runs the tests with V8 writing into `rawFolder`, and returns their exit code. */
  run(request: BootRequest, rawFolder: string): Promise<number>;
  print(text: string): void;
}

function makeScratch(): string {
  try {
    return realpathSync(mkdtempSync(join(tmpdir(), 'kunit-coverage-')));
  } catch (error) {
    throw fileError(error, 'write in', tmpdir());
  }
}

function storedBaseline({
  coverage_baseline: file,
  coverage_update_baseline: update,
}: CoverageOptions): Baseline | undefined {
  return file === undefined || (update && !existsSync(file)) ? undefined : readBaseline(file);
}

function summarize(coverage: Coverage, folder: string): string {
  const figures = METRICS.map((metric) => `${percent(coverage.total, metric)}% of ${metric}`).join(', ');
  const lines = [...coverage.table.trimEnd().split('\n'), `Coverage: ${figures}. Reports are in ${folder}`];
  return lines.map((line) => `${printable(line)}\n`).join('');
}

/** Runs the tests under V8's coverage, writes the reports and applies the limits. Returns the exit code. */
export async function withCoverage({ options, request, signal, run, print }: CoverageRun): Promise<number> {
  const folder = coverageFolderOf(options);
  const include = options.coverage_include ?? [join(packageRoot(), 'framework')];
  const files = await measuredFiles(include, options.coverage_exclude ?? [], [folder, join(folder, 'html')]);
  const baseline = storedBaseline(options);
  const scratch = makeScratch();
  const [raw, data, reports] = [join(scratch, 'raw'), join(scratch, 'data'), join(scratch, 'reports')];
  try {
    mkdirSync(raw);
    const sources = request.sources.map((source) =>
      source.kind === 'compiled' ? writeToDisk(source, scratch) : source,
    );
    const verdict = await run({ ...request, sources }, raw);
    if (signal.aborted) return verdict;

    prepareForC8(raw, data, files);
    const coverage = await writeCoverageReports(data, files, reports, folder);
    print(summarize(coverage, folder));
    const missed = shortfalls(coverage, options, baseline);
    for (const message of missed) tell(message);
    if (verdict !== EXIT.ok || missed.length > 0) return Math.max(verdict, EXIT.failed);
    if (options.coverage_update_baseline && options.coverage_baseline !== undefined) {
      const figures = METRICS.map((metric) => [metric, percent(coverage.total, metric)]);
      writeBaseline(options.coverage_baseline, Object.fromEntries(figures));
    }
    return EXIT.ok;
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
