/** The clocks of a booted board, as the core and their drivers tell of them. */
import { InputError } from '../../../framework/input/input-error.ts';
import type { Agent } from '../agent/agent.ts';
import { type Outcome, rowsOf } from '../agent/outcome.ts';
import { tryEach } from '../agent/try-each.ts';
import type { BootStory, Registration } from './start/boot-story.ts';

export interface Input {
  /** The clock that it resolves to, if any does. */
  readonly clock?: string;
  /** How the driver names it: globally, by the node's `clock-names` or `clocks`, or by a pointer. */
  readonly name?: string;
  readonly firmwareName?: string;
  readonly index?: number;
  readonly isPointer: boolean;
}

/** What does not change once a clock is registered. */
export interface Clock extends Registration {
  /** By which the agent knows it. */
  readonly id: number;
  readonly name: string;
  readonly inputs: readonly Input[];
  /** Those of its driver's ops that we ask about, such as `set_rate`. */
  readonly ops: ReadonlySet<string>;
  /** The address of its `clk_ops`, which clocks of one kind share. */
  readonly opsAddress: number;
}

/** What the core has cached. */
export interface ClockState {
  readonly parent: string | undefined;
  readonly orphan: boolean;
  readonly rate: number;
  readonly reqRate: number;
  readonly prepareCount: number;
  readonly enableCount: number;
  readonly protectCount: number;
  readonly minRate: number;
  readonly maxRate: number;
  readonly accuracy: number;
  readonly phase: number;
  readonly duty: { readonly num: number; readonly den: number };
  readonly flags: number;
}

/** What the driver reads from the registers. A field is absent if the driver has no op for it. */
export interface HardwareState {
  readonly input?: number;
  readonly parent: string | undefined;
  readonly enabled?: boolean;
  readonly prepared?: boolean;
  /** Worked out from the root down, with nothing cached. */
  readonly rate: number;
  /** Worked out from the parent's cached rate. */
  readonly ownRate: number;
}

/** From the agent's `state` command. */
export function stateFrom({ result: [parent, ...fields], death }: Outcome): ClockState {
  if (death) throw new InputError(`the board's kernel could not tell of its clocks: ${death.what}`);
  const next = (): number => Number(fields.shift());
  return {
    ...{ parent: parent || undefined, orphan: next() === 1, rate: next(), reqRate: next() },
    ...{ prepareCount: next(), enableCount: next(), protectCount: next(), minRate: next(), maxRate: next() },
    ...{ accuracy: next(), phase: next(), duty: { num: next(), den: next() }, flags: next() },
  };
}

/** From the agent's `hardware` command. Undefined if the driver died of being asked. */
export function hardwareFrom({ result, death }: Outcome): HardwareState | undefined {
  if (death) return undefined;
  const [input, parent, enabled, prepared, rate, ownRate] = result;
  const truth = (field?: string): boolean | undefined => (field === '-1' ? undefined : field === '1');
  return {
    ...{ input: input === '-1' ? undefined : Number(input), parent: parent || undefined },
    ...{ enabled: truth(enabled), prepared: truth(prepared), rate: Number(rate), ownRate: Number(ownRate) },
  };
}

/** Runs one of the agent's commands on each clock. */
export async function askEach<T>(
  agent: Agent,
  clocks: readonly Pick<Clock, 'id' | 'name'>[],
  command: string,
  read: (outcome: Outcome) => T,
): Promise<Map<string, T>> {
  const outcomes = await tryEach(
    agent,
    clocks.map(({ id }) => [command, id]),
  );
  return new Map(outcomes.map((outcome, at) => [clocks[at]?.name ?? '', read(outcome)]));
}

export const readStates = (agent: Agent, clocks: readonly Clock[]): Promise<Map<string, ClockState>> =>
  askEach(agent, clocks, 'state', stateFrom);

function inputsFrom(outcome: Outcome): Input[] {
  return rowsOf(outcome, 'input').map(([clock, name, firmwareName, index, isPointer]) => ({
    ...{ clock: clock || undefined, name: name || undefined, firmwareName: firmwareName || undefined },
    ...{ index: Number(index) < 0 ? undefined : Number(index), isPointer: isPointer === '1' },
  }));
}

/** Each clock comes after its parent. */
export async function readClocks(agent: Agent, story: BootStory): Promise<Clock[]> {
  const listed = story.clocks.map((clock, id) => ({ ...clock, id }));
  const [inputs, ops] = await Promise.all([
    askEach(agent, listed, 'inputs', inputsFrom),
    askEach(agent, listed, 'ops', ({ result }) => result),
  ]);
  return listed.map((clock) => {
    const [address = '0', names = ''] = ops.get(clock.name) ?? [];
    const own = { ops: new Set(names.split(' ')), opsAddress: Number.parseInt(address, 16) };
    return { ...clock, ...own, inputs: inputs.get(clock.name) ?? [] };
  });
}
