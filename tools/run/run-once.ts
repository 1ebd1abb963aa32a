import { InputError } from '../../framework/input/input-error.ts';
import { EXIT } from '../io/exit-code.ts';
import { writeErr, writeOut } from '../io/streams.ts';
import { stdoutCarriesData } from '../results/reports/destinations.ts';
import { removeOldReports } from './coverage/report-files.ts';
import type { Engine, InputListener, LoadedTests } from './engine.ts';
import { withReports } from './live-reports.ts';
import type { RunRequest } from './request.ts';
import { formatListing } from './selection/listing.ts';
import { type Found, sortTargets } from './suite-files.ts';

async function runLoaded(tests: LoadedTests, request: RunRequest, signal: AbortSignal): Promise<number> {
  const { selection, listing, reports } = request;
  if (listing) {
    writeOut(formatListing(await tests.list(selection), listing));
    return EXIT.ok;
  }
  const run = (): Promise<number> => withReports(reports, signal, (reporting) => tests.run(selection, reporting));
  if (!request.tests.coverage) return run();
  const measure = tests.coverage?.bind(tests);
  if (!measure) throw new InputError('coverage cannot be measured for these tests');
  const { withCoverage } = await import('./coverage/with-coverage.ts');
  const print = stdoutCarriesData(reports) ? writeErr : writeOut;
  return withCoverage(request.tests.coverage, { signal, shard: selection.shard, run, measure, print });
}

export async function runOnce(
  engine: Engine,
  request: RunRequest,
  signal: AbortSignal,
  inputs?: InputListener,
): Promise<number> {
  if (request.tests.coverage) removeOldReports(request.tests.coverage.folder);
  const found: Found = { files: [], folders: [] };
  const globs = sortTargets(request.targets, found, engine.fileRules);
  for (const { path } of found.files) inputs?.file(path);
  for (const path of found.folders) inputs?.folder(path);
  const selection = globs.length > 0 ? { ...request.selection, globs } : request.selection;
  const tests = await engine.load(request.tests, { found, inputs, signal });
  try {
    return signal.aborted ? EXIT.interrupted : await runLoaded(tests, { ...request, selection }, signal);
  } finally {
    await tests.close?.();
  }
}
