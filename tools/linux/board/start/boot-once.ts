import type { DeviceNode } from '../../../../framework/of/live/device-node.ts';
import type { BoardStart } from '../../../../suites/board/start.ts';
import { Agent } from '../../agent/agent.ts';
import type { Command } from '../../agent/commands.ts';
import { chipOf } from '../../tree/chips.ts';
import { isFirmware } from '../../tree/firmware.ts';
import { type Candidate, givesClocks } from '../../tree/match-drivers.ts';
import { clocksAskedFor, isEnabled } from '../../tree/nodes.ts';
import { presetCommands, type RegisterValue } from '../hardware/register-values.ts';
import type { Section } from '../hardware/rules.ts';
import type { BoardKernel } from '../kernel/board-kernel.ts';
import type { BoardSite } from '../site.ts';
import { bootBlob } from './boot-devicetree.ts';
import { type BootStory, readBootStory } from './boot-story.ts';
import { countersIn } from './counters.ts';
import { firmwareCommands } from './firmware.ts';
import { standInClocks, standInDomains, standInResets } from './stand-ins.ts';

/** What the drivers meet as they start, besides the board itself. */
export interface World extends Pick<BoardStart, 'failingCalls' | 'stuckBits'> {
  /** As a boot loader has left them. */
  readonly registers?: readonly RegisterValue[];
}

/** All that decides how a kernel boots. */
export interface BootPlan {
  readonly sections: readonly Section[];
  /** The commands that give the registers their behaviour. */
  readonly rules: readonly Command[];
  readonly registers: readonly RegisterValue[];
  /** The nodes whose drivers are not run, each with the reason. */
  readonly standIns: ReadonlyMap<DeviceNode, string>;
  /** Leaves out the devicetree's `assigned-clocks`, to show what the boot loader has to do. */
  readonly skipsAssignments?: boolean;
  /** By name, in place of the rates that stand-in clocks would have. */
  readonly standInRates?: ReadonlyMap<string, number>;
  /** How it differs on purpose from the board's usual start. `registers` and `more` already bring that about. */
  readonly world?: World;
  /** Last of all before the drivers start. */
  readonly more?: readonly Command[];
}

export interface Boot {
  readonly agent: Agent;
  readonly story: BootStory;
  readonly plan: BootPlan;
}

/** A chip's own driver makes the devices for its parts, and a firmware's come with it. */
function devicesFor({ node, link }: Candidate): Command[] {
  if (isFirmware(link)) return [];
  const chip = link && chipOf(node);
  if (!chip) return [['device', node.path]];
  const command: Command = ['chip', chip.node.path, chip.base, link, chip.bus];
  return link === 'regmap' ? [command, ['device', node.path]] : [command];
}

function setupFor(
  { root, candidates, architecture }: BoardKernel,
  { sections, rules, registers, standIns, standInRates, more = [] }: BootPlan,
): Command[] {
  const running = candidates.filter(({ node, drivers }) => drivers.length > 0 && !standIns.has(node));
  const asked = clocksAskedFor(root);
  const driven = running.map(({ node }) => node);
  const hasDriverAbove = (node: DeviceNode | null): boolean =>
    node !== null &&
    !standIns.has(node) &&
    (driven.includes(node) || (givesClocks(node) && hasDriverAbove(node.parent)));
  const replaced = candidates.map(({ node }) => node).filter((node) => standIns.has(node) && givesClocks(node));
  return [
    ['zero_quotient', architecture === 'riscv' ? -1 : 0],
    ...running.flatMap((one) => firmwareCommands(one, candidates, asked, sections)),
    ...rules,
    ...presetCommands(registers),
    ...standInClocks(replaced, asked, sections, standInRates),
    ...standInResets(root.subtree().filter(isEnabled)),
    ...standInDomains(root.subtree().filter((node) => isEnabled(node) && !hasDriverAbove(node))),
    ...running.flatMap(devicesFor),
    ...more,
  ];
}

/** The caller closes the agent. If the boot ended in a death, one of the story's probes has it. */
export async function bootOnce(kernel: BoardKernel, plan: BootPlan, site: BoardSite): Promise<Boot> {
  const disowned = kernel.candidates.filter(({ node, drivers }) => drivers.length > 0 && plan.standIns.has(node));
  const agent = new Agent({
    image: kernel.image,
    symbols: kernel.symbols,
    buildDir: site.buildDir,
    devicetree: bootBlob(kernel.devicetree, new Set(disowned.map(({ node }) => node.path)), plan.skipsAssignments),
    args: site.kernelArgs,
    setup: [...(site.meter ? countersIn(kernel) : []), ...setupFor(kernel, plan)],
    env: site.meter?.env,
    signal: site.signal,
  });
  return { agent, story: readBootStory(await agent.booted), plan };
}
