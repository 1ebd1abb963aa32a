/** Brings a booted board's parents and rates to those of a dump, through its drivers. */

import { type Board, type BoardClock, walk } from '../../../board/board.ts';
import type { ClockState } from '../../agent/answers.ts';
import type { Command } from '../../agent/commands.ts';
import { type Clock, hardwareAfter, readStates } from '../clocks.ts';
import type { RunningBoard } from '../running-board.ts';
import { giveRate, isRunning, settingRate } from '../start/give-rate.ts';
import { findDivisor } from './find-divisor.ts';

/** Kernels differ in whether they round a quotient up or down, and that is multiplied on the way down the tree. */
export const isSameRate = (a: number, b: number): boolean => Math.abs(a - b) <= Math.max(1, b / 1e6) && !a === !b;

type States = ReadonlyMap<string, ClockState>;

/**
 * The core refuses to switch some clocks while they run, which a boot loader may do all the same. The driver is then
 * called directly, and this is true: the core will not know of it until the next boot.
 */
async function followParent(board: RunningBoard, clock: Clock, wanted: BoardClock): Promise<boolean> {
  const parent = board.clock(wanted.parent?.name);
  const index = clock.inputs.findIndex((input) => input.clock === parent?.name);
  if (!parent || index < 0) return false;
  const direct: Command = ['op', clock, 'set_parent', index];
  for (const move of [['clk_set_parent', clock, parent] as const, direct]) {
    if ((await hardwareAfter(board.agent, [move], clock))?.parent !== parent.name) continue;
    await board.agent.keep([move]);
    return move === direct;
  }
  return false;
}

/** Below a parent that has missed its rate, the dump's ratio is kept: that is the setting which the reporter has. */
function targetFor({ rate = 0, parent }: BoardClock, state: ClockState, states: States): number {
  const reference = states.get(state.parent ?? '')?.rate ?? 0;
  if (!parent?.rate || parent.name !== state.parent || isSameRate(reference, parent.rate)) return rate;
  return rate > parent.rate ? rate : Math.round((rate * reference) / parent.rate);
}

async function followRate(board: RunningBoard, clock: Clock, states: States, target: number): Promise<void> {
  const state = states.get(clock.name);
  if (!state || !isRunning(target) || isSameRate(state.rate, target)) return;
  const reference = states.get(state.parent ?? '')?.rate ?? 0;
  // Holding every input keeps the request from going up the tree, where all is set already.
  const inputs = [...new Set(clock.inputs.flatMap((input) => board.clock(input.clock) ?? []))];
  let best = { rate: state.rate, commands: [] as Command[] };
  const isNearer = (rate: number): boolean => Math.abs(rate - target) < Math.abs(best.rate - target);
  for (const request of clock.ops.has('set_rate') ? [target, target + 1] : []) {
    const commands = settingRate(clock, request, inputs);
    const got = await hardwareAfter(board.agent, commands, clock);
    if (got && got.parent === state.parent && isRunning(got.rate) && isNearer(got.rate))
      best = { rate: got.rate, commands };
  }
  // The driver may have no way to ask for what a boot loader set, or may prefer another input.
  const isMetBy = (rate: number): boolean => isSameRate(rate, target);
  const divisor = Math.round(reference / target);
  const divides = divisor > 0 && isMetBy(Math.round(reference / divisor));
  if (!isMetBy(best.rate)) {
    if (divides && (await findDivisor(board, { clock, isMetBy }, divisor))) return;
    if (await giveRate(board.agent, { clock, isMetBy }, [], target)) return;
  }
  await board.agent.keep(best.commands);
}

/** It leaves the board's kernel changed. The dump is taken a level at a time, so that each parent is done first. */
export async function followDump(board: RunningBoard, dump: Board): Promise<void> {
  const levels: [Clock, BoardClock][][] = [];
  for (const { clock: wanted, depth } of walk(dump.tops)) {
    const clock = board.clock(wanted.name);
    levels[depth] ??= [];
    if (clock) levels[depth].push([clock, wanted]);
  }
  for (const level of levels) {
    const stale = new Set<Clock>();
    const before = await readStates(board.agent, board.clocks);
    for (const [clock, wanted] of level)
      if (before.get(clock.name)?.parent !== wanted.parent?.name && (await followParent(board, clock, wanted)))
        stale.add(clock);
    const states = await readStates(board.agent, board.clocks);
    for (const [clock, wanted] of level) {
      const state = states.get(clock.name);
      if (state && !stale.has(clock) && clock.ops.has('recalc_rate'))
        await followRate(board, clock, states, targetFor(wanted, state, states));
    }
  }
}
