/** Which providers a boot has let down, and why. */

import { EPROBE_DEFER } from '../../../../framework/kernel/errno.ts';
import { errname } from '../../../../framework/kernel/errno-names.ts';
import type { DeviceNode } from '../../../../framework/of/live/device-node.ts';
import { eventsOf } from '../../agent/events.ts';
import { chipOf } from '../../tree/chips.ts';
import { type Candidate, givesClocks } from '../../tree/match-drivers.ts';
import { clocksAskedFor } from '../../tree/nodes.ts';
import { rulesFor } from '../hardware/apply-rules.ts';
import type { BoardKernel } from '../kernel/board-kernel.ts';
import type { Boot, BootPlan } from './boot-once.ts';
import type { Probe } from './boot-story.ts';
import { clocksOf } from './stand-ins.ts';

export interface FailedProvider {
  readonly node: DeviceNode;
  /** As a scenario's `probe` step gives it: an errno's name, `oops`, or `none` where no driver ran. */
  readonly outcome: string;
  readonly cause: string;
  /** It has a driver that should have run, as against none or one that needs what is not here. */
  readonly driverFailed?: boolean;
  /** Other values in its registers might help. This one was read last. */
  readonly lastRead?: number;
  /** In the boot that showed it, if its driver returned. */
  readonly probe?: Probe;
  /** It takes seconds to find that out. */
  readonly hasHung?: boolean;
  /** The functions that died before any probe, and so must not be run again. */
  readonly initcalls?: readonly number[];
}

/** Those that are clear before any boot. */
export function knownFailures({ candidates, failures, unlinked }: BoardKernel): FailedProvider[] {
  const hasDriver = (node: DeviceNode | null): boolean =>
    candidates.some((one) => one.node === node && one.drivers.length > 0 && !one.obstacle);
  return candidates.flatMap(({ node, drivers, obstacle, link }) => {
    const broken = drivers.map(({ file }) => failures.find(({ source }) => source === file));
    // A part of a chip needs the chip's driver as well as its own.
    const failure = link || broken.every(Boolean) ? broken.find(Boolean) : undefined;
    if (failure)
      return [
        {
          node,
          outcome: 'none',
          driverFailed: true,
          cause: `its driver does not build: ${failure.complaint.split('\n')[0]}`,
        },
      ];
    if (obstacle && link && !unlinked.includes(node))
      return [{ node, outcome: 'none', driverFailed: true, cause: obstacle }];
    // The driver of the node above may yet give its clocks.
    return obstacle && !hasDriver(node.parent) ? [{ node, outcome: 'none', cause: obstacle }] : [];
  });
}

/** A rate for a stand-in's clock says that the stand-in is wanted, where a chip's or a firmware's driver could run. */
export function wantedStandIns(
  { root, candidates }: BoardKernel,
  { sections, standInRates }: Pick<BootPlan, 'sections' | 'standInRates'>,
): FailedProvider[] {
  if (!standInRates?.size) return [];
  const asked = clocksAskedFor(root);
  return candidates.flatMap(({ node, link, obstacle }) => {
    const clocks = link && !obstacle && givesClocks(node) ? clocksOf(node, asked.get(node) ?? [], sections) : [];
    const given = clocks.find(({ name }) => standInRates.has(name));
    return given ? [{ node, outcome: 'none', cause: `a rate is given for ${given.name}` }] : [];
  });
}

function lastWordsOf(probe: Probe): string {
  const said = eventsOf(probe, 'log').map(({ text }) => text);
  const cause = said.findLast((text) => !/probe (with driver .*|of .*) failed with error/.test(text));
  return cause ? `: ${cause}` : '';
}

/** The part of a chip may have no probe of its own, or none yet when the chip's fails. */
function lastProbeOf({ node, link }: Candidate, probes: readonly Probe[]): Probe | undefined {
  const lastOn = (path?: string): Probe | undefined => probes.findLast((one) => one.node === path);
  return lastOn(node.path) ?? (link && lastOn(chipOf(node)?.node.path));
}

function failureOf(candidate: Candidate, probes: readonly Probe[]): FailedProvider {
  const { node, obstacle } = candidate;
  const probe = lastProbeOf(candidate, probes);
  if (!probe) return { node, outcome: 'none', cause: obstacle ?? 'no driver took it' };
  if (probe.isBound)
    return {
      node,
      outcome: '0',
      driverFailed: true,
      cause: `its driver gave no clocks${lastWordsOf(probe)}`,
      lastRead: 0,
    };
  const errno = probe.errno ?? -EPROBE_DEFER;
  const outcome = errname(errno) ?? String(errno);
  if (errno !== -EPROBE_DEFER)
    return {
      node,
      outcome,
      driverFailed: true,
      cause: `its driver fails with ${outcome}${lastWordsOf(probe)}`,
      lastRead: 0,
    };
  const before = probe.entry === undefined ? ', waiting for a power domain or an assigned clock' : '';
  return { node, outcome, driverFailed: true, cause: `its driver defers for ever${before}${lastWordsOf(probe)}` };
}

/** Of a boot that got to its end. Only the first causes: a driver that defers may be waiting for one that failed, so it gets another chance. */
export function failuresIn(boot: Boot, kernel: BoardKernel): FailedProvider[] {
  const { probes, providers, clocks } = boot.story;
  const isSettled = ({ node }: Candidate): boolean => {
    const last = probes.findLast((probe) => probe.node === node.path);
    if (providers.has(node.path) || boot.plan.standIns.has(node)) return true;
    const owesClocks =
      givesClocks(node) && !rulesFor(node, boot.plan.sections).some(({ type }) => type === 'no_clocks');
    if (last?.isBound) return !owesClocks || clocks.some((clock) => clock.node === node.path);
    return !givesClocks(node) && !last;
  };
  const all = kernel.candidates
    .filter((one) => !isSettled(one))
    .map((one) => ({ ...failureOf(one, probes), probe: probes.findLast(({ node }) => node === one.node.path) }));
  const failed = all.filter(({ outcome }) => outcome !== '-EPROBE_DEFER');
  const waitsForOther = ({ node }: FailedProvider): boolean =>
    all.some(
      (other) =>
        other.node !== node &&
        ['clocks', 'power-domains'].some((list) => node.cells(list)?.includes(other.node.phandle || -1)),
    );
  const isBelowOther = ({ node }: FailedProvider): boolean =>
    all.some((other) => node.path.startsWith(`${other.node.path}/`));
  const first = [failed.filter((one) => !isBelowOther(one)), all.filter((one) => !waitsForOther(one)), all.slice(0, 1)];
  return first.find((some) => some.length > 0) ?? [];
}
