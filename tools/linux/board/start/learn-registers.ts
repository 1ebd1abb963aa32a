/**
 * Some registers behave in ways that follow no pattern of addresses, but that the driver's own reads and writes give
 * away: a pair that sets and clears the bits of a third, a write mask, a status bit that follows a gate.
 */

import type { Agent } from '../../agent/agent.ts';
import type { Command, RuleKind } from '../../agent/commands.ts';
import type { Outcome } from '../../agent/outcome.ts';
import { answerOr } from '../../agent/outcome.ts';
import type { Clock } from '../clocks.ts';

/** One clock, and what came of each op that it was put through. */
interface OpCalls {
  readonly clock: Clock;
  readonly outcomes: readonly Outcome<number>[];
}

const GATE_OPS = [['is_enabled'], ['enable'], ['is_enabled'], ['disable'], ['is_enabled']] as const;
const MUX_OPS = [['get_parent'], ['set_parent', 1]] as const;
/** Each has the bits whose number has one binary digit set, so five answers spell a bit's number. */
const HALVES = [0xaaaaaaaa, 0xcccccccc, 0xf0f0f0f0, 0xff00ff00, 0xffff0000];

type RuleCommand = Extract<Command, { 0: 'rule' }>;

const ruleAt = (kind: RuleKind, address: number, ...args: number[]): RuleCommand => [
  'rule',
  kind,
  address,
  address + 4,
  4,
  ...args,
];
const saysOn = (outcome: Outcome<number> | undefined): boolean => outcome !== undefined && answerOr(outcome, 0) === 1;

function onlyRead(outcome: Outcome | undefined): number | undefined {
  const read = new Set(outcome?.reads);
  return read.size === 1 ? [...read][0] : undefined;
}

async function callOps(
  agent: Agent,
  clocks: readonly Clock[],
  ops: readonly (typeof GATE_OPS | typeof MUX_OPS)[number][],
): Promise<OpCalls[]> {
  const able = clocks.filter((clock) => ops.every(([op]) => clock.ops.has(op)));
  const commands = able.flatMap((clock) => ops.map((op) => ['op', clock, ...op] as const));
  const outcomes = await agent.tryEach(commands, [['trace_reads']]);
  return able.map((clock, at) => ({ clock, outcomes: outcomes.slice(at * ops.length, (at + 1) * ops.length) }));
}

function pairRules(status: number, sets: number, clears: number): RuleCommand[] {
  if (new Set([status, sets, clears]).size < 3) return [];
  return [ruleAt('sets', sets, status - sets), ruleAt('clears', clears, status - clears)];
}

function gatePair({ outcomes: [asked, on, , off] }: OpCalls): RuleCommand[] {
  const [status, enable, disable] = [onlyRead(asked), on?.writes[0], off?.writes[0]];
  if (status === undefined || !enable?.value || enable.value !== disable?.value) return [];
  // Nothing has reached the status register yet, so its bit is clear.
  const [sets, clears] = saysOn(asked) ? [disable, enable] : [enable, disable];
  return pairRules(status, sets.address, clears.address);
}

function muxPair({ outcomes: [asked, changed] }: OpCalls): RuleCommand[] {
  const [status, [clear, set] = []] = [onlyRead(asked), changed?.writes];
  if (status === undefined || !clear || !set?.value || (set.value & ~clear.value) !== 0) return [];
  return pairRules(status, set.address, clear.address);
}

/** Where clocks disagree, most win, so that one wrong entry still shows. */
function byVote(rules: readonly RuleCommand[]): Command[] {
  const votes = new Map<string, number>();
  for (const rule of rules) votes.set(`${rule}`, (votes.get(`${rule}`) ?? 0) + 1);
  const weakestFirst = rules.toSorted((a, b) => (votes.get(`${a}`) ?? 0) - (votes.get(`${b}`) ?? 0));
  return [...new Map(weakestFirst.map((rule) => [rule[2], rule])).values()];
}

/** The registers that are only ever written unread, and with a high half that covers the low one. */
function maskedRegisters(outcomes: readonly Outcome[]): number[] {
  const verdicts = new Map<number, boolean>();
  const hasLowBits = new Set<number>();
  for (const outcome of outcomes)
    for (const { address, value } of outcome.writes) {
      const fits = value > 0xffff && (value & 0xffff & ~(value >>> 16)) === 0 && !outcome.reads.includes(address);
      verdicts.set(address, fits && verdicts.get(address) !== false);
      if (value & 0xffff) hasLowBits.add(address);
    }
  return [...hasLowBits].filter((address) => verdicts.get(address));
}

/** For a gate that flips one bit, and asks a register that nothing writes. */
async function statusRule(
  agent: Agent,
  { clock, outcomes }: OpCalls,
  written: ReadonlySet<number>,
): Promise<Command[]> {
  const [, on, whenOn, off, whenOff] = outcomes;
  const [status, enable, disable] = [onlyRead(whenOn), on?.writes[0], off?.writes[0]];
  if (status === undefined || written.has(status) || saysOn(whenOn) !== saysOn(whenOff)) return [];
  if (!enable || enable.address !== disable?.address) return [];
  const control = (enable.value ^ disable.value) >>> 0;
  if (control === 0 || (control & (control - 1)) !== 0) return [];

  const questions = [0, 0xffffffff, ...HALVES].flatMap(
    (value) =>
      [
        ['poke', status, value],
        ['op', clock, 'is_enabled'],
      ] as const,
  );
  const answers = await agent.try(questions);
  const [whenClear, whenSet, ...digits] = answers.filter((_, at) => at % 2).map(saysOn);
  if (whenClear === whenSet || answers.some(({ death }) => death)) return [];
  const bit = digits.reduce((sum, answer, digit) => sum + (answer === whenSet ? 2 ** digit : 0), 0);
  const kind = ((enable.value & control) !== 0) === whenSet ? 'copies' : 'inverts';
  return [ruleAt(kind, status, enable.address - status, 2 ** bit, control)];
}

/** The rules for what it finds, beyond those that are `known`. */
export async function learnRegisters(
  agent: Agent,
  clocks: readonly Clock[],
  known: readonly Command[],
): Promise<Command[]> {
  const gates = await callOps(agent, clocks, GATE_OPS);
  const muxes = await callOps(
    agent,
    clocks.filter(({ inputs }) => inputs.length > 1),
    MUX_OPS,
  );
  const outcomes = [...gates, ...muxes].flatMap((calls) => calls.outcomes);
  const written = new Set(outcomes.flatMap(({ writes }) => writes.map(({ address }) => address)));
  const isMasked = (address: number): boolean =>
    known.some(([, kind, start, end]) => kind === 'masked' && address >= Number(start) && address < Number(end));
  const masked = maskedRegisters(outcomes).filter((address) => !isMasked(address));
  const statuses = await Promise.all(gates.map((gate) => statusRule(agent, gate, written)));
  return [
    ...masked.map((address) => ruleAt('masked', address)),
    ...byVote([...gates.flatMap(gatePair), ...muxes.flatMap(muxPair)]),
    ...statuses.flat(),
  ];
}
