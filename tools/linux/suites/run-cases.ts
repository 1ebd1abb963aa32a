/** Shares the chosen cases among boots, and reports them in order. */

import pLimit from 'p-limit';
import type { Reporting } from '../../run/engine.ts';
import type { TestsRequest } from '../../run/request.ts';
import type { SourceSuite } from '../checks/source.ts';
import { bootSuites, choiceOf, countForOneBoot } from './boot-suites.ts';
import { type Chosen, Progress, type Running } from './progress.ts';
import { type Piece, SuiteJoiner } from './suite-joiner.ts';

export interface RunSettings
  extends Pick<Running, 'machine' | 'origins' | 'failOnWarn'>,
    Pick<TestsRequest, 'isolation'> {
  readonly jobs: number;
}

/** In one boot if it lasts. After a crash or a hang, another takes up the rest. */
async function runCases(cases: readonly Chosen[], running: Running): Promise<void> {
  for (let left = cases; left.length > 0; ) {
    const count = countForOneBoot(left);
    const progress = new Progress(left.slice(0, count), running);
    const follow = (bytes: Buffer): boolean => {
      const before = progress.steps;
      progress.reader.write(bytes);
      return progress.steps > before;
    };
    const boot = await bootSuites(running.machine, choiceOf(progress.left), { signal: running.signal, follow });
    // It may have died in the middle of a line.
    if (boot.console.at(-1) !== 0x0a) follow(Buffer.from('\n'));
    progress.finish(boot);
    left = [...progress.left, ...left.slice(count)];
  }
}

export async function runSuites(
  suites: readonly SourceSuite[],
  settings: RunSettings,
  reporting: Reporting,
): Promise<void> {
  const { emit, note, echo } = reporting;
  const joiner = new SuiteJoiner(emit);
  const bySuite = suites.map((suite) => suite.cases.map((one): Chosen => ({ ...one, suite })));
  if (!settings.isolation) {
    note('Starting KUnit Kernel (1/1)...');
    return runCases(bySuite.flat(), { ...settings, joiner, echo, signal: reporting.signal });
  }
  const boots = settings.isolation === 'suite' ? bySuite : bySuite.flat().map((one) => [one]);
  const stop = new AbortController();
  const signal = AbortSignal.any([reporting.signal, stop.signal]);
  const limit = pLimit(settings.jobs);
  const results = boots.map((cases) =>
    limit(async () => {
      const pieces: Piece[] = [];
      await runCases(cases, { ...settings, joiner: { take: (piece) => pieces.push(piece) }, echo: undefined, signal });
      return pieces;
    }),
  );
  try {
    for (const [index, result] of results.entries()) {
      note(`Starting KUnit Kernel (${index + 1}/${boots.length})...`);
      for (const piece of await result) joiner.take(piece);
    }
  } finally {
    stop.abort();
    await Promise.allSettled(results);
  }
}
