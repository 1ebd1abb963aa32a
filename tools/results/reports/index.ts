import type { EngineInfo } from '../../../kunit/events.ts';
import type { StatsLevel } from '../../../kunit/ktap/stats.ts';
import { KtapWriter } from '../../../kunit/ktap/writer.ts';
import { wantsColour } from '../../io/streams.ts';
import type { Reading } from './baseline.ts';
import { ConsoleReport, type Detail } from './console.ts';
import { checkDestinations, isStandardOutput, stdoutCarriesData } from './destinations.ts';
import { toJson } from './json.ts';
import { writeJunit } from './junit.ts';
import type { KnownFailuresRequest } from './known-failures.ts';
import { logIn, reportFiles, UNFINISHED, writeNoResult } from './no-result.ts';
import { fileOutput, type Output, optionalFileOutput, standardError, standardOutput } from './output.ts';
import type { Report, Totals } from './report.ts';
import { Reports } from './reports.ts';
import { ResultTree } from './result-tree.ts';
import { loadPalette, Terminal } from './terminal.ts';

export type { Reports };

export interface ReportRequest {
  /** How much the console shows. By default everything, unless standard output carries data. */
  readonly detail?: Detail;
  /** Print KTAP in place of the console's report; `all` keeps the rest of a parsed log too. */
  readonly rawOutput?: 'kunit' | 'all';
  /** Each of these three is a file, or `stdout`. */
  readonly json?: string;
  readonly junit?: string;
  readonly ktap?: string;
  /** Only the attributes that the strictest readers allow. */
  readonly strictJunit?: boolean;
  readonly github: boolean;
  /** The log of an earlier run, to compare with. */
  readonly baseline?: string;
  readonly knownFailures?: KnownFailuresRequest;
  /** Of a live run, whose KTAP also goes to `test.log` there. */
  readonly buildDir?: string;
  readonly stats?: StatsLevel;
}

export interface ReportContext {
  /** Of a live run. */
  readonly engine?: EngineInfo;
  /** What a live run was asked to read, which no report may replace. */
  readonly targets?: readonly string[];
  /** The logs that the events come from. Their reader then serves `--raw_output`, through `echo`. */
  readonly logs?: readonly string[];
  /** How those logs are read, and so the baseline too. */
  readonly reading?: Reading;
  /** The command prints its own report for people. */
  readonly hasOwnText?: boolean;
}

type Rendering = (tree: ResultTree, totals: Totals) => void;

/** The reports that need the whole run, which share one copy of it. */
function wholeRunReport(renderings: readonly Rendering[]): Report {
  const tree = new ResultTree();
  return {
    accept: (event) => tree.accept(event),
    finish(totals) {
      for (const render of renderings) render(tree, totals);
    },
  };
}

/**
 * Opens every report that is asked for, so that one which cannot be written fails before the run.
 * Until the run ends, each file says that it has no result.
 */
export async function openReports(request: ReportRequest, context: ReportContext = {}): Promise<Reports> {
  const { buildDir, stats = 1 } = request;
  const { logs, engine, targets = [] } = context;
  checkDestinations(request, logs ?? targets, logs ? 'a log' : 'a file');
  const [stdout, stderr] = [standardOutput(), standardError()];
  const files: Output[] = [];
  const open = (target: string): Output => {
    if (isStandardOutput(target)) return stdout;
    const file = fileOutput(target);
    files.push(file);
    return file;
  };

  const carriesData = stdoutCarriesData(request);
  const forPeople = carriesData ? stderr : stdout;
  const terminal = new Terminal(forPeople, await loadPalette(!carriesData && wantsColour()));
  const detail = request.detail ?? (carriesData ? 'summary' : 'all');

  const known = request.knownFailures && new (await import('./known-failures.ts')).KnownFailures(request.knownFailures);
  const renderings: Rendering[] = [];
  if (request.baseline !== undefined) {
    const baseline = await (await import('./baseline.ts')).Baseline.read(request.baseline, context.reading);
    renderings.push((tree) => baseline.printChanges(tree, terminal));
  }
  if (request.json) {
    const output = open(request.json);
    renderings.push((tree, totals) => output.write(toJson(tree, totals, buildDir)));
  }
  if (request.junit) {
    const output = open(request.junit);
    renderings.push((tree) => writeJunit(tree, (text) => output.write(text), request.strictJunit));
  }

  const others: Report[] = renderings.length > 0 ? [wholeRunReport(renderings)] : [];
  if (request.github) {
    others.push(new (await import('./github.ts')).GithubReport(forPeople));
  }
  if (!context.hasOwnText) others.push(new ConsoleReport(terminal, detail, stats));

  const ktapOutputs = [...(request.rawOutput && !logs ? [stdout] : []), ...(request.ktap ? [open(request.ktap)] : [])];
  const optional = buildDir === undefined ? undefined : optionalFileOutput(logIn(buildDir));
  if (optional) ktapOutputs.push(optional);
  const writeKtap = (text: string): void => {
    for (const output of ktapOutputs) output.write(text);
  };
  const ktap = ktapOutputs.length > 0 ? [new KtapWriter(writeKtap, stats)] : [];

  const withdraw = (why: string): void => writeNoResult(reportFiles(request), why, engine);
  withdraw(UNFINISHED);
  const reports = new Reports({ ktap, others, known }, terminal, { stdout, stderr, files, optional, withdraw });
  if (engine) reports.accept({ type: 'engine', engine });
  return reports;
}
