import type { Agent } from '../../agent/agent.ts';
import type { Command } from '../../agent/commands.ts';
import type { Trace } from '../../agent/outcome.ts';
import { untilDeath } from '../../agent/outcome.ts';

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
