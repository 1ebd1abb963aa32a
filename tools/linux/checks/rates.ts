/** Finds the rates that are worth asking of a clock from its driver's own answers: its edges, and its table's rows. */

import { CLK_SET_RATE_PARENT } from '../../../framework/clk/flags.ts';
import { KHZ, MHZ } from '../../../framework/kernel/units.ts';
import { eventsOf } from '../agent/events.ts';
import { answerOr } from '../agent/outcome.ts';
import type { RunningBoard } from '../board/running-board.ts';

/** For each request, what each board's driver rounds it to. Negative is an errno, and NaN a crash. */
export type Answers = ReadonlyMap<number, readonly number[]>;

/** Rates that consumers really ask for, which also reach from one end of any clock's range to the other. */
export const USUAL_RATES = [
  1,
  32_768,
  400 * KHZ,
  3_686_400,
  12_288 * KHZ,
  22_579_200,
  24 * MHZ,
  50 * MHZ,
  74_250 * KHZ,
  100 * MHZ,
  148_500 * KHZ,
  200 * MHZ,
  400 * MHZ,
  594 * MHZ,
  800 * MHZ,
  1000 * MHZ,
  1500 * MHZ,
  2100 * MHZ,
  3000 * MHZ,
  4200 * MHZ,
  6000 * MHZ,
];
/** For a clock that only passes requests on, which its parent's own trials cover. */
const FEW_RATES = [32_768, 12_288 * KHZ, 148_500 * KHZ, 1000 * MHZ];
const FASTEST = 20_000 * MHZ;
const MOST_ROUNDS = 8;
/** A table has few answers, and is worth walking to its end. A divider or a fraction has no end to them. */
const [MOST_FOR_A_TABLE, MOST_FOR_A_FORMULA] = [500, 60];

export const isPlausible = (rate: number): boolean => rate > 0 && rate < FASTEST;

/** The distinct rates that were offered, lowest first. */
export function offeredRates(answers: Answers): number[] {
  return [...new Set([...answers.values()].flat())].filter(isPlausible).sort((a, b) => a - b);
}

/** `count` of the items, evenly spread, with the first and the last. */
export function spread<T>(items: readonly T[], count: number): T[] {
  if (items.length <= count) return [...items];
  return Array.from({ length: count }, (_, at) => items[Math.round((at * (items.length - 1)) / (count - 1))] as T);
}

/** A table's rows are written by people, in whole kilohertz more often than not. */
export function looksLikeTable(answers: Answers): boolean {
  const offered = offeredRates(answers);
  const followsClosely = offered.some(
    (rate, at) => rate > 10 * MHZ && (offered[at + 1] ?? Infinity) - rate < rate / 20_000,
  );
  return !followsClosely && offered.filter((rate) => rate % 100 === 0).length > offered.length * 0.6;
}

function nextRequests(answers: Answers): number[] {
  const offered = offeredRates(answers);
  const between = offered.slice(1).map((rate, at) => Math.round((rate + (offered[at] ?? 0)) / 2));
  // Whichever way the driver rounds, one of these reaches the next row.
  const near = offered.flatMap((rate) => [rate, rate - 1, rate + 1]);
  return [...new Set([...near, ...between])].filter((rate) => rate > 0 && !answers.has(rate)).sort((a, b) => a - b);
}

interface Asking {
  /** More rates to ask for. */
  readonly hints?: readonly number[];
  /** Asks little of a clock that searches through its parents' rates. Such a one has no table, and each answer is slow. */
  readonly sparesSearches?: boolean;
}

/** With two boards, both are asked all that either's answers suggest. */
export async function findRates(
  boards: readonly RunningBoard[],
  name: string,
  { hints = [], sparesSearches }: Asking,
): Promise<Answers> {
  const answers = new Map<number, number[]>();
  const limit = boards.some(({ kernel }) => kernel.bits === 32) ? 2 ** 32 : Infinity;
  let searches = 0;

  async function ask(requests: readonly number[]): Promise<void> {
    const fresh = [...new Set(requests)].filter((rate) => rate < limit && !answers.has(rate));
    const sides = await Promise.all(
      boards.map((board) => {
        const clock = board.clock(name);
        return clock ? board.agent.tryEach(fresh.map((rate) => ['clk_round_rate', clock, rate])) : [];
      }),
    );
    searches += sides.flat().filter((outcome) => eventsOf(outcome, 'searched').length > 0).length;
    const rounded = sides.map((outcomes) => outcomes.map((outcome) => answerOr(outcome, Number.NaN)));
    for (const [at, rate] of fresh.entries())
      answers.set(
        rate,
        rounded.map((side) => side[at] ?? Number.NaN),
      );
  }

  const hasOp = (op: string): boolean => boards.some((board) => board.clock(name)?.ops.has(op));
  await ask(hasOp('set_rate') || hasOp('set_parent') ? [...USUAL_RATES, ...hints] : FEW_RATES);
  const asksParents = boards.every(({ states }) => (states.get(name)?.flags ?? 0) & CLK_SET_RATE_PARENT);
  if (sparesSearches && asksParents && searches > answers.size / 2) {
    await ask(offeredRates(answers));
    return answers;
  }
  for (let round = 0; round < MOST_ROUNDS && hasOp('set_rate'); round++) {
    const room = (looksLikeTable(answers) ? MOST_FOR_A_TABLE : MOST_FOR_A_FORMULA) - answers.size;
    const requests = spread(nextRequests(answers), Math.max(room, 2));
    if (room <= 0 || requests.length === 0) break;
    await ask(requests);
  }
  return answers;
}
