import type { Agent, Command } from './agent.ts';
import type { Outcome } from './outcome.ts';

/** The agent reads a request whole, into a buffer of a fixed size. */
const COMMANDS_AT_ONCE = 4000;

/**
 * An outcome for every command, although some may kill their copy of the kernel: the rest then run in a new one.
 * It is for commands that change nothing. `prelude` starts each copy.
 */
export async function tryEach(
  agent: Agent,
  commands: readonly Command[],
  prelude: readonly Command[] = [],
): Promise<Outcome[]> {
  const outcomes: Outcome[] = [];
  while (outcomes.length < commands.length) {
    const some = await agent.try([...prelude, ...commands.slice(outcomes.length, outcomes.length + COMMANDS_AT_ONCE)]);
    outcomes.push(...some.slice(Math.min(prelude.length, some.length - 1)));
  }
  return outcomes;
}
