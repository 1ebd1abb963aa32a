import type { DeviceNode } from '../live/device-node.ts';
import { type Diagnostic, diagnostic } from './diagnostic.ts';
import { isController, isPhy } from './feedback.ts';

/** The nodes that each node takes its clocks (or resets, or DMA channels) from. */
type Graph = ReadonlyMap<DeviceNode, readonly DeviceNode[]>;

/** Adds to `seen` what `start` reaches, and returns it deepest first. A loop, since a chain can be very long. */
function reach(graph: Graph, start: DeviceNode, seen: Set<DeviceNode>): DeviceNode[] {
  const finished: DeviceNode[] = [];
  const stack = seen.has(start) ? [] : [{ node: start, edge: 0 }];
  seen.add(start);
  for (let top = stack.at(-1); top; top = stack.at(-1)) {
    const next = graph.get(top.node)?.[top.edge++];
    if (!next) {
      finished.push(top.node);
      stack.pop();
    } else if (!seen.has(next)) {
      seen.add(next);
      stack.push({ node: next, edge: 0 });
    }
  }
  return finished;
}

/** For each node, the set of those that both reach it and are reached by it (Kosaraju's algorithm). */
function knotsOf(graph: Graph): Map<DeviceNode, Set<DeviceNode>> {
  const reversed = new Map([...graph.keys()].map((node) => [node, [] as DeviceNode[]]));
  for (const [node, suppliers] of graph) for (const supplier of suppliers) reversed.get(supplier)?.push(node);
  const [ordered, grouped] = [new Set<DeviceNode>(), new Set<DeviceNode>()];
  const knots = new Map<DeviceNode, Set<DeviceNode>>();
  for (const start of [...graph.keys()].flatMap((node) => reach(graph, node, ordered)).reverse()) {
    const knot = new Set(reach(reversed, start, grouped));
    for (const node of knot) knots.set(node, knot);
  }
  return knots;
}

/** The shortest way round from `start`, through another node if the knot has one. */
function shortestCycle(graph: Graph, knot: ReadonlySet<DeviceNode>, start: DeviceNode): DeviceNode[] | undefined {
  const cameFrom = new Map<DeviceNode, DeviceNode | undefined>([[start, undefined]]);
  for (const node of cameFrom.keys()) {
    for (const supplier of graph.get(node) ?? []) {
      if (supplier === start && (node !== start || knot.size === 1)) {
        const cycle = [start];
        for (let step: DeviceNode | undefined = node; step; step = cameFrom.get(step)) cycle.push(step);
        return cycle.reverse();
      }
      if (knot.has(supplier) && !cameFrom.has(supplier)) cameFrom.set(supplier, node);
    }
  }
  return undefined;
}

const LONGEST_CYCLE_SHOWN = 12;

function describe(cycle: readonly DeviceNode[], stem: string): string {
  const isLong = cycle.length > LONGEST_CYCLE_SHOWN + 1;
  const shown = isLong ? [...cycle.slice(0, LONGEST_CYCLE_SHOWN), '…', cycle[0]] : cycle;
  return `${stem} providers form a cycle: ${shown.join(' -> ')}`;
}

/**
 * One diagnostic for each knot of providers that depend on each other. It is only a warning if the knot has an input from
 * outside, and each of its cycles goes through a PHY or through controllers alone.
 */
export function findCycles(graph: Graph, stem: string): Diagnostic[] {
  const withoutPhys: Graph = new Map(
    [...graph].map(([node, suppliers]) => [node, suppliers.filter((supplier) => !isPhy(supplier))]),
  );
  const [knots, knotsWithoutPhys] = [knotsOf(graph), knotsOf(withoutPhys)];
  const rank = new Map([...graph.keys()].map((node, index) => [node, index]));
  return [...new Set(knots.values())].flatMap((knot) => {
    const members = [...knot].sort((a, b) => (rank.get(a) ?? 0) - (rank.get(b) ?? 0));
    const [first] = members;
    const cycle = first && shortestCycle(graph, knot, first);
    if (!cycle) return [];
    const isFed = members.some((member) => graph.get(member)?.some((supplier) => !knot.has(supplier)));
    // A provider of several clocks may list one of its own, as some STM32 boards do.
    const takesOwnOutput = knot.size === 1 && Boolean(first.u32(`#${stem}-cells`));
    if (takesOwnOutput) return diagnostic(first, `${stem}s`, describe(cycle, stem), 'warning');
    if (!isFed) return diagnostic(first, `${stem}s`, `${describe(cycle, stem)}, and none has another input`);
    for (const member of members) {
      const inner = knotsWithoutPhys.get(member);
      const unexcused = inner && !isController(member, stem) && shortestCycle(withoutPhys, inner, member);
      if (unexcused) return diagnostic(member, `${stem}s`, describe(unexcused, stem));
    }
    return diagnostic(first, `${stem}s`, describe(cycle, stem), 'warning');
  });
}
