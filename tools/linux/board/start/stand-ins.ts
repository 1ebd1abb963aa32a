/** What takes the place of the suppliers that cannot run here. */
import type { DeviceNode } from '../../../../framework/of/live/device-node.ts';
import type { Command } from '../../agent/commands.ts';
import { rulesFor } from '../hardware/apply-rules.ts';
import type { Section } from '../hardware/rules.ts';

interface StandInClock {
  readonly name: string;
  readonly rate: number;
  readonly cells: readonly number[];
  /** By the devicetree or by a rule. */
  readonly isNamed: boolean;
}

const SLOW = /32k|32768|rtc|sleep|losc|lpo/i;
const SLOW_RATE = 32_768;
export const USUAL_RATE = 24_000_000;

/** Those that the rules name, those that the node names, and those that other nodes ask it for. */
export function clocksOf(node: DeviceNode, asked: readonly number[][], sections: readonly Section[]): StandInClock[] {
  const count = node.u32('#clock-cells') ?? 0;
  const rateFor = (name: string): number =>
    node.u32('clock-frequency') ?? (SLOW.test(`${name} ${node.name}`) ? SLOW_RATE : USUAL_RATE);
  const indices = node.cells('clock-indices');
  const named = (node.strings('clock-output-names') ?? []).map((name, at) => ({
    name,
    rate: rateFor(name),
    cells: [indices?.[at] ?? at],
    isNamed: true,
  }));
  const nameless = (count === 0 ? [[]] : asked).map((cells) => ({
    name: [node.full_name.replace(/[,=()#]/g, '-'), ...cells].join(':'),
    rate: rateFor(''),
    cells,
    isNamed: false,
  }));
  const ruled = rulesFor(node, sections).flatMap((rule) =>
    rule.type === 'stand_in' ? [{ ...rule, isNamed: true }] : [],
  );
  const seen = new Set<string>();
  return [...ruled.toReversed(), ...named, ...nameless].filter(({ name, cells, isNamed }, at, all) => {
    const specifier = Array.from({ length: count }, (_, cell) => cells[cell] ?? 0).join();
    const isNew = !seen.has(specifier);
    seen.add(specifier);
    // One with a name of its own may be wanted by that name alone.
    const hasOwnName = isNamed && all.findIndex((one) => one.name === name) === at;
    return isNew || (hasOwnName && (count === 0 || cells.length === 0));
  });
}

export function standInClocks(
  nodes: readonly DeviceNode[],
  asked: ReadonlyMap<DeviceNode, number[][]>,
  sections: readonly Section[],
  rates?: ReadonlyMap<string, number>,
): Command[] {
  const owners = new Map<string, DeviceNode>();
  const clocks = nodes.flatMap((node) =>
    clocksOf(node, asked.get(node) ?? [], sections).map(({ name, rate, cells }): Command => {
      let free = name;
      for (let copy = 2; (owners.get(free) ?? node) !== node; copy++) free = `${name}.${copy}`;
      owners.set(free, node);
      return ['stand_in_clock', node.path, free, rates?.get(free) ?? rate, ...cells];
    }),
  );
  return [...clocks, ...nodes.map(({ path }): Command => ['stand_in_provider', path])];
}

export function standInDomains(nodes: readonly DeviceNode[]): Command[] {
  return nodes
    .filter(({ properties }) => properties.has('#power-domain-cells'))
    .map(({ path }) => ['stand_in_domain', path]);
}

/** A clock driver may leave its node's resets to a driver that is not here. If it does register them, its own win. */
export function standInResets(nodes: readonly DeviceNode[]): Command[] {
  const controllers = nodes.filter(({ properties }) => properties.has('#reset-cells'));
  return controllers.map((node) => ['stand_in_resets', node.path, node.u32('#reset-cells') ?? 0]);
}
