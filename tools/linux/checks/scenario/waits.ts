/** What a driver waits for: a register, and the bits of it that end the wait. */
import type { Agent, Command } from '../../agent/agent.ts';
import type { Outcome } from '../../agent/outcome.ts';
import type { Wait } from './syntax.ts';

/** The usual first guess, which is all that is known of a wait during the boot. */
const EVERY_BIT = 0xffffffff;

export function waitsIn({ rows }: Outcome): Wait[] {
  const waits: { address: number; bits: number }[] = [];
  for (const [kind, address, bits] of rows) {
    if (kind === 'waited') waits.push({ address: Number(address), bits: EVERY_BIT });
    const wait = kind === 'guessed' ? waits.findLast((one) => one.address === Number(address)) : undefined;
    if (wait) wait.bits = Number(bits);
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
  outcomes: readonly Outcome[],
): Promise<Map<Outcome, Outcome>> {
  if (outcomes.every(({ waits }) => waits.length === 0)) return new Map();
  const [, ...again] = await agent.try([['guess_bits'], ...commands]);
  return new Map(outcomes.map((outcome, at) => [outcome, again[at] ?? outcome]));
}
