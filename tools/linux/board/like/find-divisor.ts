/** For a divider that its driver can read but not set: finds its field by writing the divisor everywhere. */
import type { Command } from '../../agent/commands.ts';
import { hardwareAfter } from '../clocks.ts';
import type { RunningBoard } from '../running-board.ts';
import { type Goal, keepIfMet } from '../start/give-rate.ts';

const MOST_REGISTERS = 4;
/** What is in a field now may be longer than what is to go there. */
const MORE_BITS = [0, 2, 6];

const bitsIn = (value: number): string => (value >>> 0).toString(2);

/** The register with the divisor at each place and in each usual encoding, the smallest change first. */
export function valuesWith(divisor: number, now: number): number[] {
  const fields = [divisor - 1, divisor, Math.log2(divisor), divisor / 2 - 1].filter(Number.isInteger);
  const values = fields.flatMap((field) =>
    MORE_BITS.flatMap((more) => {
      const mask = 2 ** (bitsIn(field).length + more) - 1;
      return Array.from({ length: 32 }, (_, shift) => ((now & ~(mask << shift)) | (field << shift)) >>> 0);
    }),
  );
  const changes = (value: number): number => bitsIn(value ^ now).replaceAll('0', '').length;
  return [...new Set(values)].sort((a, b) => changes(a) - changes(b));
}

/** True if it has set the clock. */
export async function findDivisor({ agent }: RunningBoard, goal: Goal, divisor: number): Promise<boolean> {
  const { clock } = goal;
  const [, { reads }] = await agent.try([['trace_reads'], ['op', clock, 'recalc_rate']]);
  for (const address of [...new Set(reads)].slice(0, MOST_REGISTERS)) {
    const pokes = valuesWith(divisor, await agent.ask(['peek', address])).map(
      (value): Command => ['poke', address, value],
    );
    const answers = await Promise.all(pokes.map((poke) => hardwareAfter(agent, [poke], clock)));
    const found = pokes.find((_, at) => goal.isMetBy(answers[at]?.ownRate ?? 0));
    if (found && (await keepIfMet(agent, [found, ['reread_rates', clock]], goal))) return true;
  }
  return false;
}
