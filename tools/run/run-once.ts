import { InputError } from '../../framework/input/input-error.ts';
import type { ShardEvent } from '../../kunit/events.ts';
import { EXIT } from '../io/exit-code.ts';
import { tell, writeErr, writeOut } from '../io/streams.ts';
import { stdoutCarriesData } from '../results/reports/destinations.ts';
import { openReports, type Reports } from '../results/reports/index.ts';
import { removeOldReports } from './coverage/report-files.ts';
import type { Engine, InputListener, LoadedTests } from './engine.ts';
import { reportLive } from './live-reports.ts';
import type { RunRequest } from './request.ts';
import { formatListing, type ListingKind } from './selection/listing.ts';
import { EVERY_TEST, type ListedSuite, type Selection, type Shard, select } from './selection/select.ts';
import { type Found, nothingFound, sortTargets } from './suite-files.ts';

/** One run, once its tests are loaded. */
interface Loaded {
  readonly engine: Engine;
  readonly tests: LoadedTests;
  readonly selection: Selection;
  readonly found: Found;
  readonly signal: AbortSignal;
  /** Every test, chosen or not. On the model that costs one more load, so a plain run never asks. */
  everything(): Promise<readonly ListedSuite[]>;
}

async function shardEvent({ engine, selection, everything }: Loaded, shard: Shard): Promise<ShardEvent> {
  const whole = select(await everything(), { ...selection, shard: undefined });
  // Each machine of a matrix may keep its tree somewhere else.
  const identity = [{ ...engine.describe(), tree: undefined }, formatListing(whole, 'tests')];
  const digest = (await import('node:crypto')).createHash('sha256').update(JSON.stringify(identity)).digest('hex');
  return { type: 'shard', ...shard, run: digest.slice(0, 12) };
}

async function whyEmpty({ tests, selection, found, signal, everything }: Loaded): Promise<string[]> {
  if (signal.aborted) return ['It was interrupted before the first test.'];
  const { explainEmpty } = await import('./selection/explain-empty.ts');
  return explainEmpty(await everything(), selection, found, tests.scope);
}

async function list(loaded: Loaded, kind: ListingKind): Promise<number> {
  const suites = await loaded.tests.list(loaded.selection);
  writeOut(formatListing(suites, kind));
  if (suites.length === 0) tell(['there is nothing to list.', ...(await whyEmpty(loaded))].join('\n'));
  return EXIT.ok;
}

async function runAndReport(loaded: Loaded, request: RunRequest, reports: Reports): Promise<number> {
  const { tests, selection, signal } = loaded;
  const started = performance.now();
  reports.isNarrowed = selection.globs.length + selection.filters.length > 0;
  if (selection.shard) reports.accept(await shardEvent(loaded, selection.shard));
  const echo = request.reports.rawOutput === 'all' ? (line: string) => reports.echo(line) : undefined;
  await reportLive(reports, signal, (reporting) => tests.run(selection, { ...reporting, echo }));
  if (selection.globs.length > 1 && !reports.isEmpty && !signal.aborted) {
    const { idleGlobs } = await import('./selection/explain-empty.ts');
    for (const line of idleGlobs(await loaded.everything(), selection.globs)) tell(line);
  }
  const verdict = reports.finish(reports.isEmpty ? await whyEmpty(loaded) : []);
  if (reports.isAllSkipped) tell('nothing was judged: each test was skipped, or is empty');
  reports.note(`Elapsed time: ${((performance.now() - started) / 1000).toFixed(3)}s`);
  return verdict;
}

async function runAndMeasure(loaded: Loaded, request: RunRequest, reports: Reports): Promise<number> {
  const { tests, signal } = loaded;
  const run = (): Promise<number> => runAndReport(loaded, request, reports);
  if (!request.tests.coverage) return run();
  const measure = tests.coverage?.bind(tests);
  if (!measure) throw new InputError('coverage cannot be measured for these tests');
  const { withCoverage } = await import('./coverage/with-coverage.ts');
  const print = stdoutCarriesData(request.reports) ? writeErr : writeOut;
  return withCoverage(request.tests.coverage, { signal, shard: loaded.selection.shard, run, measure, print });
}

export async function runOnce(
  engine: Engine,
  request: RunRequest,
  signal: AbortSignal,
  inputs?: InputListener,
): Promise<number> {
  async function withTests(use: (loaded: Loaded) => Promise<number>): Promise<number> {
    const found = nothingFound();
    const named = await sortTargets(request.targets, found, engine.fileRules);
    for (const { path } of found.files) inputs?.file(path);
    for (const path of found.folders) inputs?.folder(path);
    const globs = named.length > 0 ? named : request.selection.globs;
    const tests = await engine.load(request.tests, { found, globs, inputs, signal });
    let listed: Promise<readonly ListedSuite[]> | undefined;
    const everything: Loaded['everything'] = () => (listed ??= tests.list(EVERY_TEST, 'quietly'));
    try {
      if (signal.aborted) return EXIT.interrupted;
      return await use({ engine, tests, selection: { ...request.selection, globs }, found, signal, everything });
    } finally {
      await tests.close?.();
    }
  }

  const { listing, targets } = request;
  if (listing) return withTests((loaded) => list(loaded, listing));
  if (request.tests.coverage) removeOldReports(request.tests.coverage.folder);
  // Before anything can fail or take long, since this is what withdraws the last run's reports.
  const reports = await openReports(request.reports, { engine: engine.describe(), targets });
  let why = 'it was interrupted.';
  try {
    const verdict = await withTests((loaded) => runAndMeasure(loaded, request, reports));
    const caveat = engine.caveat?.([...request.tests.config.kunitconfigs, ...targets]);
    if (caveat) tell(caveat);
    return verdict;
  } catch (error) {
    why = (error instanceof Error && error.message) || why;
    throw error;
  } finally {
    reports.abandon(why);
  }
}
