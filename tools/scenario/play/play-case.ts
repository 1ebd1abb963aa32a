import { InputError } from '../../../framework/input/input-error.ts';
import type { ScenarioCase, Step } from '../language/syntax.ts';
import type { PlayedBoard } from './board.ts';
import { ImpossibleStep } from './impossible-step.ts';
import { type Observation, type Player, withPlayer } from './player.ts';

/** Where and why a board could not go on. A fault in a driver may be the cause, so the file is not blamed. */
export interface Obstacle {
  readonly step: Step;
  readonly line: number | undefined;
  readonly reason: string;
}

/** It may end the case early by returning `stop`. */
type OnStep = (step: Step, observation: Observation, index: number) => 'stop' | undefined;

/** Plays steps up to the first oops. Without a board, a step that cannot be done throws an `InputError`. */
export function playSteps(file: string, steps: readonly Step[], player: Player, onStep?: OnStep): Obstacle | undefined {
  for (const [index, step] of steps.entries()) {
    try {
      const observation = player.play(step);
      if (onStep?.(step, observation, index) === 'stop' || observation.oops !== undefined) break;
    } catch (error) {
      if (!(error instanceof ImpossibleStep)) throw error;
      if (!player.bench.board) throw new InputError(error.message, { file, line: step.line });
      return { step, line: error.line ?? step.line, reason: error.message };
    }
  }
  return undefined;
}

/** Showing a wait one bit at a time takes longer than some drivers will wait, so it is a run of its own. */
function waitsBitByBit(file: string, steps: readonly Step[], board: PlayedBoard | undefined): Observation[] {
  const seen: Observation[] = [];
  if (!board || !steps.some(({ checks }) => checks?.some(({ kind }) => kind === 'waits'))) return seen;
  withPlayer((player) => {
    board.guessBits();
    playSteps(file, steps, player, (_, observation) => void seen.push(observation));
  }, board);
  return seen;
}

/** Gives `work` a kernel of its own, and a way to play the steps on it so that each of their checks can be made. */
export function withCase<T>(
  file: string,
  steps: readonly Step[],
  board: PlayedBoard | undefined,
  work: (play: (onStep: OnStep) => Obstacle | undefined, player: Player) => T,
): T {
  const slowly = waitsBitByBit(file, steps, board);
  const withWaits = (observation: Observation, index: number): Observation => {
    const [activity, waits] = [observation.activity, slowly[index]?.activity?.waits];
    return activity && waits ? { ...observation, activity: { ...activity, waits } } : observation;
  };
  return withPlayer((player) => {
    const play = (onStep: OnStep) =>
      playSteps(file, steps, player, (step, observation, index) => onStep(step, withWaits(observation, index), index));
    return work(play, player);
  }, board);
}

/** Plays a case without its checks, and calls `inspect` while its kernel is still the running one. */
export function afterCase<T>(
  file: string,
  { steps }: Pick<ScenarioCase, 'steps'>,
  inspect: (crashed: Step | undefined, obstacle: Obstacle | undefined) => T,
  board?: PlayedBoard,
): T {
  return withPlayer((player) => {
    let crashed: Step | undefined;
    const obstacle = playSteps(file, steps, player, (step, { oops }) => {
      if (oops !== undefined) crashed = step;
      return undefined;
    });
    return inspect(crashed, obstacle);
  }, board);
}
