import type { DeviceNode } from '../../../framework/of/live/device-node.ts';
import type { Makefiles } from './makefiles.ts';
import { compatiblesOf, isEnabled, ownRegisters, registersOf } from './nodes.ts';
import type { DriverMatch, SourceIndex } from './source-index.ts';

/** A node that gives clocks, or that a clock driver binds to. */
export interface Candidate {
  readonly node: DeviceNode;
  /** The tree's drivers for it. */
  readonly drivers: readonly DriverMatch[];
  /** Why they are not built, if they are not. */
  readonly obstacle?: string;
}

export const givesClocks = (node: DeviceNode): boolean => node.properties.has('#clock-cells');

function busAbove(node: DeviceNode | null): string | undefined {
  if (!node?.parent) return undefined;
  const [bus] = /^(i2c|spi|spmi|rsb|mdio|slim)(?=\d*$|-)/.exec(node.parent.name) ?? [];
  return bus && node.properties.has('reg') ? bus.toUpperCase() : busAbove(node.parent);
}

function obstacleFor(node: DeviceNode, drivers: readonly DriverMatch[]): string | undefined {
  const bus = busAbove(node);
  if (bus) return `it is a chip on ${bus}`;
  const talksTo = drivers.find((driver) => driver.talksTo)?.talksTo;
  if (talksTo && ownRegisters(node).length === 0) return `its driver talks to ${talksTo}`;
  if (drivers.length > 0) return undefined;
  return registersOf(node).length > 0 ? 'drivers/clk has no driver for it' : 'it has no registers and no driver here';
}

export const isHelper = (file: string): boolean => /^drivers\/(soc|reset|mailbox|mfd)\//.test(file);

/** The clock drivers come first. After them may come a driver from elsewhere that makes their device. */
function driversFor(
  compatible: string,
  index: SourceIndex,
  makefiles: Makefiles,
  mayHaveParent: boolean,
): DriverMatch[] {
  const built = index.driversFor(compatible).filter(({ file }) => makefiles.optionsFor(file) !== undefined);
  const own = built.filter(({ file }) => !isHelper(file));
  if (own.length > 0 || !mayHaveParent) return own;
  return built.flatMap((parent) => {
    const below = index.driversBelow(parent.file, compatible);
    return below.length > 0 ? [...below, parent] : [];
  });
}

/** Each enabled node with the drivers of its most specific `compatible` that has any. */
export function matchDrivers(root: DeviceNode, index: SourceIndex, makefiles: Makefiles): Candidate[] {
  return root.subtree().flatMap((node) => {
    if (!node.parent || !isEnabled(node)) return [];
    const mayHaveParent = givesClocks(node) && !busAbove(node);
    const matches = compatiblesOf(node).map((compatible) => driversFor(compatible, index, makefiles, mayHaveParent));
    const drivers = matches.find((found) => found.length > 0) ?? [];
    const obstacle = obstacleFor(node, drivers);
    return givesClocks(node) || !obstacle ? [{ node, drivers, obstacle }] : [];
  });
}
