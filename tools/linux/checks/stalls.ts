/**
 * Finds the waits of a driver that can be made to time out, and the bit to stick for each. A blank register may say
 * "ready" at once, so a read that was not seen to wait is shown the opposite, to learn whether the driver reads again.
 */
import type { StuckBits } from '../../../suites/board/start.ts';
import type { Command } from '../agent/commands.ts';
import { type AgentEvent, eventsOf, type Stack } from '../agent/events.ts';
import type { Trace } from '../agent/outcome.ts';
import { waitsIn } from '../agent/waits.ts';

const EVERY_BIT = 0xffffffff;

/** A read that may be a wait. */
export interface Poll extends AgentEvent<'consulted'> {
  /** How many reads of the register came before it. */
  readonly earlier: number;
  /** If it was seen to wait, how many waits on the register came before. */
  readonly wait?: number;
}

export interface Stall {
  readonly stuck: StuckBits;
  /** Where the driver waits. */
  readonly stack: Stack;
}

/** Does again what was traced, after the commands. */
export type Replay = (first: readonly Command[]) => Promise<Pick<Trace, 'events'>>;

/** From a run with `trace_calls`. A read that is only there to change the register is left out. */
export function pollsIn({ events }: Pick<Trace, 'events'>): Poll[] {
  const accesses = events.filter((one) => one.kind === 'consulted' || one.kind === 'write' || one.kind === 'waited');
  const [reads, polls] = [new Map<number, number>(), new Map<string, Poll>()];
  for (const [at, read] of accesses.entries()) {
    if (read.kind !== 'consulted') continue;
    const [next, earlier, key] = [accesses[at + 1], reads.get(read.address) ?? 0, `${read.address} ${read.stack}`];
    reads.set(read.address, earlier + 1);
    if (next?.kind === 'write' && next.address === read.address) continue;
    if (next?.kind === 'waited' && next.address === read.address) {
      const wait = accesses.slice(0, at).filter((one) => one.kind === 'waited' && one.address === read.address).length;
      polls.set(key, { ...read, earlier, wait });
    } else if (!polls.has(key)) polls.set(key, { ...read, earlier });
  }
  return [...polls.values()];
}

/** Undefined if the read is no wait, or the driver does not get to it once the bit is stuck. */
export async function stallAt({ address, value, earlier, wait }: Poll, replay: Replay): Promise<Stall | undefined> {
  const hasWaited = wait !== undefined;
  const stuckAt = (bits: number): StuckBits => ({ address, bits, value: ((hasWaited ? value : ~value) & bits) >>> 0 });
  async function stallWith(bits: number, spared: number): Promise<Stack | undefined> {
    const trace = await replay([['end_at_stall'], ['stick_bits', address, bits, stuckAt(bits).value, spared]]);
    return eventsOf(trace, 'stalled')[0]?.stack;
  }
  let bits = EVERY_BIT;
  if (hasWaited) {
    const waits = waitsIn(await replay([['guess_bits']])).filter((one) => one.address === address);
    bits = (waits[wait] ?? waits.at(-1))?.bits || bits;
  } else if (!(await stallWith(bits, earlier))) return undefined;
  for (let [width, lowest] = [16, 0]; !hasWaited && width >= 1; width /= 2) {
    if (!(await stallWith((2 ** width - 1) * 2 ** lowest, earlier))) lowest += width;
    bits = 2 ** lowest;
  }
  const stack = await stallWith(bits, 0);
  return stack && { stuck: stuckAt(bits), stack };
}
