/** Boots a board again as it has started before, but for what its drivers meet. */
import type { FailingCall } from '../../../../suites/board/start.ts';
import { CallSites } from '../../agent/call-sites.ts';
import type { Command } from '../../agent/commands.ts';
import { eventsOf } from '../../agent/events.ts';
import { fallible } from '../../agent/fallible.ts';
import { RunningBoard } from '../running-board.ts';
import type { BoardSite } from '../site.ts';
import { blameForDeath } from './blame.ts';
import { type BootPlan, bootOnce, type World } from './boot-once.ts';
import { knownFailures } from './failed-providers.ts';
import { settle } from './settle.ts';

export function planInWorld({ kernel, boot: { plan } }: RunningBoard, world: World): BootPlan {
  const { registers = [], failingCalls = [], stuckBits = [] } = world;
  const more: Command[] = [
    ...failingCalls.flatMap((call) => (fallible(call.callee) ? [CallSites.of(kernel.image).failing(call)] : [])),
    ...stuckBits.map(({ address, bits, value }): Command => ['stick_bits', address, bits, value]),
  ];
  return { ...plan, world, registers: [...plan.registers, ...registers], more: [...(plan.more ?? []), ...more] };
}

/**
 * `usual` may be closed already, and the caller closes the result. A driver that was made to fail gets no stand-in,
 * so that what it leaves behind can be seen, unless it brings the boot down.
 */
export async function bootInWorld(usual: RunningBoard, world: World, site: BoardSite): Promise<RunningBoard> {
  const { kernel } = usual;
  const { failedProviders, remedied } = usual.boot;
  const plan = planInWorld(usual, world);
  const rest = (given: BootPlan, hopeless: typeof failedProviders) =>
    settle(kernel, given, { site, mayRemedy: false, hopeless });
  const known = knownFailures(kernel);
  const failed = failedProviders.filter(({ node }) => !known.some((one) => one.node === node));
  const isFaulty = plan.more?.length !== (usual.boot.plan.more ?? []).length;
  const first = isFaulty ? await bootOnce(kernel, plan, site) : undefined;
  const culprit = first && (await blameForDeath(first, kernel, site));
  if (culprit) await first.agent.close();
  const boot =
    first && !culprit
      ? { ...first, failedProviders }
      : await rest(culprit ? { ...usual.boot.plan, world } : plan, [...failed, ...(culprit ? [culprit] : [])]);
  const failedCalls = first?.story.probes.flatMap((probe) =>
    eventsOf(probe, 'call_failed').map(({ number }) => number),
  );
  try {
    return await RunningBoard.of(kernel, { ...boot, remedied, failedCalls });
  } catch (error) {
    await boot.agent.close();
    throw error;
  }
}

/** Those that were to fail during its boot, and were never made. */
export function callsNotFailed({ boot }: RunningBoard): FailingCall[] {
  const { failingCalls = [] } = boot.plan.world ?? {};
  const unknown = failingCalls.filter(({ callee }) => !fallible(callee));
  return unknown.length > 0 ? unknown : failingCalls.filter((_, at) => !boot.failedCalls?.includes(at));
}
