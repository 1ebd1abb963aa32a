/** The cases that `--fail_each` gives a provider's suite. */

import { counted } from '../../../../framework/input/counted.ts';
import { errname } from '../../../../framework/kernel/errno-names.ts';
import type { ResultEvent } from '../../../../kunit/events.ts';
import { eventsOf } from '../../agent/events.ts';
import { answerOr } from '../../agent/outcome.ts';
import { describeDeath } from '../../agent/places.ts';
import type { BoardSite } from '../../board/site.ts';
import type { CaseKind } from '../laws/cases.ts';
import type { Provider } from '../laws/provider.ts';
import { type Effects, type FailedStep, readEffects, stacksOf } from './effects.ts';
import { afterUnbinding, failEachStep } from './experiments.ts';
import { type Context, type HarmKind, harmsOf, harmsOfStep, where } from './harms.ts';
import { ALL_KINDS, type Judging, resultsOf } from './results.ts';

type Results = Promise<ResultEvent | ResultEvent[]>;

const CANNOT_UNBIND: Record<string, string> = {
  early: 'its driver starts with the timers (CLK_OF_DECLARE), and has no device to unbind',
  forbidden: 'its driver forbids unbinding (suppress_bind_attrs)',
};

const skip = (name: string, reason: string): ResultEvent => ({
  type: 'result',
  name,
  status: 'skipped',
  reason,
  log: [],
});

function contextOf({ board: { symbols, boot } }: Provider): Context {
  return { symbols, usualWarnings: boot.story.probes.flatMap(({ warnings }) => warnings) };
}

function judging(
  { board, drivers }: Provider,
  site: BoardSite,
  headline: Judging['headline'],
  { kinds = ALL_KINDS, unseen }: { kinds?: readonly HarmKind[]; unseen?: string } = {},
): Judging {
  const obstacle = (kind: HarmKind): string | undefined =>
    kind === 'misuse' && !site.flavour?.base ? 'this kernel has no KASAN' : unseen;
  const driver = drivers[0] ?? board.kernel.board.path;
  return { tree: site.tree, driver, headline, kinds: new Map(kinds.map((kind) => [kind, obstacle(kind)])) };
}

/** What was not looked at is never said to be clean. */
function cutShort({ board }: Provider, { death }: Effects): string | undefined {
  return death && `first its driver ${describeDeath(board.symbols, death)}`;
}

function tally(trials: readonly FailedStep[]): string {
  const count = (step: string): string => counted(trials.filter((trial) => trial.step === step).length, step);
  const survived = trials.filter(({ ending }) => ending === 'bound').length;
  const lost = trials.filter(({ death }) => death?.kind === 'absent').length;
  const kinds = [...new Set(['allocation', 'mapping', 'registration', ...trials.map(({ step }) => step)])].map(count);
  return [
    `${kinds.slice(0, -1).join(', ')} and ${kinds.at(-1)} were made to fail`,
    ...(survived > 0 ? [`the probe succeeded in spite of ${survived}`] : []),
    ...(lost > 0 ? [`${lost} led to a call that cannot run here`] : []),
  ].join('; ');
}

async function failedProbe(name: string, provider: Provider, site: BoardSite): Results {
  const { board, path } = provider;
  const { trials, death } = await failEachStep(provider, site);
  if (death) {
    const log = [`# ${name}: the kernel that makes the trials ${describeDeath(board.symbols, death)}`];
    return { type: 'result', name, status: 'crashed', log };
  }
  if (trials.length === 0) return skip(name, 'its probe allocates, maps and registers nothing');
  board.symbols.frames(trials.flatMap((trial) => [...trial.stack, ...stacksOf(trial), ...stacksOf(trial.later)]));
  const context = contextOf(provider);
  const { misuses } = readEffects(board.boot.story.probes.flatMap(({ node, events }) => (node === path ? events : [])));
  const occasions = [
    ...misuses.map((misuse) => ({
      what: 'nothing fails at all',
      harms: harmsOf(context, { misuses: [misuse], warnings: [], leaks: [] }),
    })),
    ...trials.map((trial) => ({
      what: `the ${trial.step}${where(context, trial.stack)} fails`,
      harms: harmsOfStep(context, trial),
    })),
  ];
  const headline = (count: number): string => `After ${count} of the ${counted(trials.length, 'step')} that can fail:`;
  const unwinds = trials.some(({ ending }) => ending === 'failed' || ending === 'early');
  const unseen = !unwinds && trials.some(({ death }) => death) ? 'no probe that failed got to its end' : undefined;
  const [first, ...rest] = resultsOf(occasions, judging(provider, site, headline, { unseen }));
  return first ? [{ ...first, notices: [`${provider.name}: ${tally(trials)}`] }, ...rest] : [];
}

async function unbind(name: string, provider: Provider, site: BoardSite): Results {
  const [unbound, used] = await afterUnbinding(provider, site, 'use_left');
  const reason = CANNOT_UNBIND[answerOr(unbound, '')];
  if (reason) return skip(name, reason);
  const now = readEffects(unbound.events);
  const harms = harmsOf(contextOf(provider), now, readEffects(used.events));
  const unseen = cutShort(provider, now);
  return resultsOf(
    [{ what: '', harms }],
    judging(provider, site, () => 'When the driver is unbound:', { unseen }),
  );
}

async function rebind(name: string, provider: Provider, site: BoardSite): Results {
  const [unbound, bound] = await afterUnbinding(provider, site, 'rebind');
  const reason = CANNOT_UNBIND[answerOr(unbound, '')] ?? cutShort(provider, readEffects(unbound.events));
  if (reason) return skip(name, reason);
  const now = readEffects(bound.events);
  const unseen = cutShort(provider, now);
  const headline = 'When the driver is unbound and bound again:';
  const how = judging(provider, site, () => headline, { kinds: ['crash', 'misuse', 'warning'], unseen });
  const results = resultsOf([{ what: '', harms: harmsOf(contextOf(provider), now) }], how);
  const [verdict, errno] = ['binds again', answerOr(bound, Number.NaN)];
  if (unseen) return [...results, skip(verdict, unseen)];
  if (errno === 0) return [...results, { type: 'result', name: verdict, status: 'passed', log: [] }];
  const entry = provider.board.boot.story.probes.findLast(({ node }) => node === provider.path)?.entry ?? 0;
  const { file = how.driver, line = 1 } = provider.board.symbols.frames([entry]).at(-1) ?? {};
  const said = eventsOf(bound, 'log')
    .map(({ text }) => text)
    .slice(0, 3);
  const log = [
    `# ${verdict}: EXPECTATION FAILED at ${file}:${line}`,
    headline,
    `its probe fails with ${errname(errno) ?? errno}`,
    ...said,
  ];
  return [
    ...results,
    { type: 'result', name: verdict, status: 'failed', log, location: { file: `${site.tree}/${file}`, line } },
  ];
}

/** A provider whose driver did not run has none of them: its `probes` case says why. */
export function errorPathCases(site: BoardSite): CaseKind {
  return (provider) => {
    const { boot } = provider.board;
    const hasRun = boot.story.probes.some(({ node, entry }) => node === provider.path && entry !== undefined);
    if (!provider.path || !hasRun) return [];
    return Object.entries({ failed_probe: failedProbe, unbind, rebind }).map(([name, run]) => ({
      name,
      run: () => run(name, provider, site),
    }));
  };
}
