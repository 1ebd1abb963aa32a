import { availableParallelism } from 'node:os';
import { wantsCoverage } from '../cli/flags/coverage-options.ts';
import { EXIT } from '../io/exit-code.ts';
import { writeErr, writeOut } from '../io/streams.ts';
import { stdoutCarriesData } from '../results/reports/destinations.ts';
import { withReports } from './live-reports.ts';
import type { RunOptions } from './request.ts';
import { formatListing, type ListingKind } from './selection/listing.ts';
import type { Limits } from './worker/attempt.ts';
import type { BootRequest } from './worker/protocol.ts';
import { listTests, runTests } from './worker/supervisor.ts';

export function listingKind(options: RunOptions): ListingKind | undefined {
  if (options.list_tests_attr) return 'attributes';
  if (options.list_tests) return 'tests';
  return options.list_suites ? 'suites' : undefined;
}

export const jobsOf = (options: RunOptions): number => options.jobs ?? availableParallelism();

function runOnModel(options: RunOptions, request: BootRequest, given: Limits): Promise<number> {
  return withReports(options, given.signal, async ({ emit, note, signal }) => {
    const limits = { ...given, signal };
    const announce = (index: number, count: number): void => note(`Starting KUnit Kernel (${index}/${count})...`);
    const unit = options.run_isolated;
    if (unit === 'suite' || unit === 'test') {
      const { runIsolated } = await import('./worker/isolated.ts');
      await runIsolated(request, limits, { unit, jobs: jobsOf(options), announce }, emit);
    } else {
      await runTests(request, limits, (event) => {
        if (event.type === 'plan') announce(1, 1);
        emit(event);
      });
    }
  });
}

export async function runOnce(options: RunOptions, request: BootRequest, signal: AbortSignal): Promise<number> {
  const limits = { timeoutSeconds: options.timeout, signal };
  const kind = listingKind(options);
  if (kind) {
    writeOut(formatListing(await listTests(request, limits), kind));
    return EXIT.ok;
  }
  if (!wantsCoverage(options)) return runOnModel(options, request, limits);
  const { withCoverage } = await import('./coverage/with-coverage.ts');
  return withCoverage({
    options,
    request,
    signal,
    run: (measured, coverageFolder) => runOnModel(options, measured, { ...limits, coverageFolder }),
    print: stdoutCarriesData(options) ? writeErr : writeOut,
  });
}
