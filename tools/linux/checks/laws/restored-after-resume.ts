/** Catches a driver that writes a clock's registers back after a suspend, and does not bring its settings back. */
import { printAddress } from '../../../scenario/language/numbers.ts';
import { eventsOf } from '../../agent/events.ts';
import { answerOr, isRefused } from '../../agent/outcome.ts';
import { describeDeath } from '../../agent/places.ts';
import type { Clock } from '../../board/clocks.ts';
import type { RunningBoard } from '../../board/running-board.ts';
import { failed, type Law, PASSED, skipped, type Verdict } from './law.ts';
import { type Call, spell, stepOf } from './steps.ts';
import { canBeChanged, isGate, type Trials } from './trials.ts';

const SLEEP: readonly Call[] = [['suspend'], ['lose_registers'], ['resume']];

const READINGS = { is_enabled: 'gate', get_parent: 'input', recalc_rate: 'rate' } as const;

type Reading = keyof typeof READINGS;

const resumable = new WeakMap<RunningBoard, Set<string>>();

function canResume({ node }: Clock, board: RunningBoard): boolean {
  const { probes } = board.boot.story;
  const nodes =
    resumable.get(board) ?? new Set(probes.flatMap((one) => (eventsOf(one, 'resumable').length > 0 ? one.node : [])));
  resumable.set(board, nodes);
  return nodes.has(node);
}

/** Each leaves one setting other than a blank register's, where the clock has such a one. */
async function changesFor(clock: Clock, trials: Trials): Promise<[Reading, Call[]][]> {
  const start = trials.board.states.get(clock.name);
  const input = (await trials.inputs(clock)).findLast((trial) => trial.hardware?.parent === trial.input.name);
  const rate = (await trials.rates(clock)).find(({ got, offered }) => got === offered && got !== start?.rate);
  const on: Call[] = [['clk_prepare_enable', clock]];
  const changes: [Reading, Call[] | undefined][] = [
    ['is_enabled', isGate(clock) ? on : undefined],
    ['get_parent', input && [...on, ['clk_set_parent', clock, input.input]]],
    ['recalc_rate', rate && [...on, ['clk_set_rate', clock, rate.request]]],
  ];
  return changes.flatMap(([reading, calls]) => (calls && clock.ops.has(reading) ? [[reading, calls]] : []));
}

async function judgeChange(
  board: RunningBoard,
  clock: Clock,
  reading: Reading,
  change: readonly Call[],
): Promise<Verdict> {
  const asking: Call = ['op', clock, reading];
  const [made, [, was, suspended, , resumed, is]] = await board.agent.tryThenAsk(change, [
    ['trace_reads'],
    asking,
    ['suspend'],
    ['lose_registers'],
    ['resume'],
    asking,
  ]);
  if ([...made, was].some(isRefused)) return skipped(`${change.map(spell).join(', ')} does not succeed`);
  const { death } = resumed;
  if (death) return skipped(`on the way through a suspend a driver ${describeDeath(board.symbols, death)}`);
  if (isRefused(suspended) || isRefused(resumed)) return skipped('a driver refuses to suspend or to resume');
  const [old, now] = [answerOr(was, undefined), answerOr(is, undefined)];
  // A driver saves only the registers that its chip forgets, and nothing here knows which those are.
  const kept = was.reads.find((address) => !resumed.writes.some((write) => write.address === address));
  if (old === now) return PASSED;
  if (kept !== undefined)
    return skipped(`no driver restores the register at ${printAddress(kept)}, which may keep its power`);
  if (resumed.waits.some((address) => was.reads.includes(address)) || now === undefined)
    return skipped('its register has a status that only the chip could give');
  const steps = [...[...change, ...SLEEP].map((call) => stepOf(call)), stepOf(asking, old)];
  const text = `the ${READINGS[reading]} of ${clock.name} reads ${old} before a suspend and ${now} after the resume, which writes to its registers`;
  return { ...failed([text], steps), signature: `resume ${reading} ${clock.opsAddress}` };
}

export const RESTORED_AFTER_RESUME: Law = {
  name: 'restored_after_resume',
  appliesTo: (clock, board) => canBeChanged(clock) && canResume(clock, board),
  async judge(clock, trials) {
    const changes = await changesFor(clock, trials);
    const verdicts = await Promise.all(
      changes.map(([reading, calls]) => judgeChange(trials.board, clock, reading, calls)),
    );
    return verdicts.length > 0 ? verdicts : [skipped('it has no setting that can be changed and read back')];
  },
};
