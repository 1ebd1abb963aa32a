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
  const { sections, isBare } = request;
  const symbols = new Symbolizer(kernel.image);
  let plan = { sections, rules: registerRules(kernel, sections), registers: request.registers };
  const boot = async (): Promise<Settled & { clocks: Clock[] }> => {
    const settled = await settle(kernel, plan, { site, symbols, mayRemedy: !isBare });
    return { ...settled, clocks: await readClocks(settled.agent, settled.story) };
  };
  let now = await boot();
  const { remedied } = now;
  const reboot = async (change: Partial<typeof plan>): Promise<void> => {
    plan = { ...plan, registers: now.plan.registers, ...change };
    await now.agent.close();
    now = await boot();
  };

  const pairs = await learnSetAndClear(now.agent, now.clocks);
  if (pairs.length > 0) await reboot({ rules: [...pairs, ...plan.rules] });
  if (!isBare) {
    const started = await startPlls(now.agent, now.clocks, (clock) => startingRates(clock, kernel, sections));
    if (started.length > 0) await reboot({ registers: [...now.plan.registers, ...started, ...request.registers] });
  }
  return RunningBoard.of(
    kernel,
    { ...now, remedied: [...remedied, ...now.remedied.filter((one) => !remedied.includes(one))] },
    now.clocks,
    symbols,
  );
}
