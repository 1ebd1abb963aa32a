/** The calls that only a board answers. Each is one of the agent's own commands. */
import type { ClkHw } from '../../../../framework/clk/contracts.ts';
import { checkUlong, checkUnsigned } from '../../../../framework/kernel/arguments.ts';
import { MemoryRegister, type Register } from '../../../../framework/kernel/registers.ts';
import { currentKernel, Kernel, switchKernel } from '../../../../framework/kernel/state.ts';
import { isThenable } from '../../../../kunit/is-thenable.ts';
import type { HardwareView, ProbeRecord, RegisterWrite, Wait } from '../../../../suites/board/calls.ts';
import { checkFailingCall, checkStuckBits } from '../../../../suites/board/start.ts';
import { type AnswerTo, isConsistent, readAnswer } from '../../agent/answers.ts';
import { CallSites } from '../../agent/call-sites.ts';
import { type Command, type Handle, lineOf, OP_NAMES, type OpName } from '../../agent/commands.ts';
import { conductOf } from '../../agent/conduct.ts';
import { type AgentEvent, eventsOf } from '../../agent/events.ts';
import { messagesIn } from '../../agent/outcome.ts';
import { waitsIn } from '../../agent/waits.ts';
import type { BoardFacts } from '../board-facts.ts';
import type { Session } from '../session.ts';
import { CLK, HW } from '../types/clocks.ts';
import { type Answer, native } from '../types/functions.ts';
import { NODE } from '../types/nodes.ts';
import { REGISTER } from '../types/registers.ts';
import { TEXT, U64 } from '../types/scalars.ts';

function boardOf({ connection }: Session): BoardFacts {
  if (connection.access.board) return connection.access.board;
  throw new Error('only a board answers this call: use board_test_suite()');
}

function run<const One extends Command>(session: Session, command: One): AnswerTo<One[0]> {
  boardOf(session);
  for (const work of session.beforeLeaving) work();
  return readAnswer(command, session.ask(lineOf(command))) as AnswerTo<One[0]>;
}

function checkAddress(address: number): number {
  if (checkUlong(address, 'address') % 4) throw new RangeError('registers lie at multiples of 4');
  return address;
}

const hwOf = native('__clk_get_hw', HW, CLK);

/** The agent takes the address of a `clk_hw` in place of a clock's number. */
const clockOf = (session: Session, clk: unknown): Handle => ({
  id: Number(HW.toC(session, (hwOf(session, clk) as ClkHw | null) ?? refuseNull())),
  name: '',
});

function refuseNull(): never {
  throw new TypeError('clk must be a handle, not null');
}

function watchAgent(session: Session): () => AgentEvent[] {
  const events: AgentEvent[] = [];
  const listener = (event: AgentEvent): void => void events.push(event);
  boardOf(session);
  session.listeners.add(listener);
  return () => {
    session.listeners.delete(listener);
    return events;
  };
}

function eventsDuring(session: Session, work: () => unknown): { events: AgentEvent[] } {
  const endWatch = watchAgent(session);
  try {
    if (isThenable(work())) throw new TypeError('the work must be done when it returns, so it cannot be async');
    return { events: endWatch() };
  } finally {
    endWatch();
  }
}

function board_writes(session: Session, work: () => unknown): RegisterWrite[] {
  return eventsOf(eventsDuring(session, work), 'write').map(({ address, value }) => ({ address, value }));
}

/** Showing a wait one bit at a time takes longer than some drivers will wait, so nothing else is judged from that. */
function board_waits(_: Session, work: () => unknown): Wait[] {
  const { real, commandLine } = currentKernel();
  const copy = real?.copy();
  const original = switchKernel(new Kernel({ real: copy, commandLine }));
  try {
    return copy?.answer('guessWaits', [work]) as Wait[];
  } finally {
    copy?.close();
    switchKernel(original);
  }
}

function guessWaits(session: Session, work: () => unknown): Wait[] {
  run(session, ['guess_bits']);
  return waitsIn(eventsDuring(session, work));
}

function board_hardware(session: Session, clk: unknown): HardwareView {
  const clock = clockOf(session, clk);
  const hardware = run(session, ['hardware', clock]);
  return {
    rate: hardware.rate,
    parent: hardware.parent ?? null,
    enabled: hardware.enabled ?? hardware.prepared,
    consistent: isConsistent(run(session, ['state', clock]), hardware),
  };
}

function board_call_op(session: Session, clk: unknown, op: OpName | 'set_parent' | 'set_rate', input = 0): number {
  const clock = clockOf(session, clk);
  if (op === 'set_parent') return run(session, ['op', clock, op, checkUnsigned(input, 'input', 8)]);
  if (op === 'set_rate') return run(session, ['op', clock, op, checkUlong(input, 'rate')]);
  if (!OP_NAMES.includes(op)) throw new RangeError(`op must be set_parent, set_rate or one of ${OP_NAMES.join(', ')}`);
  return run(session, ['op', clock, op]);
}

const findNode = native('of_find_node_by_path', NODE, TEXT);

function board_probe(session: Session, node: string): ProbeRecord {
  const { name, probes } = boardOf(session);
  if (!findNode(session, node)) throw new RangeError(`${name} has no node ${node}`);
  return (
    probes[node] ?? { result: 'none', writes: [], messages: [], waits: [], faults: [], ...conductOf({ events: [] }) }
  );
}

function board_module_aliases(session: Session, file: string): string[] {
  const { name, aliases } = boardOf(session);
  const found = aliases.get(file);
  if (!found) throw new RangeError(`${name} has no driver ${file}`);
  return [...found];
}

function board_fail_call(session: Session, callee: string, caller: string, nth?: number): number {
  checkFailingCall({ callee, caller, nth });
  return run(session, CallSites.of(session.connection.access.image).failing({ callee, caller, nth }));
}

function board_stick_bits(session: Session, address: number, bits: number, value: number): void {
  checkStuckBits({ address, bits, value });
  run(session, ['stick_bits', address, bits, value]);
}

const mapRegister = native('ioremap($0, 4)', REGISTER, U64);

const onReset =
  (command: `reset_control_${'assert' | 'deassert' | 'reset'}`) => (session: Session, node: string, cell: number) =>
    run(session, [command, node, checkUnsigned(cell, 'cell', 32)]);

export const BOARD_CALLS: Record<string, Answer> = {
  board_peek: (session, address: number) => run(session, ['peek', checkAddress(address)]),
  board_poke: (session, address: number, value: number) =>
    void run(session, ['poke', checkAddress(address), checkUnsigned(value, 'value', 32)]),
  board_writes,
  board_messages: (session, work: () => unknown) => messagesIn(eventsDuring(session, work)),
  board_waits,
  board_conduct: (session, work: () => unknown) => conductOf(eventsDuring(session, work)),
  guessWaits,
  askAgent: run,
  watchAgent,
  board_hardware,
  board_call_op,
  board_probe,
  board_module_aliases,
  failureBehind: (session, clock: string) => session.connection.access.board?.failures.get(clock),
  board_reset_assert: onReset('reset_control_assert'),
  board_reset_deassert: onReset('reset_control_deassert'),
  board_reset: onReset('reset_control_reset'),
  board_power_on: (session, domain: string) => run(session, ['power_on', domain]),
  board_power_off: (session, domain: string) => run(session, ['power_off', domain]),
  board_fail_call,
  board_stick_bits,
  board_suspend: (session) => run(session, ['suspend']),
  board_lose_registers: (session) => void run(session, ['lose_registers']),
  board_resume: (session) => run(session, ['resume']),
  board_unbind: (session, node: string) => run(session, ['unbind', node]),
  board_bind: (session, node: string) => run(session, ['bind', node]),
  board_debugfs: (session) => run(session, ['debugfs']),
  board_fixed_rate: (session, clk: unknown, rate: number) =>
    run(session, ['fixed_rate', clockOf(session, clk), checkUlong(rate, 'rate')]),
  registerAt: (session, address: bigint) =>
    session.connection.access.board ? (mapRegister(session, address) as Register) : new MemoryRegister(),
};
