/** Sorts what happened during a boot by the node whose driver did it. */

import type { AgentEvent, Stack } from '../../agent/events.ts';
import { eventsOf } from '../../agent/events.ts';
import type { Trace } from '../../agent/outcome.ts';
import { traceOf } from '../../agent/outcome.ts';

/** One start of a driver on a node. A driver that defers has several. */
export interface Probe extends Trace {
  readonly node: string;
  /** The address of the driver's function. Absent if the kernel gave up before calling it. */
  readonly entry?: number;
  /** What that returned. A driver that starts with the timers returns nothing. */
  readonly errno?: number;
  readonly isBound: boolean;
}

export interface Registration {
  /** Empty for a clock that was registered outside any probe. */
  readonly node: string;
  readonly stack: Stack;
  /** The register that was read last before it. */
  readonly lastRead?: number;
  /** A later registration has a higher one. */
  readonly order?: number;
}

export interface BootStory {
  /** In the order that they began. What happened outside all of them is one more, with an empty `node`. */
  readonly probes: readonly Probe[];
  /** Each clock that is there at the end, in the agent's order. */
  readonly clocks: readonly (Registration & { readonly name: string })[];
  /** The nodes that give clocks at the end. */
  readonly providers: ReadonlySet<string>;
}

export function readBootStory(boot: Trace): BootStory {
  const outside = { node: '', events: [] as AgentEvent[] };
  const [all, open] = [[outside], [outside]];
  const registrations = new Map<string, Registration>();
  let lastEnded = outside;
  for (const [order, event] of boot.events.entries()) {
    // The kernel releases a device's managed resources after it has said that the probe failed.
    if (event.kind === 'abandoned') {
      lastEnded.events.push(event);
      continue;
    }
    if (event.kind === 'probe') {
      // A driver may make devices with no parent, whose clocks are its node's all the same.
      const probe = { node: event.node || (open.at(-1) ?? outside).node, events: [] };
      all.push(probe);
      open.push(probe);
    }
    const { node, events } = open.at(-1) ?? outside;
    events.push(event);
    if (event.kind === 'registers')
      registrations.set(event.core, { node, stack: event.stack, lastRead: event.lastRead, order });
    if (event.kind === 'probed' && open.length > 1) lastEnded = open.pop() ?? outside;
  }
  return {
    probes: all.map((probe) => ({
      ...traceOf(probe.events),
      node: probe.node,
      entry: eventsOf(probe, 'entered')[0]?.address,
      errno: eventsOf(probe, 'returned')[0]?.errno,
      isBound: eventsOf(probe, 'probed')[0]?.isBound ?? false,
    })),
    clocks: eventsOf(boot, 'listed').map(({ core, name }) => ({
      name,
      node: '',
      stack: [],
      ...registrations.get(core),
    })),
    providers: new Set(eventsOf(boot, 'provider').map(({ node }) => node)),
  };
}
