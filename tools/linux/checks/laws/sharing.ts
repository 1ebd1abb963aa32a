/** The signs that two clocks share a bit or a field on purpose. */
import { CLOCK_FLAGS } from '../../../scenario/language/flags.ts';
import type { Clock } from '../../board/clocks.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { switching, type Trials } from './trials.ts';

export function hasFlag({ name }: Clock, flag: string, board: RunningBoard): boolean {
  return ((board.states.get(name)?.flags ?? 0) & (CLOCK_FLAGS[flag] ?? 0)) !== 0;
}

export function areInLine(one: Clock, other: Clock, board: RunningBoard): boolean {
  return board.ancestorsOf(one.name).includes(other) || board.ancestorsOf(other.name).includes(one);
}

const takersOf = ({ name }: Clock, board: RunningBoard): Clock[] =>
  board.clocks.filter(({ inputs }) => inputs.some(({ clock }) => clock === name));

/** One gate behind a mux is often written as a gate on each of its inputs. */
function feedOneMux(one: Clock, other: Clock, board: RunningBoard): boolean {
  const [first, second] = [takersOf(one, board), takersOf(other, board)];
  return first.length > 0 && first.length === second.length && first.every((taker) => second.includes(taker));
}

/** A driver that counts the users of a shared bit leaves it on for as long as either clock is. */
async function areCounted(one: Clock, other: Clock, trials: Trials): Promise<boolean> {
  const calls = [...switching(other, 'on'), ...switching(one, 'on'), ...switching(one, 'off')];
  const { hardware } = await trials.make(other, calls);
  return (hardware?.enabled ?? hardware?.prepared) === true;
}

/** Such a gate is there to be seen in the tree: no consumer can get it, and the core leaves it on. */
async function isNeverSwitched(clock: Clock, board: RunningBoard): Promise<boolean> {
  if (hasFlag(clock, 'IS_CRITICAL', board)) return true;
  if (!hasFlag(clock, 'IGNORE_UNUSED', board)) return false;
  return !(await board.provided()).some((one) => one.clock === clock.name);
}

/** Two clocks that move to the same parent together are two views of one piece of hardware. */
export async function areTwins(one: Clock, other: Clock, trials: Trials): Promise<boolean> {
  const moves = (await trials.inputs(one)).flatMap(({ changes = [], hardware }) =>
    changes
      .filter(({ clock, before, after }) => clock === other && before.input !== after.input)
      .map(({ after }) => other.inputs[after.input]?.clock === hardware?.parent),
  );
  return moves.length > 0 && moves.every(Boolean);
}

export async function shareGateOnPurpose(one: Clock, other: Clock, trials: Trials): Promise<boolean> {
  const { board } = trials;
  if (areInLine(one, other, board) || feedOneMux(one, other, board) || (await areCounted(one, other, trials)))
    return true;
  return (await isNeverSwitched(one, board)) && isNeverSwitched(other, board);
}
