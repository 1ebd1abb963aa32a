/** Catches an op that gives up waiting for the hardware, and then says that all went well. */
import { ETIMEDOUT } from '../../../../framework/kernel/errno.ts';
import { printAddress } from '../../../scenario/language/numbers.ts';
import type { Command } from '../../agent/commands.ts';
import { eventsOf } from '../../agent/events.ts';
import { eventsInOpsOf, isRefused, traceOf } from '../../agent/outcome.ts';
import { framesInTree } from '../../agent/places.ts';
import type { Clock } from '../../board/clocks.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { type Poll, pollsIn, stallAt } from '../stalls.ts';
import { failed, type Law, PASSED, skipped, type Verdict } from './law.ts';
import { type Call, spell, stepOf } from './steps.ts';
import { canBeChanged, isMux, switching, type Trials } from './trials.ts';

/** Each ends with the op that is judged. They go behind the core's back, which drops what set_rate() returns. */
async function callsFor(clock: Clock, trials: Trials): Promise<Call[][]> {
  const { states } = trials.board;
  const on = switching(clock, 'on');
  const input = clock.inputs.findIndex(
    (one) => one.clock !== undefined && one.clock !== states.get(clock.name)?.parent,
  );
  const rate = (await trials.rates(clock)).find(
    ({ got, offered }) => got === offered && got !== states.get(clock.name)?.rate,
  );
  const changes: Call[] = [
    ...(isMux(clock) && input >= 0 ? [['op', clock, 'set_parent', input] as const] : []),
    ...(rate ? [['op', clock, 'set_rate', rate.got] as const] : []),
  ];
  // Many drivers wait only for a clock that is running.
  return [...on.map((_, at) => on.slice(0, at + 1)), ...changes.map((change) => [...on, change])];
}

/** A driver that never gives up takes a second to show that, so it is shown once for each place. */
const endless = new WeakMap<RunningBoard, Map<string, Promise<boolean>>>();

async function judgePoll(board: RunningBoard, lead: readonly Call[], call: Call, poll: Poll): Promise<Verdict> {
  const { agent, symbols } = board;
  const replay = async (first: readonly Command[]) =>
    (await agent.try([...lead, ...first, call])).at(-1) ?? traceOf([]);
  const stall = await stallAt(poll, replay);
  if (!stall) return PASSED;
  const { address, bits, value } = stall.stuck;
  const sticking: Call = ['stick_bits', address, bits, value];
  const [frame] = framesInTree(symbols, stall.stack).filter(({ file }) => !file?.startsWith('drivers/base/'));
  const run = () => agent.tryThenAsk([...lead, sticking], [call]).then(([, [outcome]]) => outcome);
  const known = endless.get(board) ?? new Map<string, Promise<boolean>>();
  const hangs = known.get(`${stall.stack}`) ?? run().then(({ death }) => death?.kind === 'hang');
  endless.set(board, known.set(`${stall.stack}`, hangs));
  if (await hangs) return skipped(`${frame?.function}() waits with no timeout`);
  const outcome = await run();
  if (outcome.death) return skipped(`${spell(call)} does not return once its wait has timed out`);
  if (isRefused(outcome)) return PASSED;
  const said = [...outcome.warnings, ...eventsOf(outcome, 'log')].length > 0;
  const where = frame ? ` at ${frame.file}:${frame.line} in ${frame.function}()` : '';
  const text = `${spell(call)} gives 0, though its wait on ${printAddress(address)}${where} has timed out`;
  return {
    ...failed(
      [text, said ? 'Only the log tells of it.' : 'Nothing tells of it.'],
      [...[...lead, sticking].map((one) => stepOf(one)), stepOf(call, -ETIMEDOUT)],
    ),
    signature: `timeout${where}`,
  };
}

async function judgeCalls(board: RunningBoard, clock: Clock, calls: readonly Call[]): Promise<Verdict[]> {
  const [lead, call] = [calls.slice(0, -1), calls.at(-1)];
  if (!call) return [];
  const [before, [, outcome]] = await board.agent.tryThenAsk(lead, [['trace_calls'], call]);
  if ([...before, outcome].some(isRefused)) return [skipped(`${spell(call)} fails even when no wait times out`)];
  // An op may have the core set another clock, and the core does not pass on how that went.
  const own = new Set(eventsOf(eventsInOpsOf(clock.name, outcome), 'consulted').map(({ stack }) => stack));
  const polls = pollsIn(outcome).filter(({ stack }) => own.has(stack));
  return polls.length > 0 ? Promise.all(polls.map((poll) => judgePoll(board, lead, call, poll))) : [PASSED];
}

export const TIMEOUT_IS_REPORTED: Law = {
  name: 'timeout_is_reported',
  appliesTo: canBeChanged,
  async judge(clock, trials) {
    const all = await callsFor(clock, trials);
    const verdicts = (await Promise.all(all.map((calls) => judgeCalls(trials.board, clock, calls)))).flat();
    return verdicts.length > 0 ? verdicts : [skipped('it has no other input or rate to be set to')];
  },
};
