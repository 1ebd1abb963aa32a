/**
 * The agent leans on the kernel's insides, which change between releases. What it fails to see would pass as sound,
 * so it is first shown a driver that is known to do each thing: c/self-test.c.
 */

import { isDeepStrictEqual } from 'node:util';
import type { Symbolizer } from '../machine/symbolize.ts';
import type { AgentLaunch } from './agent.ts';
import { Agent } from './agent.ts';
import type { Command } from './commands.ts';
import { conductOf } from './conduct.ts';
import type { Stack } from './events.ts';
import { eventsOf, readEvents } from './events.ts';
import { answerOr } from './outcome.ts';
import { describeDeath } from './places.ts';

const [CHIP, SUPPLIER] = ['/chip@1000', '/supplier'];

const SETUP: readonly Command[] = [
  ['stand_in_clock', SUPPLIER, 'osc', 1000],
  ['stand_in_provider', SUPPLIER],
  ['stand_in_resets', SUPPLIER, 1],
  ['stand_in_domain', SUPPLIER],
  ['poke', 0x1004, 5],
];

/** What it is about, what the agent told, and what the driver does. */
type Check = readonly [subject: string, told: unknown, wanted: unknown];

async function checksOf(
  agent: Agent,
  symbols: Symbolizer,
  hasErrorPaths: boolean,
  has: (option: string) => boolean,
): Promise<Check[]> {
  const boot = await agent.booted;
  if (boot.death) return [['the boot', describeDeath(symbols, boot.death), 'an end']];
  const id = eventsOf(boot, 'listed').findIndex(({ name }) => name === 'chip');
  if (id < 0) return [['the clocks', eventsOf(boot, 'log').map(({ text }) => text), 'a clock "chip"']];
  const chip = { id, name: 'chip' };
  const tried = async <const One extends Command>(command: One) => (await agent.try([command]))[0];
  const answer = async (command: Command) => answerOr<unknown, string>(await tried(command), 'a crash');
  const writes = async (command: Command) =>
    (await tried(command)).writes.map(({ address, value }) => [address, value]);
  const functionOf = (stack: Stack = []) =>
    symbols.frames(stack).find(({ function: name, line }) => line && name.startsWith('chip_'))?.function;
  const [on, warns, divides, crashes, frees, misbehaves] = await Promise.all([
    tried(['clk_prepare_enable', chip]),
    tried(['clk_round_rate', chip, 1]),
    tried(['clk_round_rate', chip, 2]),
    tried(['clk_round_rate', chip, 3]),
    tried(['clk_round_rate', chip, 4]),
    tried(['clk_round_rate', chip, 5]),
  ]);
  const trials = readEvents(eventsOf(boot, 'trial').map(({ fields }) => fields));
  const steps = new Set(eventsOf({ events: trials }, 'fails').map(({ step }) => step));
  const leaks = new Set(eventsOf({ events: trials }, 'left').map(({ resource }) => resource));
  const { bugs, keeps, delay } = conductOf({ events: [...frees.events, ...misbehaves.events] });
  // Where the kernel has checks of its own, the agent makes none.
  const ownBugs = [
    ...(['SMP', 'DEBUG_SPINLOCK', 'DEBUG_LOCK_ALLOC'].some(has) ? [] : ['lock_held', 'sleeps_in_atomic']),
    ...(has('KASAN') ? [] : ['out_of_bounds', 'use_after_free']),
    ...(has('UBSAN') ? [] : ['bad_shift']),
  ];
  return [
    ['probes', eventsOf(boot, 'probe').map(({ node }) => node), [SUPPLIER, '/early', CHIP]],
    ["a probe's result", eventsOf(boot, 'returned').at(-1)?.errno, 0],
    ['the log', eventsOf(boot, 'log').some(({ text }) => text.endsWith('an error')), true],
    ['a registration', functionOf(eventsOf(boot, 'registers').at(-1)?.stack), 'chip_probe'],
    ['a provider', await answer(['provided', CHIP, 1]), [{ cell: 0, clock: 'chip' }]],
    ['a rate', await answer(['clk_get_rate', chip]), 1005],
    ["the core's calls", on.writes.map(({ during }) => during?.name), ['enable']],
    ['waits', on.waits, [0x1010, 0x1014, 0x1018]],
    ['a register after a trial', await answer(['peek', 0x1000]), 0],
    ['a warning', functionOf(warns.warnings[0]?.stack), 'chip_determine_rate'],
    ['a division by zero', functionOf(divides.divisions[0]), 'chip_determine_rate'],
    ['a crash', functionOf(crashes.death?.stack), 'chip_determine_rate'],
    ['reset lines', await answer(['resets']), [0, 1].map((cell) => ({ node: CHIP, cell }))],
    ['a reset', await writes(['reset_control_assert', CHIP, 1]), [[0x1008, 2]]],
    ['power domains', await answer(['domains']), ['chip']],
    ['a power domain', await writes(['power_on', 'chip']), [[0x100c, 1]]],
    ['steps that can fail', [...steps], hasErrorPaths ? ['mapping', 'allocation', 'registration'] : []],
    ['leaks', [...leaks], hasErrorPaths ? ['mapping'] : []],
    ['bugs', bugs, ownBugs],
    ['what is kept', keeps, { memory: 1, clk: 1, ...(has('OF_DYNAMIC') && { node: 1 }) }],
    ['a delay', delay, 7000],
    ['a use after free', eventsOf(frees, 'misused').length > 0, hasErrorPaths && has('KASAN')],
  ];
}

/** A line for each thing that the agent got wrong. */
export async function selfTest(
  launch: Omit<AgentLaunch, 'setup'>,
  hasErrorPaths: boolean,
  has: (option: string) => boolean,
): Promise<string[]> {
  const agent = new Agent({ ...launch, setup: hasErrorPaths ? [...SETUP, ['fail_each', CHIP, 0, 1]] : SETUP });
  try {
    return (await checksOf(agent, launch.symbols, hasErrorPaths, has))
      .filter(([, told, wanted]) => !isDeepStrictEqual(told, wanted))
      .map(
        ([subject, told, wanted]) =>
          `${subject}: it told ${JSON.stringify(told) ?? 'nothing'}, and not ${JSON.stringify(wanted)}`,
      );
  } finally {
    await agent.close();
  }
}
