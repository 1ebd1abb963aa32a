/**
 * Does a boot loader's work. With blank registers most PLLs stand at 0 Hz, which hides every fault below them, so
 * each is given a rate through its own driver.
 */
import { MHZ } from '../../../../framework/kernel/units.ts';
import type { Agent, Command } from '../agent/agent.ts';
import { rowsOf } from '../agent/outcome.ts';
import { type Clock, type ClockState, readStates } from '../clocks.ts';
import type { RegisterValue } from '../hardware/register-values.ts';

const PLL_RATES = [1200, 1188, 1000, 800, 600, 1500, 2000, 3000, 400, 200].map((rate) => rate * MHZ);
const FASTEST_CRYSTAL = 100 * MHZ;
/** A faster clock comes of a division by zero. */
const FASTEST_CLOCK = 20_000 * MHZ;

const isRunning = (rate: number): boolean => rate > 0 && rate < FASTEST_CLOCK;

export async function registersIn(agent: Agent): Promise<Map<number, number>> {
  const rows = (await agent.try([['registers']])).flatMap((outcome) => rowsOf(outcome, 'register'));
  return new Map(rows.map(([address, value]) => [Number(address), Number(value)]));
}

/** Tries the commands in a copy, and keeps them if they leave the clock running. */
async function keepIfRunning(agent: Agent, command: Command, { id }: Clock): Promise<boolean> {
  const [set, hardware] = await agent.try([command, ['hardware', id]]);
  const works = set?.result[0] === '0' && hardware?.death === undefined && isRunning(Number(hardware?.result[4]));
  if (works) await agent.keep([command]);
  return works;
}

async function start(agent: Agent, clock: Clock, rates: readonly number[]): Promise<boolean> {
  for (const rate of rates) if (await keepIfRunning(agent, ['clk_set_rate', clock.id, rate], clock)) return true;
  return false;
}

/** A PLL whose only taker is a mux that stands at the PLL's own reference is bypassed. */
async function endBypass(agent: Agent, pll: Clock, clocks: readonly Clock[], states: ReadonlyMap<string, ClockState>) {
  const [mux, ...others] = clocks.filter(({ inputs }) => inputs.some(({ clock }) => clock === pll.name));
  const referenceOf = ({ name }: Clock): number | undefined => states.get(states.get(name)?.parent ?? '')?.rate;
  if (!mux || others.length > 0 || states.get(mux.name)?.parent === pll.name) return;
  if (referenceOf(mux) === referenceOf(pll)) await keepIfRunning(agent, ['clk_set_parent', mux.id, pll.id], mux);
}

/** Returns the registers that this has changed. The agent's kernel is left changed too. */
export async function startPlls(
  agent: Agent,
  clocks: readonly Clock[],
  ratesFor: (clock: Clock) => readonly number[],
): Promise<RegisterValue[]> {
  const before = await registersIn(agent);
  const untried = new Set(clocks.filter(({ ops }) => ops.has('set_rate')));
  for (let started = true; started; ) {
    const states = await readStates(agent, clocks);
    started = false;
    for (const clock of untried) {
      const state = states.get(clock.name);
      const reference = state?.parent === undefined ? undefined : states.get(state.parent)?.rate;
      if (!state || state.orphan || isRunning(state.rate) || !isRunning(reference ?? 1)) continue;
      untried.delete(clock);
      const usual = reference && reference > FASTEST_CRYSTAL ? [reference, Math.floor(reference / 2)] : [];
      if (!(await start(agent, clock, [...ratesFor(clock), ...usual, ...PLL_RATES]))) continue;
      await endBypass(agent, clock, clocks, states);
      started = true;
    }
  }
  const changed = [...(await registersIn(agent))].filter(([address, value]) => before.get(address) !== value);
  return changed.sort(([a], [b]) => a - b).map(([address, value]) => ({ address, value }));
}
