/** Whose fault it is that a boot died. */
import { readFileSync } from 'node:fs';
import { InputError } from '../../../../framework/input/input-error.ts';
import type { Stack } from '../../agent/events.ts';
import { describeDeath, framesInTree } from '../../agent/places.ts';
import type { CompileFailure } from '../../build/compile.ts';
import { readSymbols } from '../../build/elf.ts';
import type { Candidate } from '../../tree/match-drivers.ts';
import { registersOf } from '../../tree/nodes.ts';
import type { BoardKernel } from '../kernel/board-kernel.ts';
import type { BoardSite } from '../site.ts';
import { type Boot, bootOnce } from './boot-once.ts';
import type { FailedProvider } from './failed-providers.ts';

function functionsOn(stack: Stack, image: string): number[] {
  return readSymbols(readFileSync(image))
    .filter(({ address, size }) => stack.some((at) => at >= address && at < address + size))
    .map(({ address }) => address);
}

/** A driver that overwrites memory brings down other code later. Leaving out one driver at a time finds it. */
async function byElimination({ plan }: Boot, suspects: readonly Candidate[], kernel: BoardKernel, site: BoardSite) {
  for (const suspect of suspects) {
    const standIns = new Map([...plan.standIns, [suspect.node, 'it is suspected']]);
    const { agent, story } = await bootOnce(kernel, { ...plan, standIns }, site);
    await agent.close();
    if (!story.probes.some(({ death }) => death)) return suspect;
  }
  return undefined;
}

/** Undefined if the boot got to its end. */
export async function blameForDeath(
  boot: Boot,
  kernel: BoardKernel,
  site: BoardSite,
): Promise<FailedProvider | undefined> {
  const { symbols } = kernel;
  const { probes } = boot.story;
  const { death, node: path = '' } = probes.find((probe) => probe.death) ?? {};
  if (!death) return undefined;
  const isLacking = ({ source }: CompileFailure): boolean => kernel.view.text(source).includes(`${death.what}(`);
  const unbuilt = death.kind === 'absent' ? kernel.failures.find(isLacking)?.complaint.split('\n')[0] : undefined;
  const how = `${describeDeath(symbols, death)}${unbuilt ? `; its file does not build: ${unbuilt}` : ''}`;
  const failure = { outcome: 'oops', driverFailed: true, hasHung: death.kind === 'hang' };
  const running = kernel.candidates.filter(({ node, drivers }) => drivers.length > 0 && !boot.plan.standIns.has(node));

  const probed = running.findLast(({ node }) => `${path}/`.startsWith(`${node.path}/`));
  const lastRead = death.kind === 'absent' ? undefined : death.lastRead;
  if (probed) return { ...failure, node: probed.node, cause: `its driver ${how}`, lastRead };

  const files = framesInTree(symbols, death.stack).map(({ file = '' }) => file);
  const folderOf = (file: string): string | undefined => file.split('/').at(-2);
  const owner = running.find(({ drivers }) => drivers.some(({ file }) => files.includes(file)));
  const user = running.find(({ drivers }) => drivers.some(({ file }) => files.map(folderOf).includes(folderOf(file))));
  const [named, initcalls] = [owner ?? user, functionsOn(death.stack, kernel.image)];
  if (named)
    return { ...failure, node: named.node, cause: `${owner ? 'its driver' : "its driver's helper"} ${how}`, initcalls };

  const lastFirst = probes.toReversed().flatMap((probe) => running.filter(({ node }) => node.path === probe.node));
  const suspects = [...new Set(lastFirst)].filter(({ node }) => registersOf(node).length > 0);
  const found = await byElimination(boot, suspects, kernel, site);
  if (found) return { ...failure, node: found.node, cause: `after its driver has run, the kernel ${how}` };
  await boot.agent.close();
  throw new InputError(`its kernel ${how}`, { file: kernel.board.path });
}
