/** Boots a board again, just as it started before, to fail the steps of one provider's probe or to unbind it. */

import type { AnswerTo } from '../../agent/answers.ts';
import type { Command } from '../../agent/commands.ts';
import type { Death, Outcome } from '../../agent/outcome.ts';
import type { BoardSite } from '../../board/site.ts';
import { type Boot, bootOnce } from '../../board/start/boot-once.ts';
import { withProgress } from '../../build/progress.ts';
import type { Provider } from '../laws/provider.ts';
import { type FailedStep, readFailedSteps } from './effects.ts';

/** Fewer are not worth a boot of their own. */
const CLOCKS_FOR_A_JOB = 40;

async function withBoot<T>(
  { board, path }: Provider,
  site: BoardSite,
  [share, shares]: readonly [number, number],
  use: (boot: Boot) => T | Promise<T>,
): Promise<T> {
  const { plan } = board.boot;
  const more: Command[] = [...(plan.more ?? []), ['fail_each', path, share, shares]];
  const boot = await bootOnce(board.kernel, { ...plan, more }, site);
  try {
    return await use(boot);
  } finally {
    await boot.agent.close();
  }
}

/** With a `death`, the kernel that makes the trials has died itself, and some may be missing. */
export async function failEachStep(
  provider: Provider,
  site: BoardSite,
): Promise<{ trials: FailedStep[]; death?: Death }> {
  const shares = Math.min(site.jobs, Math.ceil((provider.clocks.length + 1) / CLOCKS_FOR_A_JOB));
  const share = (_: unknown, at: number) => withBoot(provider, site, [at, shares], ({ story }) => story.probes);
  const probes = await withProgress(
    () => `failing each step of ${provider.name}`,
    async () => (await Promise.all(Array.from({ length: shares }, share))).flat(),
  );
  const trials = probes.flatMap(readFailedSteps).sort((a, b) => a.number - b.number);
  return { trials, death: probes.find(({ death }) => death)?.death };
}

/** The outcomes of the agent's `unbind_chosen`, and of one more command after it. */
export function afterUnbinding(
  provider: Provider,
  site: BoardSite,
  next: 'use_left' | 'rebind',
): Promise<[Outcome<AnswerTo<'unbind_chosen'>>, Outcome<number>]> {
  return withBoot(provider, site, [0, 0], ({ agent }) => agent.try([['unbind_chosen'], [next]]));
}
