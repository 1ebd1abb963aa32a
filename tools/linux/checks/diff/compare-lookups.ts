/** What differs in how a driver and its clocks are found: a module's aliases, and the clocks that consumers name. */

import type { DeviceNode } from '../../../../framework/of/live/device-node.ts';
import { describeDeath } from '../../agent/places.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { moduleAliases } from '../../tree/module-aliases.ts';
import { clocksIn } from '../../tree/nodes.ts';
import { type Finding, type Sides, stepOf } from './finding.ts';
import { NO_SUCH_CLOCK } from './importance.ts';

/** A chip that only one side knows is more than an alias, and is for a board with that chip to show. */
export function compareAliases(sides: Sides): Finding[] {
  const kernels = [sides.before.kernel, sides.after.kernel];
  const changed = [...new Set(kernels.flatMap(({ view }) => [...view.changes.keys()]))];
  const built = changed.filter((file) => kernels.every(({ objects }) => objects.some(({ source }) => source === file)));
  return built.flatMap((file): Finding[] => {
    const texts = kernels.map(({ view }) => view.text(file));
    const [old = [], now = []] = texts.map(moduleAliases);
    const isOfOneSide = (alias: string): boolean =>
      new Set(texts.map((text) => text.includes(alias.replace(/^\w+:/, '')))).size > 1;
    const only = (own: string[], other: string[]) => own.filter((one) => !other.includes(one) && !isOfOneSide(one));
    const [lost, gained] = [only(old, now), only(now, old)];
    if (lost.length + gained.length === 0) return [];
    return [
      {
        subject: file,
        kind: 'alias',
        steps: [...gained, ...lost].map((alias) => stepOf('module_alias', [file, alias])),
        differences: [{ what: 'module aliases', before: lost.join(' ') || 'none', after: gained.join(' ') || 'none' }],
        writers: [],
        sides,
      },
    ];
  });
}

interface Named {
  readonly provider: string;
  readonly cells: readonly number[];
}

/** The entries of each node's `clocks`, by index and by name. */
function clocksNamed({ kernel }: RunningBoard): Map<string, Map<number | string, Named>> {
  const entriesOf = (node: DeviceNode): Map<number | string, Named> => {
    const list = clocksIn(node, 'clocks').map((one) => one && { provider: one.provider.path, cells: one.cells });
    const names = node.strings('clock-names') ?? [];
    const keys = [
      ...names.map((name) => [name, names.indexOf(name)] as const),
      ...list.map((_, at) => [at, at] as const),
    ];
    return new Map(keys.flatMap(([key, at]) => (list[at] ? [[key, list[at]] as const] : [])));
  };
  return new Map(kernel.root.subtree().map((node) => [node.path, entriesOf(node)]));
}

/** Undefined if a stand-in would answer, since that has whatever clocks the board asks for. */
async function resolve(board: RunningBoard, named: Named | undefined): Promise<string | undefined> {
  if (!named) return 'none';
  if (board.boot.failedProviders.some(({ node }) => node.path === named.provider)) return undefined;
  const [outcome] = await board.agent.try([['provided', named.provider, 1, ...named.cells]]);
  return outcome.death ? describeDeath(board.symbols, outcome.death) : (outcome.answer[0]?.clock ?? 'none');
}

/** Where a consumer asks for the same on both sides, any difference is its provider's. */
export async function compareConsumers(sides: Sides): Promise<Finding[]> {
  const [old, now] = [clocksNamed(sides.before), clocksNamed(sides.after)];
  const findings: Finding[] = [];
  for (const [node, is] of now) {
    const was = old.get(node);
    // The inputs of a provider that runs are compared with its clocks.
    if (!was || sides.after.clocks.some((clock) => clock.node === node && !sides.after.isStandIn(clock))) continue;
    const found: { key: number | string; before: string; after: string }[] = [];
    for (const key of new Set([...is.keys(), ...was.keys()])) {
      if (JSON.stringify(was.get(key)) === JSON.stringify(is.get(key))) continue;
      const [before, after] = [await resolve(sides.before, was.get(key)), await resolve(sides.after, is.get(key))];
      if (before === undefined || after === undefined || before === after) continue;
      found.push({ key, before, after: after === 'none' && is.has(key) ? NO_SUCH_CLOCK : after });
    }
    const byName = found.filter(({ key }) => typeof key === 'string');
    const told = byName.length > 0 ? byName : found;
    if (told.length === 0) continue;
    findings.push({
      subject: node,
      kind: 'consumer',
      steps: told.map(({ key }, at) =>
        stepOf(typeof key === 'string' ? 'of_clk_get_by_name' : 'of_clk_get', [`consumer${at + 1}`, node, key]),
      ),
      differences: told.map(({ key, ...values }) => ({ what: `clock ${JSON.stringify(key)} gives`, ...values })),
      writers: [],
      sides,
    });
  }
  return findings;
}
