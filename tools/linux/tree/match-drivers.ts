import type { DeviceNode } from '../../../framework/of/live/device-node.ts';
import { chipOf, onBus } from './chips.ts';
import { type Firmware, isFirmware, isScmiClocks } from './firmware.ts';
import type { Makefiles } from './makefiles.ts';
import { compatiblesOf, isEnabled, ownRegisters, registersOf } from './nodes.ts';
import type { DriverMatch, SourceIndex } from './source-index.ts';

/** What drivers reach their hardware through, besides memory. With `regmap`, a plain one replaces the chip's own driver. */
export type Link = 'i2c' | 'spi' | 'regmap' | Firmware;

/** A node that gives clocks, or that a clock driver binds to. */
export interface Candidate {
  readonly node: DeviceNode;
  /** The tree's drivers for it. */
  readonly drivers: readonly DriverMatch[];
  /** Why they are not built, if they are not. */
  readonly obstacle?: string;
  readonly link?: Link;
}

export const givesClocks = (node: DeviceNode): boolean => node.properties.has('#clock-cells');

function obstacleFor(node: DeviceNode, drivers: readonly DriverMatch[]): string | undefined {
  const bus = onBus(node)?.bus.toUpperCase();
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

const unbuiltFor = (compatible: string, index: SourceIndex, makefiles: Makefiles): DriverMatch[] =>
  index.driversFor(compatible).filter(({ file }) => !isHelper(file) && makefiles.optionsFor(file) === undefined);

/** Of the node's most specific `compatible` that has any. */
function bestOf(node: DeviceNode, find: (compatible: string) => DriverMatch[]): DriverMatch[] {
  return (
    compatiblesOf(node)
      .map(find)
      .find((found) => found.length > 0) ?? []
  );
}

/** For a chip on a simulated bus, or a part of one. The driver of a chip with several functions makes a device for its clocks. */
function matchChip(node: DeviceNode, index: SourceIndex, makefiles: Makefiles): Candidate | undefined {
  const chip = chipOf(node);
  if (!chip) return undefined;
  const link = chip.bus === 'spmi' ? undefined : chip.bus;
  const isOnBus = ({ file, talksTo }: DriverMatch): boolean =>
    talksTo !== undefined && talksTo === link?.toUpperCase() && makefiles.optionsFor(file) !== undefined;
  const chipDriversFor = (compatible: string): DriverMatch[] => {
    const matched = index.driversFor(compatible).filter(isOnBus);
    return matched.length > 0 ? matched : index.driversByIdFor(compatible).filter(isOnBus);
  };
  const own = bestOf(node, (compatible) => {
    const matched = driversFor(compatible, index, makefiles, false);
    const goesById = matched.length === 0 && node === chip.node && givesClocks(node);
    return goesById ? chipDriversFor(compatible).filter(({ file }) => !isHelper(file)) : matched;
  });
  if (own.length > 0 && node === chip.node) return link && { node, drivers: own, link };
  if (own.length === 0 && !givesClocks(node)) return undefined;

  const drivers = bestOf(chip.node, (compatible) =>
    chipDriversFor(compatible).flatMap((parent) => {
      const below = own.length > 0 ? own : index.driversBelow(parent.file, compatible);
      return below.length > 0 ? [...below, parent] : [];
    }),
  );
  if (drivers.length > 0) return { node, drivers, link };
  return own.length > 0 ? { node, drivers: own, link: 'regmap' } : undefined;
}

/** A driver whose node has registers needs no firmware to run. */
function matchFirmware(node: DeviceNode, drivers: readonly DriverMatch[], index: SourceIndex): Candidate | undefined {
  const own = isScmiClocks(node) ? index.scmiDrivers() : drivers;
  const link = own.map(({ file }) => index.firmwareOf(file)).find(Boolean);
  return link && ownRegisters(node).length === 0 ? { node, drivers: own, link } : undefined;
}

/** Each enabled node with the drivers of its most specific `compatible` that has any. */
export function matchDrivers(root: DeviceNode, index: SourceIndex, makefiles: Makefiles): Candidate[] {
  return root.subtree().flatMap((node) => {
    if (!node.parent || !isEnabled(node)) return [];
    const linked = matchChip(node, index, makefiles);
    if (linked) return [linked];
    const mayHaveParent = givesClocks(node) && !onBus(node);
    const drivers = bestOf(node, (compatible) => driversFor(compatible, index, makefiles, mayHaveParent));
    const served = matchFirmware(node, drivers, index);
    if (served) return [served];
    if (drivers.length === 0 && !givesClocks(node)) return [];
    const [unbuilt] = drivers.length > 0 ? [] : bestOf(node, (compatible) => unbuiltFor(compatible, index, makefiles));
    const usual = chipOf(node) ? 'drivers/clk has no driver for it' : obstacleFor(node, drivers);
    const obstacle = unbuilt ? `no Makefile was found to build its driver, ${unbuilt.file}` : usual;
    return givesClocks(node) || !obstacle ? [{ node, drivers, obstacle }] : [];
  });
}

/** With stand-ins for all that are reached through a link. */
export function withoutLinks(candidates: readonly Candidate[]): Candidate[] {
  return candidates.flatMap((one) => {
    if (!one.link) return [one];
    return givesClocks(one.node)
      ? [
          {
            ...one,
            obstacle: isFirmware(one.link) ? 'its driver talks to firmware' : obstacleFor(one.node, one.drivers),
          },
        ]
      : [];
  });
}
