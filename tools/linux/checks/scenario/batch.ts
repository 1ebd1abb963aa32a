/** Steps as the agent's own commands, for trials that are too many to be played a call at a time. */
import { parameterAt, type Verb } from '../../../scenario/language/steps.ts';
import type { CallStep } from '../../../scenario/language/syntax.ts';
import { ImpossibleStep } from '../../../scenario/play/impossible-step.ts';
import { CallSites } from '../../agent/call-sites.ts';
import type { Command } from '../../agent/commands.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { realClock } from './clocks.ts';

/** A step that the agent can take by itself. It names clocks, and no consumers. */
export interface TrialStep extends CallStep {
  readonly verb:
    | Exclude<Extract<Verb, Command[0]>, 'poke' | 'device'>
    | 'start'
    | 'probe'
    | 'module_alias'
    | 'of_clk_get'
    | 'of_clk_get_by_name'
    | 'poke_address'
    | 'of_clk_get_from_provider';
}

/** Undefined for a step that asks nothing of the kernel. */
export function commandFor(board: RunningBoard, { verb, args }: TrialStep): Command | undefined {
  if (verb === 'start' || verb === 'probe' || verb === 'module_alias') return undefined;
  // Only the player takes these, since it keeps the handle.
  if (verb === 'of_clk_get' || verb === 'of_clk_get_by_name') return undefined;
  if (verb === 'fail_call') {
    const [callee, caller, nth = 1] = args;
    return CallSites.of(board.kernel.image).failing({
      callee: String(callee),
      caller: String(caller),
      nth: Number(nth),
    });
  }
  if (verb === 'of_clk_get_from_provider') return ['provided', String(args[0]), 1, ...args.slice(1).map(Number)];
  const words = args.map((value, at) => {
    const parameter = parameterAt(verb, at);
    return parameter === 'HANDLE' || parameter === 'CLOCK' ? realClock(board, String(value)) : value;
  });
  // A step's arguments are those of its command.
  return [verb === 'poke_address' ? 'poke' : verb, ...words] as readonly unknown[] as Command;
}

/** None if the board cannot take one of the steps. */
export function commandsOf(board: RunningBoard, steps: readonly TrialStep[]): Command[] {
  try {
    return steps.map((step) => commandFor(board, step)).filter((command) => command !== undefined);
  } catch (error) {
    if (error instanceof ImpossibleStep) return [];
    throw error;
  }
}

export async function registersRead(board: RunningBoard, commands: readonly Command[]): Promise<number[]> {
  const outcomes = await board.agent.tryEach(commands, [['trace_reads']]);
  return outcomes.flatMap(({ reads }) => reads);
}
