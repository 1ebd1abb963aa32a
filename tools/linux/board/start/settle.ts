/** Boots a board until every provider either runs or has a stand-in. */

import type { DeviceNode } from '../../../../framework/of/live/device-node.ts';
import type { Command } from '../../agent/commands.ts';
import { registersOf } from '../../tree/nodes.ts';
import type { RegisterValue } from '../hardware/register-values.ts';
import type { BoardKernel } from '../kernel/board-kernel.ts';
import type { BoardSite } from '../site.ts';
import { blameForDeath } from './blame.ts';
import { type Boot, type BootPlan, bootOnce } from './boot-once.ts';
import { type FailedProvider, failuresIn, knownFailures, wantedStandIns } from './failed-providers.ts';

export interface Settled extends Boot {
  /** Why each stand-in is there. */
  readonly failedProviders: readonly FailedProvider[];
  /** What went wrong with the drivers that run only because their registers were changed. */
  readonly remedied: readonly FailedProvider[];
  /** Which of its world's failing calls were made, by their places in that list. */
  readonly failedCalls?: readonly number[];
}

/** A 1 in every byte gets most dividers and multipliers away from zero. */
const FILLS = [0x01010101, 0xffffffff];

/** Values for a node's registers that might get its driver going, the smallest change first. */
function remediesFor({ node, lastRead, hasHung }: FailedProvider): RegisterValue[][] {
  const ranges = registersOf(node);
  if (lastRead === undefined || ranges.length === 0) return [];
  const filled = FILLS.map((value) => ranges.map(({ start, end }) => ({ address: start, last: end - 4, value })));
  if (hasHung) return filled.slice(0, 1);
  return [...(lastRead > 0 ? [...FILLS, 0x55555555].map((value) => [{ address: lastRead, value }]) : []), ...filled];
}

interface Attempt {
  readonly failedProvider: FailedProvider;
  readonly remedies: RegisterValue[][];
}

/** Values that were meant to help one driver may kill another that has the same registers. */
function remedyBehind(
  { node }: FailedProvider,
  attempts: ReadonlyMap<DeviceNode, Attempt>,
): FailedProvider | undefined {
  const isShared = (other: DeviceNode): boolean =>
    registersOf(other).some((one) => registersOf(node).some(({ start, end }) => start < one.end && one.start < end));
  return attempts.has(node) ? undefined : [...attempts].find(([other]) => isShared(other))?.[1].failedProvider;
}

interface Settling {
  readonly site: BoardSite;

  /** A driver that fails is first given other values in the registers that the plan says nothing of. */
  readonly mayRemedy: boolean;
  /** From an earlier boot, and not worth another try. */
  readonly hopeless?: readonly FailedProvider[];
}

export async function settle(
  kernel: BoardKernel,
  given: Omit<BootPlan, 'standIns'>,
  { site, mayRemedy, hopeless = [] }: Settling,
): Promise<Settled> {
  const failedProviders = [...knownFailures(kernel), ...wantedStandIns(kernel, given), ...hopeless];
  const attempts = new Map<DeviceNode, Attempt>();
  // A driver that fails may only have come before its suppliers, so it is made to wait for them, once.
  const patience = new Map<DeviceNode, boolean>();
  for (;;) {
    const registers = [...[...attempts.values()].flatMap(({ remedies }) => remedies[0] ?? []), ...given.registers];
    const standIns = new Map(failedProviders.map(({ node, cause }) => [node, cause]));
    const skipped = failedProviders.flatMap(({ initcalls = [] }) =>
      initcalls.map((address): Command => ['skip_initcall', address]),
    );
    const waiting = [...patience].flatMap(([{ path }, waits]): Command[] => (waits ? [['device', path, true]] : []));
    const more = [...skipped, ...waiting, ...(given.more ?? [])];
    const boot = await bootOnce(kernel, { ...given, registers, standIns, more }, site);
    const culprit = await blameForDeath(boot, kernel, site);
    const found = culprit ? [remedyBehind(culprit, attempts) ?? culprit] : failuresIn(boot, kernel);
    if (found.length === 0)
      return { ...boot, failedProviders, remedied: [...attempts.values()].map(({ failedProvider }) => failedProvider) };
    await boot.agent.close();
    for (const failedProvider of found) {
      const { node, outcome } = failedProvider;
      const defers = outcome === '-EPROBE_DEFER';
      const isEarly = !patience.has(node) && !defers && outcome.startsWith('-') && node.properties.has('clocks');
      if (isEarly || (defers && patience.get(node))) {
        patience.set(node, isEarly);
        continue;
      }
      const earlier = attempts.get(node);
      earlier?.remedies.shift();
      const attempt = earlier ?? { failedProvider, remedies: mayRemedy ? remediesFor(failedProvider) : [] };
      attempts.set(node, attempt);
      if (attempt.remedies.length > 0) continue;
      attempts.delete(node);
      failedProviders.push(attempt.failedProvider);
    }
  }
}
