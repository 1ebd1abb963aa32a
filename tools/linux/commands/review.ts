/** `kunit review`: whether a series may be applied. */
import { join } from 'node:path';
import { InputError } from '../../../framework/input/input-error.ts';
import { EXIT } from '../../io/exit-code.ts';
import { writeErr, writeOut } from '../../io/streams.ts';
import { writeWhole } from '../../io/write-file.ts';
import { checkDestinations, isStandardOutput, stdoutCarriesData } from '../../results/reports/destinations.ts';
import { openReports, type ReportRequest } from '../../results/reports/index.ts';
import { ResultTree } from '../../results/reports/result-tree.ts';
import { DEFAULT_CONFIG } from '../../run/request.ts';
import { EVERY_TEST } from '../../run/selection/select.ts';
import { nothingFound } from '../../run/suite-files.ts';
import { type BoardLab, withLab } from '../board/open-board.ts';
import type { RunTests } from '../checks/review/new-failures.ts';
import { b4Check, eventsOf, tellEnding, tellPatch } from '../checks/review/report.ts';
import { reviewPatch } from '../checks/review/review-patch.ts';
import { readSteps, type Step } from '../checks/review/series.ts';
import { gathered, type PatchVerdict } from '../checks/review/verdict.ts';
import type { KernelSettings } from '../settings.ts';
import { releaseOf } from '../tree/release.ts';
import { describeTree } from './describe-tree.ts';
import { linuxEngine } from './engine.ts';

export interface ReviewRequest {
  /** What `--patch` takes, or one git range. */
  readonly series: readonly string[];
  /** Its `json` is for b4. */
  readonly reports: ReportRequest;
}

const runnerFor =
  ({ settings, site: { signal } }: BoardLab): RunTests =>
  async ({ targets, request }, { tree, changes }) => {
    const found = { ...nothingFound(), files: targets.map((path) => ({ path: join(tree, path), named: true })) };
    const engine = linuxEngine({ ...settings, patch: { kind: 'changes', changes } });
    const whole = { config: DEFAULT_CONFIG, useStoredConfig: false, ...request };
    const tests = await engine.load(whole, { found, inputs: undefined, signal });
    try {
      const results = new ResultTree();
      await tests.run(EVERY_TEST, { emit: (event) => results.accept(event), note() {}, remark() {}, signal });
      signal.throwIfAborted();
      return { results, measurement: request.coverage && (await tests.coverage?.()) };
    } finally {
      await tests.close?.();
    }
  };

/** A patch that follows one which does not build is held against the last tree that did. */
async function* verdictsOn(series: readonly Step[], lab: BoardLab): AsyncGenerator<PatchVerdict> {
  const review = { lab, series, run: runnerFor(lab) };
  let unbuilt: Step | undefined;
  for (const own of series) {
    const { before = own.before } = unbuilt ?? {};
    const step = unbuilt ? { ...own, before, message: '', files: own.after.filesUnlike(before) } : own;
    const together = unbuilt ? [`Tried together with ${unbuilt.number}, which does not build.`] : [];
    const verdict = gathered(step, [{ notes: together }, ...(await reviewPatch(step, review))]);
    unbuilt = verdict.objections.some(({ check }) => check === 'builds') ? (unbuilt ?? step) : undefined;
    yield verdict;
  }
}

async function review(lab: BoardLab, { series, reports: request }: ReviewRequest): Promise<number> {
  const { json } = request;
  const writeJson = (check: object): void => {
    const text = `${JSON.stringify([check], null, 2)}\n`;
    if (isStandardOutput(json)) writeOut(text);
    else if (json) writeWhole(json, text);
  };
  const print = (lines: readonly string[]): void =>
    (stdoutCarriesData(request) ? writeErr : writeOut)(`${lines.join('\n')}\n`);
  const unjudged = (summary: string) => ({ tool: 'kunit-ts', status: 'warn', summary, details: '' });
  checkDestinations(request, series, 'a patch');
  const context = { engine: describeTree(lab.settings), targets: series, hasOwnText: true };
  const reports = await openReports({ ...request, json: undefined }, context);
  const verdicts: PatchVerdict[] = [];
  try {
    // A review that is killed must not leave the last one's verdict.
    if (!isStandardOutput(json)) writeJson(unjudged('The review did not finish.'));
    for await (const verdict of verdictsOn(await readSteps(lab.view.tree, series), lab)) {
      print([...tellPatch(verdict), '']);
      verdicts.push(verdict);
    }
  } catch (error) {
    if (error instanceof InputError) writeJson(unjudged(error.message));
    reports.abandon(error instanceof InputError ? error.message : 'it was interrupted.');
    throw error;
  }
  print(tellEnding(verdicts, releaseOf(lab.view.tree)));
  writeJson(b4Check(verdicts));
  reports.accept({ type: 'plan', count: verdicts.length });
  for (const event of verdicts.flatMap((verdict) => eventsOf(verdict, lab.view.tree))) reports.accept(event);
  reports.finish();
  if (verdicts.some(({ objections }) => objections.length > 0)) return EXIT.failed;
  return verdicts.some(({ gaps }) => gaps.length > 0) ? EXIT.trouble : EXIT.ok;
}

export const reviewSeries = (request: ReviewRequest, settings: KernelSettings): Promise<number> =>
  withLab(settings, (lab) => review(lab, request));
