/** One case on a real kernel, as a test's result. */
import { InputError } from '../../../../framework/input/input-error.ts';
import type { ResultEvent } from '../../../../kunit/events.ts';
import { runningTree } from '../../../board/running-tree.ts';
import { explainCase } from '../../../scenario/explain/explain-case.ts';
import type { Scenario, ScenarioCase, Step } from '../../../scenario/language/syntax.ts';
import { type CaseVerdict, checkCase } from '../../../scenario/play/check.ts';
import { noteOfWhatDidNotRun } from '../../../scenario/play/suite.ts';
import { explainOnBoard } from './explain.ts';
import type { Kernels } from './kernels.ts';
import { Unfinished } from './stoppable.ts';

export interface FiledCase {
  readonly file: string;
  readonly scenario: Scenario;
  readonly one: ScenarioCase;
}

export async function explainOnKernels(kernels: Kernels, { file, scenario, one }: FiledCase): Promise<string[]> {
  const running = await kernels.bootFor(file, scenario, one);
  if (running) return explainOnBoard(running, one.steps, (work) => kernels.play(file, scenario, one, work));
  return kernels.play(file, scenario, one, () => explainCase(file, one, runningTree));
}

/** A known fault excuses a failed check or an oops, as it does on the model, but not a hang. */
function resultOf({ file, one }: FiledCase, verdict: CaseVerdict): ResultEvent {
  const { name, xfail } = one;
  const { mismatches, oopsed, stalled } = verdict;
  const [first] = mismatches;
  const log = [
    ...mismatches.flatMap(({ line, message }) => [
      `# ${name}: EXPECTATION FAILED at ${file}:${line}`,
      ...message.split('\n'),
    ]),
    ...noteOfWhatDidNotRun(one, verdict).map((note) => `# ${name}: ${note}`),
  ];
  const result = { type: 'result', name, log, location: first && { file, line: first.line } } as const;
  const hasCrashed = oopsed !== undefined && oopsed.result !== 'oops';
  if (stalled) return { ...result, status: 'crashed' };
  if (xfail === undefined) return { ...result, status: hasCrashed ? 'crashed' : first ? 'failed' : 'passed' };
  if (first) return { ...result, status: 'skipped', reason: xfail };
  return {
    ...result,
    status: 'failed',
    log: [...log, `# ${name}: passes on this kernel, but is a known fault: ${xfail}`],
  };
}

/** There is no verdict if the case could not be played to its end. `recording` is as for `checkCase`. */
export async function runCase(
  kernels: Kernels,
  filed: FiledCase,
  recording?: readonly Step[],
): Promise<{ result: ResultEvent; verdict?: CaseVerdict }> {
  const { file, scenario, one } = filed;
  const running = await kernels.bootFor(file, scenario, one);
  const notices = [...(running?.standInNotices ?? [])];
  const startedAt = performance.now();
  const finished = (result: ResultEvent): ResultEvent => ({
    ...result,
    durationMs: performance.now() - startedAt,
    ...(notices.length > 0 && { notices }),
  });
  try {
    const verdict = await kernels.play(file, scenario, one, (board) => checkCase(file, one, { board, recording }));
    if (running) notices.push(...verdict.notices);
    return { result: finished(resultOf(filed, verdict)), verdict };
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    const status = error instanceof Unfinished ? 'crashed' : 'failed';
    const log = `# ${one.name}: ${error.message}`.split('\n');
    return {
      result: finished({ type: 'result', name: one.name, status, log, location: { file, line: one.line ?? 1 } }),
    };
  }
}
