import { readClocks } from '../clocks.ts';
import { registerRules } from '../hardware/apply-rules.ts';
import type { RegisterValue } from '../hardware/register-values.ts';
import type { Section } from '../hardware/rules.ts';
import type { BoardKernel } from '../kernel/board-kernel.ts';
import { RunningBoard } from '../running-board.ts';
import type { BoardSite } from '../site.ts';
import type { BootPlan } from './boot-once.ts';
import type { FailedProvider } from './failed-providers.ts';
import { learnRegisters } from './learn-registers.ts';
import { type Settled, settle } from './settle.ts';
import { frozenAtZero, startClocks } from './start-clocks.ts';
import { startRulesOf } from './start-rules.ts';

export interface StartRequest extends Pick<BootPlan, 'skipsAssignments' | 'standInRates'> {
  readonly sections: readonly Section[];
  readonly registers: readonly RegisterValue[];
  /** Leaves all other registers at zero, even if PLLs then stand still or a driver fails. */
  readonly isBare?: boolean;
}

/** For a multiplier of unknown place and byte order. */
const SOME_MULTIPLIERS = 0x10101010;

/** What is learnt of the hardware in one boot is there from the start of the next, as a driver would find it. */
async function startFrom(
  guesses: readonly RegisterValue[],
  kernel: BoardKernel,
  request: StartRequest,
  site: BoardSite,
): Promise<RunningBoard> {
  const { sections, registers, isBare, skipsAssignments, standInRates } = request;

  const boot = (plan: Omit<BootPlan, 'standIns'>, hopeless?: readonly FailedProvider[]): Promise<Settled> =>
    settle(kernel, plan, { site, mayRemedy: !isBare, hopeless });
  let plan: Omit<BootPlan, 'standIns'> = {
    sections,
    rules: registerRules(kernel, sections),
    registers: [...guesses, ...registers],
    skipsAssignments,
    standInRates,
  };
  const first = await boot({ ...plan, skipsAssignments: skipsAssignments || !isBare });
  const clocks = await readClocks(first.agent, first.story);
  const learnt = await learnRegisters(first.agent, clocks, plan.rules);
  if (isBare && learnt.length === 0 && !site.meter) return RunningBoard.of(kernel, first);
  plan = { ...plan, rules: [...learnt, ...plan.rules], registers: first.plan.registers };
  if (!isBare) {
    await first.agent.keep(learnt);
    const started = await startClocks(first.agent, clocks, startRulesOf(kernel, sections, registers));
    plan = { ...plan, registers: [...plan.registers, ...started, ...registers] };
  }
  await first.agent.close();
  // What was done to get the board started tests nothing, so only this boot counts for coverage.
  const last = await boot(
    { ...plan, more: site.meter ? [['count_coverage']] : [] },
    first.failedProviders.filter(({ hasHung }) => hasHung),
  );
  return RunningBoard.of(kernel, { ...last, remedied: [...first.remedied, ...last.remedied] });
}

/** Some drivers read a PLL once, in their probe, and register a fixed clock. Only another boot can start that one. */
export async function startBoard(kernel: BoardKernel, request: StartRequest, site: BoardSite): Promise<RunningBoard> {
  const plain = await startFrom([], kernel, request, site);
  const frozen = request.isBare ? [] : await frozenAtZero(plain);
  const { isGiven } = startRulesOf(kernel, request.sections, request.registers);
  const addresses = new Set(frozen.flatMap(({ lastRead }) => (lastRead && !isGiven(lastRead) ? [lastRead] : [])));
  if (addresses.size === 0) return plain;
  const guesses = [...addresses].map((address) => ({ address, value: SOME_MULTIPLIERS }));
  const guessed = await startFrom(guesses, kernel, request, site);
  const isBetter = guessed.clocks.length >= plain.clocks.length && (await frozenAtZero(guessed)).length < frozen.length;
  await (isBetter ? plain : guessed).close();
  return isBetter ? guessed : plain;
}
