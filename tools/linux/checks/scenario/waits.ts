/** What a driver waits for: a register, and the bits of it that end the wait. */

import type { Agent } from '../../agent/agent.ts';
import type { Command } from '../../agent/commands.ts';
import type { Trace } from '../../agent/outcome.ts';
import { untilDeath } from '../../agent/outcome.ts';
import type { Wait } from './syntax.ts';

/** The usual first guess, which is all that is known of a wait during the boot. */
const EVERY_BIT = 0xffffffff;

export function waitsIn({ events }: Trace): Wait[] {
  const waits: { address: number; bits: number }[] = [];
  for (const event of events) {
    if (event.kind === 'waited') waits.push({ address: event.address, bits: EVERY_BIT });
    if (event.kind !== 'guessed') continue;
    const wait = waits.findLast(({ address }) => address === event.address);
    if (wait) wait.bits = event.bits;
  }
  return [...new Map(waits.map((wait) => [`${wait.address} ${wait.bits}`, wait])).values()];
}

/**
 * For each outcome, the same command's when waits are shown one bit at a time. That takes longer than some drivers
 * will wait, so it is a run of its own, from which nothing else is judged.
 */
export async function bitByBit(
  agent: Agent,
  commands: readonly Command[],
  outcomes: readonly Trace[],
): Promise<Map<Trace, Trace>> {
  if (outcomes.every(({ waits }) => waits.length === 0)) return new Map();
  const again = untilDeath(await agent.try([['guess_bits'], ...commands])).slice(1);
  return new Map(outcomes.map((outcome, at) => [outcome, again[at] ?? outcome]));
}
