import type { StatsLevel } from '../../../kunit/ktap/stats.ts';
import { KtapWriter } from '../../../kunit/ktap/writer.ts';
import { wantsColour } from '../../io/streams.ts';
import type { Reading } from './baseline.ts';
import { ConsoleReport } from './console.ts';
import { checkDestinations, isStandardOutput, stdoutCarriesData } from './destinations.ts';
import { fileOutput, type Output, optionalFileOutput, standardError, standardOutput } from './output.ts';
import type { Report, Totals } from './report.ts';
import { Reports } from './reports.ts';
import type { ResultTree } from './result-tree.ts';
import { loadPalette, Terminal } from './terminal.ts';

export type { Reports };

/** The flags of tools/cli/flags/report-options.ts. */
export interface ReportOptions {
  readonly summary?: boolean;
  readonly failed?: boolean;
  readonly raw_output?: 'kunit' | 'all' | 'full';
  readonly json?: string;
  readonly junit?: string;
  readonly ktap?: string;
  readonly github?: boolean;
  readonly baseline?: string;
}

export interface ReportContext {
  /** Of a live run. */
  readonly buildDir?: string;
  /** One more file for KTAP, which the run can do without. */
  readonly ktapLog?: string;
  readonly stats?: StatsLevel;
  /** The logs that the events come from. Their reader then serves `--raw_output`, through `echo`. */
  readonly logs?: readonly string[];
  /** How those logs are read, and so the baseline too. */
  readonly reading?: Reading;
}

type Rendering = (tree: ResultTree, totals: Totals) => void;

/** The reports that need the whole run, which share one copy of it. */
async function wholeRunReport(renderings: readonly Rendering[]): Promise<Report> {
  const tree = new (await import('./result-tree.ts')).ResultTree();
  return {
    accept: (event) => tree.accept(event),
    finish(totals) {
      for (const render of renderings) render(tree, totals);
    },
  };
}

/** Opens every report that the flags ask for, so that one which cannot be written fails before the run. */
export async function openReports(options: ReportOptions, context: ReportContext = {}): Promise<Reports> {
  const { buildDir, ktapLog, stats = 1, logs } = context;
  checkDestinations(options, logs ?? []);
  const [stdout, stderr] = [standardOutput(), standardError()];
  const files: Output[] = [];
  const open = (target: string): Output => {
    if (isStandardOutput(target)) return stdout;
    const file = fileOutput(target);
    files.push(file);
    return file;
  };

  const carriesData = stdoutCarriesData(options);
  const forPeople = carriesData ? stderr : stdout;
  const terminal = new Terminal(forPeople, await loadPalette(!carriesData && wantsColour()));
  const detail = options.summary ? 'summary' : options.failed ? 'failed' : carriesData ? 'summary' : 'all';

  const renderings: Rendering[] = [];
  if (options.baseline !== undefined) {
    const baseline = await (await import('./baseline.ts')).Baseline.read(options.baseline, context.reading);
    renderings.push((tree) => baseline.printChanges(tree, terminal));
  }
  if (options.json) {
    const [output, { toJson }] = [open(options.json), await import('./json.ts')];
    renderings.push((tree, totals) => output.write(toJson(tree, totals, buildDir)));
  }
  if (options.junit) {
    const [output, { writeJunit }] = [open(options.junit), await import('./junit.ts')];
    renderings.push((tree) => writeJunit(tree, output));
  }

  const others: Report[] = renderings.length > 0 ? [await wholeRunReport(renderings)] : [];
  if (options.github ?? process.env.GITHUB_ACTIONS === 'true') {
    others.push(new (await import('./github.ts')).GithubReport(forPeople));
  }
  others.push(new ConsoleReport(terminal, detail, stats));

  const ktapOutputs = [...(options.raw_output && !logs ? [stdout] : []), ...(options.ktap ? [open(options.ktap)] : [])];
  const optional = ktapLog === undefined ? undefined : optionalFileOutput(ktapLog);
  if (optional) ktapOutputs.push(optional);
  const writeKtap = (text: string): void => {
    for (const output of ktapOutputs) output.write(text);
  };
  const ktap = ktapOutputs.length > 0 ? [new KtapWriter(writeKtap, stats)] : [];

  return new Reports({ ktap, others }, terminal, { stdout, stderr, files, optional });
}
