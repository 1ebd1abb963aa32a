/** From a built kernel to a board that is ready for trials. */
import { compileGlob } from '../../../run/selection/glob.ts';
import { Symbolizer } from '../../build/symbolize.ts';
import type { BoardKernel } from '../build/board-kernel.ts';
import { type Clock, readClocks } from '../clocks.ts';
import { registerRules, rulesFor } from '../hardware/apply-rules.ts';
import type { RegisterValue } from '../hardware/register-values.ts';
import type { Section } from '../hardware/rules.ts';
import { RunningBoard } from '../running-board.ts';
import type { BoardSite } from '../site.ts';
import type { BootPlan } from './boot-once.ts';
import { learnSetAndClear } from './learn-set-and-clear.ts';
import { type Settled, settle } from './settle.ts';
import { startPlls } from './start-plls.ts';

export interface StartRequest {
  readonly sections: readonly Section[];
  readonly registers: readonly RegisterValue[];
  /** Leaves all other registers at zero, even if PLLs then stand still or a driver fails. */
  readonly isBare?: boolean;
}

function startingRates({ name, node }: Clock, { candidates }: BoardKernel, sections: readonly Section[]): number[] {
  const provider = candidates.find((candidate) => candidate.node.path === node)?.node;
  const rules = provider ? rulesFor(provider, sections).toReversed() : [];
  return rules.flatMap((rule) => (rule.type === 'start' && compileGlob(rule.clocks)(name) ? [rule.rate] : []));
}

/** What is learnt of the hardware in one boot is there from the start of the next, as a driver would find it. */
export async function startBoard(kernel: BoardKernel, request: StartRequest, site: BoardSite): Promise<RunningBoard> {
  const { sections, registers, isBare } = request;
  const symbols = new Symbolizer(kernel.image);
  const boot = (plan: Omit<BootPlan, 'standIns'>): Promise<Settled> =>
    settle(kernel, plan, { site, symbols, mayRemedy: !isBare });
  let plan: Omit<BootPlan, 'standIns'> = { sections, rules: registerRules(kernel, sections), registers };
  const first = await boot({ ...plan, skipsAssignments: true });
  const clocks = await readClocks(first.agent, first.story);
  const pairs = await learnSetAndClear(first.agent, clocks);
  plan = { ...plan, rules: [...pairs, ...plan.rules], registers: first.plan.registers };
  if (!isBare) {
    await first.agent.keep(pairs);
    const started = await startPlls(first.agent, clocks, (clock) => startingRates(clock, kernel, sections));
    plan = { ...plan, registers: [...plan.registers, ...started, ...registers] };
  }
  await first.agent.close();
  const last = await boot(plan);
  return RunningBoard.of(kernel, { ...last, remedied: [...first.remedied, ...last.remedied] }, symbols);
}
