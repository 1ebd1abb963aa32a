/** What the agent tells as it works. An event is a line of fields, of which the first is its kind. */

import type { Bug, Resource } from '../../../suites/board/conduct.ts';

export type Fields = readonly string[];

/** Addresses in the kernel, innermost first. */
export type Stack = readonly number[];

const readStack = (field = ''): Stack => (field.match(/\w+/g) ?? []).map((word) => Number.parseInt(word, 16));

const readOp = ([name = '', clock = '', ...args]: Fields) => ({ name, clock, args });

/** All that were taken in one place, with the name of the first. The count is negative if more were given back. */
const readHeld = ([resource, count, name = '', stack]: Fields) => ({
  resource: resource as Resource,
  count: Number(count),
  name,
  stack: readStack(stack),
});

const READERS = {
  /** The core calls a driver. */
  op: readOp,
  /** The agent does, behind the core's back. */
  direct_op: readOp,
  op_done: () => ({}),
  read: ([address]) => ({ address: Number(address) }),
  write: ([address, value]) => ({ address: Number(address), value: Number(value) }),
  /** To a firmware, as a scenario spells it. */
  message: ([text = '']) => ({ text: text.replace(/[\s#]/g, encodeURIComponent) }),
  waited: ([address]) => ({ address: Number(address) }),
  /** A wait on a register that is stuck. */
  stalled: ([address, stack]) => ({ address: Number(address), stack: readStack(stack) }),
  /** After `trace_calls`: a call that could be made to fail, and a read that is not deep in a wait. */
  called: ([callee, stack]) => ({ callee: Number(callee), stack: readStack(stack) }),
  consulted: ([address, value, stack]) => ({ address: Number(address), value: Number(value), stack: readStack(stack) }),
  /** With the number of the `fail_call` that asked for it. */
  call_failed: ([number, stack]) => ({ number: Number(number), stack: readStack(stack) }),
  /** The driver that is probing has something to do at a resume. */
  resumable: () => ({}),
  /** The rounding of a rate took many thousands of steps. */
  searched: () => ({}),
  guessed: ([address, bits]) => ({ address: Number(address), bits: Number(bits) }),
  log: ([text = '']) => ({ text: text.trim() }),
  warn: ([text = '', stack]) => ({ text: text.trim(), stack: readStack(stack) }),
  divided: ([stack]) => ({ stack: readStack(stack) }),
  /** KASAN's report is in the log before it. */
  misused: ([stack]) => ({ stack: readStack(stack) }),
  died: ([how, what = '', stack, lastRead = '0']) => ({
    death: { kind: how as 'crash' | 'hang' | 'absent', what, stack: readStack(stack), lastRead: Number(lastRead) },
  }),
  /** A crash that has ended only the call that a test made. */
  oops: ([what = '', stack]) => ({ death: { kind: 'crash' as const, what, stack: readStack(stack), lastRead: 0 } }),
  /** By the clock core, during a conversation. */
  freed: ([address = '']) => ({ address: BigInt(address) }),
  probe: ([node = '']) => ({ node }),
  entered: ([address = '']) => ({ address: Number.parseInt(address, 16) }),
  returned: ([errno]) => ({ errno: Number(errno) }),
  probed: ([isBound]) => ({ isBound: isBound === '1' }),
  registers: ([core = '', stack, lastRead]) => ({ core, stack: readStack(stack), lastRead: Number(lastRead) }),
  listed: ([core = '', name = '']) => ({ core, name }),
  provider: ([node = '']) => ({ node }),
  /** After `tell_missing`: what was sought in the devicetree and is not there. `entry` is a name or an index in a list. */
  missing: ([what, node = '', name = '', entry = '']) => ({
    what: what as 'property' | 'name' | 'phandle' | 'more' | 'child' | 'node',
    node,
    name,
    entry,
  }),
  /** From a copy of the kernel in which a step of a probe fails: one of the other events. */
  trial: (fields) => ({ fields }),
  fails: ([number, step = '', stack]) => ({ number: Number(number), step, stack: readStack(stack) }),
  ended: ([how]) => ({ how: how as 'failed' | 'bound' | 'early' }),
  /** What a driver has not given back: by the end of a call or a probe, of a probe that failed, and once it is gone. */
  kept: readHeld,
  abandoned: readHeld,
  left: readHeld,
  bug: ([bug, stack]) => ({ bug: bug as Bug, stack: readStack(stack) }),
  /** A pause that is not part of a poll, and a wait that a driver gave up. */
  delayed: ([ns]) => ({ ns: Number(ns) }),
  timed_out: ([ns]) => ({ ns: Number(ns) }),
} satisfies Record<string, (fields: Fields) => object>;

type Kind = keyof typeof READERS;

export type AgentEvent<K extends Kind = Kind> = { [One in K]: { kind: One } & ReturnType<(typeof READERS)[One]> }[K];

/** Lines of other kinds are a command's answer, and are left out. */
export function readEvents(lines: readonly Fields[]): AgentEvent[] {
  const events: AgentEvent[] = [];
  for (const line of lines) {
    const kind = line[0] as Kind;
    // A board's laws make very many of these, and a spread would copy each.
    if (Object.hasOwn(READERS, kind)) events.push(Object.assign(READERS[kind](line.slice(1)), { kind }) as AgentEvent);
  }
  return events;
}

export function eventsOf<K extends Kind>(
  { events }: { readonly events: readonly AgentEvent[] },
  kind: K,
): AgentEvent<K>[] {
  return events.filter((event) => event.kind === kind) as AgentEvent<K>[];
}
