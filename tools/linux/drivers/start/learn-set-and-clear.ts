/**
 * Many chips change a register through two others, one that sets bits and one that clears them. They lie at no fixed
 * distance, but the driver shows where: it writes to those two, and reads the third.
 */
import type { Agent, Command } from '../agent/agent.ts';
import { type Outcome, rowsOf } from '../agent/outcome.ts';
import { tryEach } from '../agent/try-each.ts';
import type { Clock } from '../clocks.ts';

interface Trio {
  readonly status: number;
  readonly sets: number;
  readonly clears: number;
}

function onlyRead(outcome: Outcome | undefined): number | undefined {
  const read = new Set(outcome && rowsOf(outcome, 'read').map(([address]) => Number(address)));
  return read.size === 1 ? [...read][0] : undefined;
}

function gateTrio([asked, on, off]: readonly Outcome[]): Trio | undefined {
  const [status, enable, disable] = [onlyRead(asked), on?.writes[0], off?.writes[0]];
  if (status === undefined || !enable || !disable || enable.value !== disable.value || enable.value === 0)
    return undefined;
  // Nothing has reached the status register yet, so its bit is clear.
  const [sets, clears] = asked?.result[0] === '1' ? [disable, enable] : [enable, disable];
  return { status, sets: sets.address, clears: clears.address };
}

function muxTrio([asked, changed]: readonly Outcome[]): Trio | undefined {
  const [status, [clear, set] = []] = [onlyRead(asked), changed?.writes];
  if (status === undefined || !clear || !set || set.value === 0 || (set.value & ~clear.value) !== 0) return undefined;
  return { status, sets: set.address, clears: clear.address };
}

const QUESTIONS = [
  { needs: ['is_enabled', 'enable', 'disable'], ops: [['is_enabled'], ['enable'], ['disable']], read: gateTrio },
  { needs: ['get_parent', 'set_parent'], ops: [['get_parent'], ['set_parent', 1]], read: muxTrio },
];

/** The rules for the pairs that it finds. Where clocks disagree, most win, so that one wrong entry still shows. */
export async function learnSetAndClear(agent: Agent, clocks: readonly Clock[]): Promise<Command[]> {
  const votes = new Map<number, Command[]>();
  const vote = (kind: string, address: number, status: number): unknown =>
    votes.set(address, [...(votes.get(address) ?? []), ['rule', kind, address, address + 4, 4, status - address]]);
  for (const { needs, ops, read } of QUESTIONS) {
    const able = clocks.filter(
      (clock) => needs.every((op) => clock.ops.has(op)) && (read === gateTrio || clock.inputs.length > 1),
    );
    const commands = able.flatMap(({ id }) => ops.map((op) => ['op', id, ...op]));
    const outcomes = await tryEach(agent, commands, [['trace_reads', 1]]);
    for (let at = 0; at < outcomes.length; at += ops.length) {
      const trio = read(outcomes.slice(at, at + ops.length));
      if (!trio || new Set(Object.values(trio)).size < 3) continue;
      vote('sets', trio.sets, trio.status);
      vote('clears', trio.clears, trio.status);
    }
  }
  const support = (rule: Command, all: Command[]): number => all.filter((other) => `${other}` === `${rule}`).length;
  return [...votes.values()].flatMap((all) => all.toSorted((a, b) => support(b, all) - support(a, all)).slice(0, 1));
}
