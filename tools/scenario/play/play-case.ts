import { InputError } from '../../../framework/input/input-error.ts';
import type { ScenarioCase, Step } from '../language/syntax.ts';
import { ImpossibleStep } from './impossible-step.ts';
import { type Observation, type Player, withPlayer } from './player.ts';

/**
 * Plays steps up to the first oops. `onStep` may end the case early by returning `stop`.
 * A step that cannot be done is a fault of the file, and throws an `InputError`.
 */
export function playSteps(
  file: string,
  steps: readonly Step[],
  player: Player,
  onStep?: (step: Step, observation: Observation) => 'stop' | undefined,
): void {
  for (const step of steps) {
    try {
      const observation = player.play(step);
      if (onStep?.(step, observation) === 'stop' || observation.oops !== undefined) return;
    } catch (error) {
      throw error instanceof ImpossibleStep ? new InputError(error.message, { file, line: step.line }) : error;
    }
  }
}

/** Plays a case without its checks, and calls `inspect` while its kernel is still the running one. */
export function afterCase<T>(file: string, { steps }: ScenarioCase, inspect: () => T): T {
  return withPlayer((player) => {
    playSteps(file, steps, player);
    return inspect();
  });
}
