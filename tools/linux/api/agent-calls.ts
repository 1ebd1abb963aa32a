/** The agent's own commands and events, on the copy of a board that is the running kernel. */
import { currentKernel, type RealKernel } from '../../../framework/kernel/state.ts';
import type { AnswerTo } from '../agent/answers.ts';
import type { Command } from '../agent/commands.ts';
import type { AgentEvent } from '../agent/events.ts';
import { KernelDeath } from './session.ts';

function running(): RealKernel {
  const { real } = currentKernel();
  if (!real) throw new Error('the model has no agent');
  return real;
}

export function askAgent<const One extends Command>(command: One, kernel = running()): AnswerTo<One[0]> {
  return kernel.answer('askAgent', [command]) as AnswerTo<One[0]>;
}

/** For commands that change nothing: one that kills the kernel has no answer, and the rest run in a new copy. */
export function tryAgent<const One extends Command>(commands: readonly One[]): (AnswerTo<One[0]> | undefined)[] {
  const answers: (AnswerTo<One[0]> | undefined)[] = [];
  while (answers.length < commands.length) {
    const copy = running().copy();
    try {
      for (const command of commands.slice(answers.length)) answers.push(askAgent(command, copy));
    } catch (error) {
      if (!(error instanceof KernelDeath)) throw error;
      answers.push(undefined);
    } finally {
      copy.close();
    }
  }
  return answers;
}

/** The returned function gives all that the agent has told since, and ends the watch. */
export const watchAgent = (): (() => AgentEvent[]) => running().answer('watchAgent', []) as () => AgentEvent[];
