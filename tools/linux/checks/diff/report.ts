/** A patch's causes, briefly enough to paste into a review. */
import { counted } from '../../../../framework/input/counted.ts';
import { inert } from '../../../io/inert.ts';
import { printStep } from '../../../scenario/language/print.ts';
import { printSetup } from '../../../scenario/language/setup.ts';
import { worldLines } from '../scenario/self-contained.ts';
import type { Cause } from './causes.ts';
import type { BoardComparison } from './compare-board.ts';
import type { Finding } from './finding.ts';

const [NAMES_SHOWN, FINDINGS_SHOWN, CAUSES_SHOWN, LONGEST_VALUE] = [5, 3, 8, 100];

/** In these, the steps before the last are the point. */
const WORLDLY: readonly Finding['kind'][] = ['failure', 'timeout', 'input', 'notifier'];

export function someOf(names: readonly string[], all: boolean): string {
  const more = all ? 0 : names.length - NAMES_SHOWN;
  return more > 1 ? `${names.slice(0, NAMES_SHOWN).join(', ')} and ${more} more` : names.join(', ');
}

/** After the opening lines of its world, if that is not the usual one. */
const stepsOf = ({ steps, sides }: Finding): string[] => [
  ...worldLines(sides.after).map(printSetup),
  ...steps.filter(({ verb }) => !/^(start|probe|module_alias|of_clk_get.*)$/.test(verb)).map(printStep),
];

/** A line for its steps, if it has any, and one for each difference. */
export function tellFinding(finding: Finding, all = true): string[] {
  const cut = (value: string): string =>
    all || value.length <= 2 * LONGEST_VALUE ? value : `${value.slice(0, LONGEST_VALUE)}…`;
  const lines = finding.differences.map(({ what, before, after }) => `${what}: ${cut(before)} -> ${cut(after)}`);
  const steps = [...stepsOf(finding), ...(finding.kind === 'probe' ? ['at probe'] : [])];
  if (steps.length === 0) return lines;
  const isUsual = !finding.sides.after.boot.plan.world && !WORLDLY.includes(finding.kind);
  const title =
    steps.length > 3 && isUsual ? `${counted(steps.length - 1, 'step')}, then ${steps.at(-1)}` : steps.join('; ');
  return [title, ...lines.map((line) => `  ${line}`)];
}

function tellCause({ subject, driver, findings, alike, followers }: Cause, all: boolean): string[] {
  const lines = [
    ...findings.slice(0, all ? undefined : FINDINGS_SHOWN).flatMap((finding) => tellFinding(finding, all)),
    ...(alike.length > 0 ? [`likewise: ${someOf(alike, all)}`] : []),
    ...(followers.length > 0 ? [`followed: ${someOf(followers, all)}`] : []),
  ];
  return [`${subject}${driver ? ` (${driver})` : ''}`, ...lines.map((line) => `  ${line}`)];
}

function tellTally({ tally, sides }: BoardComparison): string {
  const parts = [
    counted(tally.gates, 'gate'),
    counted(tally.inputs, 'input'),
    `${counted(tally.ratesAsked, 'rate')} rounded and ${tally.ratesSet} set`,
    ...(tally.waveforms > 0 ? [counted(tally.waveforms, 'duty cycle or phase', 'duty cycles and phases')] : []),
  ];
  const others = [
    tally.resets > 0 ? `; ${counted(tally.resets, 'reset line')}` : '',
    tally.domains > 0 ? `; ${counted(tally.domains, 'power domain')}` : '',
    tally.trials ? `; in other worlds, ${counted(tally.trials, 'trial')} and ${counted(tally.boots ?? 0, 'boot')}` : '',
  ];
  return `Tried, on a ${sides.after.kernel.bits}-bit kernel: the boot, and on ${counted(tally.clocks, 'clock')} ${parts.join(', ')}${others.join('')}.`;
}

/** Those whose drivers fail on both sides. One that fails on one side is a cause. */
function providersNotTried({ sides: { before, after }, notTried }: BoardComparison): { node: string; cause: string }[] {
  const failed = after.boot.failedProviders
    .filter(
      ({ driverFailed, node }) =>
        driverFailed && before.boot.failedProviders.some((one) => one.node.path === node.path),
    )
    .map(({ node, cause }) => ({ node: node.path, cause }));
  return [...failed, ...notTried.map((cause) => ({ node: 'part of the board', cause }))];
}

export function textReport(comparison: BoardComparison, all: boolean): string[] {
  const { board, causes } = comparison;
  const shown = causes.slice(0, all ? undefined : CAUSES_SHOWN);
  const rest = causes.slice(shown.length).map(({ subject }) => subject);
  const lines = [
    ...shown.flatMap((cause) => tellCause(cause, all)),
    ...(rest.length > 0 ? [`And ${someOf(rest, false)}; --all tells of each.`] : []),
    tellTally(comparison),
    ...providersNotTried(comparison).map(({ node, cause }) => `Not tried: ${node}, since ${cause}`),
  ];
  const title = `${board.name}: ${causes.length > 0 ? counted(causes.length, 'cause') : 'nothing differs'}`;
  return [title, ...lines.map((line) => `  ${line}`)].map(inert);
}

export function jsonReport(comparison: BoardComparison): object {
  const { board, causes, tally, sides } = comparison;
  const { clocks, gates, inputs, ratesAsked, ratesSet, waveforms, resets, domains } = tally;
  return {
    board: board.name,
    path: board.path,
    bits: sides.after.kernel.bits,
    causes: causes.map(({ subject, driver = null, findings, alike, followers }) => ({
      subject,
      driver,
      findings: findings.map((finding) => ({
        kind: finding.kind,
        steps: stepsOf(finding),
        differences: finding.differences,
      })),
      alike,
      followers,
    })),
    not_tried: providersNotTried(comparison),
    searched: { trials: tally.trials ?? 0, boots: tally.boots ?? 0 },
    tried: { clocks, gates, inputs, rates_rounded: ratesAsked, rates_set: ratesSet, waveforms, resets, domains },
  };
}
