/**
 * Does a boot loader's work. With blank registers most PLLs stand at 0 Hz, which hides every fault below them, some
 * dividers hold a zero that they may not, and some muxes stand at an input that leads nowhere.
 */

import { KHZ, MHZ } from '../../../../framework/kernel/units.ts';
import type { Agent } from '../../agent/agent.ts';
import type { ClockState } from '../../agent/answers.ts';
import type { OpName } from '../../agent/commands.ts';
import type { Outcome } from '../../agent/outcome.ts';
import { answerOr } from '../../agent/outcome.ts';
import { type Clock, readStates } from '../clocks.ts';
import type { RegisterValue } from '../hardware/register-values.ts';
import { type Goal, giveRate, isRunning, keepIfMet } from './give-rate.ts';
import type { StartRules } from './start-rules.ts';

const USUAL_PLL_RATE = 1200 * MHZ;
const PLL_RATES = [USUAL_PLL_RATE, ...[1188, 1000, 800, 600, 1500, 2000, 3000, 400, 200].map((rate) => rate * MHZ)];
const FASTEST_CRYSTAL = 100 * MHZ;
const NEAR_ENOUGH = 0.02;
const FASTEST_SLEEP_CLOCK = 100 * KHZ;
/** The names of clocks that no boot loader leaves on a sleep clock. */
const PROCESSOR_OR_BUS = /^(cpu[xs]?|a[hp]b|axi)\d*($|[-_])/i;

type States = ReadonlyMap<string, ClockState>;

interface Start {
  readonly agent: Agent;
  readonly clocks: readonly Clock[];
  readonly startRules: StartRules;
}

export async function registersChangedSince(
  before: ReadonlyMap<number, number>,
  agent: Agent,
): Promise<RegisterValue[]> {
  const changed = [...(await agent.ask(['registers']))].filter(([address, value]) => before.get(address) !== value);
  return changed.sort(([a], [b]) => a - b).map(([address, value]) => ({ address, value }));
}

const rateOf = (name: string | undefined, states: States): number => states.get(name ?? '')?.rate ?? 0;
const referenceOf = ({ name }: Clock, states: States): number => rateOf(states.get(name)?.parent, states);

/** What comes of calling one op of each clock, with the registers that it reads. */
function traced(agent: Agent, clocks: readonly Clock[], op: OpName): Promise<Outcome<number>[]> {
  return agent.tryEach(
    clocks.map((clock) => ['op', clock, op]),
    [['trace_reads']],
  );
}

async function isUsersChoice({ agent, startRules }: Start, mux: Clock): Promise<boolean> {
  return (await traced(agent, [mux], 'get_parent')).flatMap(({ reads }) => reads).some(startRules.isGiven);
}

/** A PLL whose only taker is a mux that stands at the PLL's own reference is bypassed. */
async function endBypass(start: Start, pll: Clock, states: States): Promise<void> {
  const [mux, ...others] = start.clocks.filter(({ inputs }) => inputs.some(({ clock }) => clock === pll.name));
  if (!mux || others.length > 0 || states.get(mux.name)?.parent === pll.name) return;
  if (referenceOf(mux, states) === referenceOf(pll, states) && !(await isUsersChoice(start, mux)))
    await keepIfMet(start.agent, [['clk_set_parent', mux, pll]], { clock: mux, isMetBy: isRunning });
}

/** Any other orphan stays one, since a fault in the driver may be the cause. */
async function leaveUnwiredInputs(start: Start): Promise<void> {
  const { agent, clocks, startRules } = start;
  const muxes = clocks.filter(
    (mux) => mux.ops.has('set_parent') && mux.inputs.some((one) => startRules.isUnwired(mux, one)),
  );
  const states = await readStates(agent, muxes.length > 0 ? clocks : []);
  for (const [at, outcome] of (await traced(agent, muxes, 'get_parent')).entries()) {
    const [mux, input] = [muxes[at], muxes[at]?.inputs[answerOr(outcome, -1)]];
    if (!mux || !input || !startRules.isUnwired(mux, input) || outcome.reads.some(startRules.isGiven)) continue;
    const wired = mux.inputs.find((one) => !startRules.isUnwired(mux, one) && isRunning(rateOf(one.clock, states)));
    const parent = clocks.find(({ name }) => name === wired?.clock);
    if (!parent) continue;
    const move = [['clk_set_parent', mux, parent]] as const;
    if (!(await agent.try(move))[0].death) await agent.keep(move);
  }
}

/** `asked` is how its driver answers for its rate now. True if it has changed the clock. */
async function startOne(start: Start, clock: Clock, asked: Outcome<number>, states: States): Promise<boolean> {
  const { agent, clocks, startRules } = start;
  const [rate, reference, reads] = [answerOr(asked, 0), referenceOf(clock, states), asked.reads];
  if (reads.length === 0 ? !startRules.isOnBlankChip(clock) : reads.some(startRules.isGiven)) return false;
  const give = (rates: readonly number[], target: number, isMetBy: Goal['isMetBy'] = isRunning): Promise<boolean> => {
    const parent = clocks.find(({ name }) => name === states.get(clock.name)?.parent);
    return giveRate(agent, { clock, parent, isMetBy }, rates, target);
  };
  const wanted = startRules.rateOf(clock);
  if (wanted && (await give([wanted], wanted, (got) => Math.abs(got / wanted - 1) < NEAR_ENOUGH))) return true;

  const isOnCrystal = reference <= FASTEST_CRYSTAL;
  const multiple = reference ? reference * Math.round(USUAL_PLL_RATE / reference) : USUAL_PLL_RATE;
  if (!isRunning(rate))
    return isOnCrystal
      ? // No search can help a driver that reads from its cache, so it may be a divider that is offered no rate it takes.
        give(reads.length === 0 ? [...PLL_RATES, reference] : PLL_RATES, multiple)
      : give([reference, Math.floor(reference / 2), ...PLL_RATES], reference);
  // A PLL that adds one to its blank fields runs, but no faster than its crystal.
  const isIdle = isOnCrystal && rate <= reference && /pll/i.test(clock.name);
  if (isIdle && (await give([USUAL_PLL_RATE], multiple, (got) => got > FASTEST_CRYSTAL))) return true;
  return asked.warnings.length + asked.divisions.length > 0 && give([], rate);
}

/** From the top down, since a clock can be judged only once its parent runs. */
async function startRates(start: Start): Promise<void> {
  const { agent, clocks } = start;
  const untried = new Set(clocks.filter(({ ops }) => ops.has('recalc_rate')));
  for (let hasChanged = true; hasChanged; ) {
    const states = await readStates(agent, clocks);
    const ready = [...untried].filter((clock) => {
      const state = states.get(clock.name);
      return state && !state.orphan && (state.parent === undefined || isRunning(referenceOf(clock, states)));
    });
    const changed = new Set<string>();
    const isBelowChanged = (name: string): boolean => {
      const parent = states.get(name)?.parent;
      return parent !== undefined && (changed.has(parent) || isBelowChanged(parent));
    };
    for (const [at, asked] of (await traced(agent, ready, 'recalc_rate')).entries()) {
      const clock = ready[at];
      if (!clock || isBelowChanged(clock.name)) continue;
      untried.delete(clock);
      if (!(await startOne(start, clock, asked, states))) continue;
      await endBypass(start, clock, states);
      changed.add(clock.name);
    }
    hasChanged = changed.size > 0;
  }
}

/** Blank registers often choose the 32 kHz input. The nearest mux goes to its own PLL, or else to a crystal. */
async function leaveSleepClocks(start: Start): Promise<void> {
  const { agent, clocks } = start;
  const named = (name: string | undefined): Clock | undefined => clocks.find((clock) => clock.name === name);
  for (const bus of clocks.filter(({ name }) => PROCESSOR_OR_BUS.test(name))) {
    const states = await readStates(agent, clocks);
    const isAsleep = ({ name }: Clock): boolean =>
      isRunning(rateOf(name, states)) && rateOf(name, states) < FASTEST_SLEEP_CLOCK;
    for (let mux: Clock | undefined = bus; mux && isAsleep(mux); mux = named(states.get(mux.name)?.parent)) {
      const inputs = (mux.ops.has('set_parent') ? mux.inputs : [])
        .flatMap(({ clock }) => named(clock) ?? [])
        .filter((input) => isRunning(rateOf(input.name, states)) && !isAsleep(input))
        .sort((a, b) => rateOf(a.name, states) - rateOf(b.name, states));
      const input = inputs.find(({ name }) => name.includes(bus.name)) ?? inputs[0];
      if (!input) continue;
      if (!(await isUsersChoice(start, mux)))
        await keepIfMet(agent, [['clk_set_parent', mux, input]], { clock: mux, isMetBy: isRunning });
      break;
    }
  }
}

/** Returns the registers that this has changed. The agent's kernel is left changed too. */
export async function startClocks(
  agent: Agent,
  clocks: readonly Clock[],
  startRules: StartRules,
): Promise<RegisterValue[]> {
  const start = { agent, clocks, startRules };
  const before = await agent.ask(['registers']);
  await leaveUnwiredInputs(start);
  await startRates(start);
  await leaveSleepClocks(start);
  return registersChangedSince(before, agent);
}

/** The clocks that stand still although their parent runs, and that read no register which could change that. */
export async function frozenAtZero({
  agent,
  clocks,
  states,
}: Omit<Start, 'startRules'> & { states: States }): Promise<Clock[]> {
  const stopped = clocks.filter((clock) => rateOf(clock.name, states) === 0 && isRunning(referenceOf(clock, states)));
  const reads = (await traced(agent, stopped, 'recalc_rate')).map((outcome) => outcome.reads);
  return stopped.filter((_, at) => reads[at]?.length === 0);
}
