/** The clocks of a booted board, as the core and their drivers tell of them. */

import type { Agent } from '../agent/agent.ts';
import type { AnswerTo, ClockState, HardwareState, Input } from '../agent/answers.ts';
import type { Command, Handle } from '../agent/commands.ts';
import type { Death, Outcome } from '../agent/outcome.ts';
import { answerOr, isRefused } from '../agent/outcome.ts';
import type { BootStory, Registration } from './start/boot-story.ts';

/** What does not change once a clock is registered. */
export interface Clock extends Registration, Handle {
  readonly inputs: readonly Input[];
  /** Looking its inputs up kills the kernel, so none of them resolves. */
  readonly lookupDeath?: Death;
  /** Those of its driver's ops that we ask about, such as `set_rate`. */
  readonly ops: ReadonlySet<string>;
  /** The address of its `clk_ops`, which clocks of one kind share. */
  readonly opsAddress: number;
}

/** From a value for each clock, in their order. */
export function byName<T>(clocks: readonly Handle[], values: readonly T[]): Map<string, T> {
  return new Map(values.map((value, at) => [clocks[at]?.name ?? '', value]));
}

export async function readStates(agent: Agent, clocks: readonly Clock[]): Promise<Map<string, ClockState>> {
  return byName(clocks, await agent.askEach(clocks.map((clock) => ['state', clock])));
}

/** What the clock's hardware says after the commands. Undefined if the driver refuses one of them, or dies. */
export async function hardwareAfter(
  agent: Agent,
  commands: readonly Command[],
  clock: Clock,
): Promise<HardwareState | undefined> {
  const [outcomes, [asked]] = await agent.tryThenAsk(commands, [['hardware', clock]]);
  return outcomes.some(isRefused) ? undefined : answerOr(asked, undefined);
}

/** Each clock comes after its parent. */
export async function readClocks(agent: Agent, story: BootStory): Promise<Clock[]> {
  const listed = story.clocks.map((clock, id) => ({ ...clock, id }));
  const [ops, inputs] = await Promise.all([
    agent.askEach(listed.map((clock) => ['ops', clock])),
    agent.tryEach(listed.map((clock) => ['inputs', clock, true])),
  ]);
  return Promise.all(
    listed.map(async (clock, at) => {
      const [own, found] = [ops[at], inputs[at]] as [AnswerTo<'ops'>, Outcome<Input[]>];
      const known = found.death ? await agent.ask(['inputs', clock, false]) : found.answer;
      return { ...clock, ...own, inputs: known, lookupDeath: found.death };
    }),
  );
}
