/** The nodes that lie on a bus, and where their registers are. */
import type { DeviceNode } from '../../../framework/of/live/device-node.ts';
import { BUSES, type Bus, baseOf, MOST_BUSES, MOST_UNITS } from '../../../suites/board/addresses.ts';

export interface Chip {
  readonly node: DeviceNode;
  readonly bus: Bus;
  readonly busNumber: number;
  /** Its address on the bus, or its chip select. */
  readonly unit: number;
  /** The address of its first register. */
  readonly base: number;
}

function busOf(node: DeviceNode): string | undefined {
  const [plain] = /^(i2c|spi|spmi|rsb|mdio|slim)(?=\d*$|-)/.exec(node.name) ?? [];
  return plain ?? (node.u32('#size-cells') === 0 ? /^(i2c|spi)/.exec(node.name)?.[0] : undefined);
}

/** The node, or the nearest above it, that sits on a bus of any kind. */
export function onBus(node: DeviceNode | null): { node: DeviceNode; parent: DeviceNode; bus: string } | undefined {
  if (!node?.parent) return undefined;
  const bus = busOf(node.parent);
  return bus && node.properties.has('reg') ? { node, parent: node.parent, bus } : onBus(node.parent);
}

const rootOf = (node: DeviceNode): DeviceNode => (node.parent ? rootOf(node.parent) : node);

/** By its alias, as in Linux. The others follow in the devicetree's order, enabled or not, so that numbers last. */
function numberOf(controller: DeviceNode, bus: Bus): number {
  const root = rootOf(controller);
  const aliases = root.child('aliases');
  const numbered = new Map(
    [...(aliases?.properties.keys() ?? [])]
      .filter((name) => new RegExp(`^${bus}\\d+$`).test(name))
      .map((name) => [aliases?.strings(name)?.[0], Number(name.slice(bus.length))]),
  );
  const others = root.subtree().filter((node) => busOf(node) === bus && !numbered.has(node.path));
  return numbered.get(controller.path) ?? Math.max(-1, ...numbered.values()) + 1 + others.indexOf(controller);
}

/** The chip that a node is, or is a part of, if its bus is simulated. */
export function chipOf(part: DeviceNode): Chip | undefined {
  const found = onBus(part);
  const bus = BUSES.find((one) => one === found?.bus);
  if (!found || !bus) return undefined;
  const [busNumber, unit] = [numberOf(found.parent, bus), found.node.cells('reg')?.[0] ?? MOST_UNITS];
  if (busNumber >= MOST_BUSES || unit >= MOST_UNITS) return undefined;
  return { node: found.node, bus, busNumber, unit, base: baseOf(bus, busNumber, unit) };
}
