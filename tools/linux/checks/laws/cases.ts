/** The cases of a provider's suite. */
import type { ResultEvent } from '../../../../kunit/events.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { ASSIGNMENTS_ARE_MET } from './assignments.ts';
import { BINDING_NUMBERS_GIVE_CLOCKS } from './binding-numbers.ts';
import { CONSUMERS_GET_THEIR_CLOCKS } from './consumers.ts';
import { BoardJudge, LAWS } from './judge-board.ts';
import { isViolation, skipped } from './law.ts';
import { judgeProbe, judgeProbesConduct, remarksOn } from './probes.ts';
import type { Provider } from './provider.ts';
import { type ResultOptions, resultFor } from './results.ts';

export interface ProviderCase {
  readonly name: string;
  /** A list is the results of its parameters. */
  run(): Promise<ResultEvent | ResultEvent[]>;
}

/** It is called for every provider when the tests are listed, so it leaves the work to `run`. */
export type CaseKind = (provider: Provider) => ProviderCase[];

const NO_BUG_IN_PROBE = 'no_bug_in_probe';

export function probeCases(options: ResultOptions): CaseKind {
  const name = 'probes';
  async function run(provider: Provider): Promise<ResultEvent> {
    const verdict = judgeProbe(provider);
    // The console shows no reason for a skip, and a provider that did not run must not go unnoticed.
    const remarks = verdict.status === 'skipped' ? [verdict.reason] : isViolation(verdict) ? [] : remarksOn(provider);
    const notices = remarks.map((remark) => `${provider.path}: ${remark}`);
    return {
      ...(await resultFor(provider, name, undefined, verdict, options)),
      ...(notices.length > 0 && { notices }),
    };
  }
  const conduct = (provider: Provider): ProviderCase => ({
    name: NO_BUG_IN_PROBE,
    run: () => resultFor(provider, NO_BUG_IN_PROBE, undefined, judgeProbesConduct(provider), options),
  });
  return (provider) =>
    provider.path
      ? [{ name, run: () => run(provider) }, ...(provider.clocks.length > 0 ? [conduct(provider)] : [])]
      : [];
}

export function lawCases(options: ResultOptions): CaseKind {
  const judges = new WeakMap<RunningBoard, BoardJudge>();
  return (provider) => {
    const { board } = provider;
    const judge = judges.get(board) ?? new BoardJudge(board);
    judges.set(board, judge);
    return LAWS.flatMap((law) => {
      const clocks = provider.clocks.filter((clock) => law.appliesTo(clock, board));
      async function run(): Promise<ResultEvent[]> {
        const [verdicts, results]: [Awaited<ReturnType<BoardJudge['verdicts']>>, ResultEvent[]] = [
          await judge.verdicts(law),
          [],
        ];
        for (const clock of clocks)
          results.push(
            await resultFor(provider, law.name, clock, verdicts.get(clock) ?? skipped('it was not tried'), options),
          );
        return results;
      }
      return clocks.length > 0 ? [{ name: law.name, run }] : [];
    });
  };
}

const PROVIDER_LAWS = [CONSUMERS_GET_THEIR_CLOCKS, ASSIGNMENTS_ARE_MET, BINDING_NUMBERS_GIVE_CLOCKS];

/** A stand-in gives whatever is asked of it, and a made-up board has no consumers but ours. */
export function devicetreeCases(options: ResultOptions): CaseKind {
  return (provider) => {
    const { board, path, clocks } = provider;
    if (clocks.length === 0 || !board.boot.story.providers.has(path)) return [];
    const laws = board.kernel.board.madeUp ? [BINDING_NUMBERS_GIVE_CLOCKS] : PROVIDER_LAWS;
    return laws.flatMap(({ name, subjects }) => {
      const judge = subjects(provider);
      if (!judge) return [];
      async function run(): Promise<ResultEvent[]> {
        const results: ResultEvent[] = [];
        for (const [subject, verdict] of (await judge?.()) ?? [])
          results.push(await resultFor(provider, name, subject, verdict, options));
        return results;
      }
      return { name, run };
    });
  };
}
