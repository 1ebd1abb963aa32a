/** The two ways to give a clock its first rate: through its driver, or by finding values for its registers. */

import { MHZ } from '../../../../framework/kernel/units.ts';
import type { Agent } from '../../agent/agent.ts';
import type { Command } from '../../agent/commands.ts';
import type { Clock } from '../clocks.ts';
import { hardwareAfter } from '../clocks.ts';

/** A faster clock comes of a division by zero. */
const FASTEST_CLOCK = 20_000 * MHZ;
/** Where several fields must all be other than zero, the search needs a start in which they are. */
const SCRAMBLES = [0, 0xffffffff, 0x55555555, 0xaaaaaaaa, 0x0f0f0f0f, 0x33333333, 0x7ffffffe, 0x9e3779b9];
const ENOUGH_FINDS = 3;

export const isRunning = (rate: number): boolean => rate > 0 && rate < FASTEST_CLOCK;

export interface Goal {
  readonly clock: Clock;
  /** It has its rate already, and is held to it. */
  readonly parent?: Clock;
  isMetBy(rate: number): boolean;
}

/** Tries the commands in a copy, and keeps them if they meet the goal. */
export async function keepIfMet(agent: Agent, commands: readonly Command[], goal: Goal): Promise<boolean> {
  const { rate = 0 } = (await hardwareAfter(agent, commands, goal.clock)) ?? {};
  const works = isRunning(rate) && goal.isMetBy(rate);
  if (works) await agent.keep(commands);
  return works;
}

/** The rates of `held` cannot change meanwhile, which keeps the request from going up the tree. */
export const settingRate = (clock: Clock, rate: number, held: readonly Clock[]): Command[] => [
  ...held.map((one): Command => ['clk_rate_exclusive_get', one]),
  ['clk_set_rate', clock, rate],
  ...held.map((one): Command => ['clk_rate_exclusive_put', one]),
];

async function setRate(agent: Agent, goal: Goal, rates: readonly number[]): Promise<boolean> {
  const { clock, parent } = goal;
  for (const rate of clock.ops.has('set_rate') ? rates : [])
    if (await keepIfMet(agent, settingRate(clock, rate, parent ? [parent] : []), goal)) return true;
  return false;
}

async function seekRate(agent: Agent, goal: Goal, target: number): Promise<boolean> {
  const { clock } = goal;
  const finds: { miss: number; pokes: Command[] }[] = [];
  for (const scramble of SCRAMBLES) {
    const [outcome] = await agent.try([['seek_rate', clock, target, scramble]]);
    if (outcome.death) continue;
    const { rate, registers } = outcome.answer;
    const pokes = [...registers].map((register): Command => ['poke', ...register]);
    if (isRunning(rate)) finds.push({ miss: Math.abs(Math.log(rate / target)), pokes });
    if (rate === target || finds.length === ENOUGH_FINDS) break;
  }
  const [best] = finds.sort((a, b) => a.miss - b.miss);
  return best !== undefined && keepIfMet(agent, [...best.pokes, ['reread_rates', clock]], goal);
}

/** Offers the driver each of `rates`, and failing that gets as near to `target` as tools/linux/agent/c/seek.c can. */
export async function giveRate(agent: Agent, goal: Goal, rates: readonly number[], target: number): Promise<boolean> {
  return (await setRate(agent, goal, rates)) || seekRate(agent, goal, target);
}
