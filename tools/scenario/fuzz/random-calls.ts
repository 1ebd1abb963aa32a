/** Random calls. Each is drawn before its tree is known, and picks its clock and rate from the tree when its turn comes. */
import fc from 'fast-check';
import { ULONG_MAX } from '../../../framework/kernel/integers.ts';
import type { Tree } from '../explain/tree.ts';
import { FAILABLE_OPS } from '../language/parameters.ts';
import type { Verb } from '../language/steps.ts';
import type { Argument, Step } from '../language/syntax.ts';
import type { Bench } from '../play/bench.ts';
import { boardRate, randomTree, sometimes } from './random-tree.ts';

export type Move = (bench: Bench, tree: Tree) => Step[];

/** What a move has to work with. */
interface Draw {
  readonly clock: string;
  readonly handle: string;
  readonly parent: string;
  readonly rate: number;
  readonly otherRate: number;
  readonly op: string;
}

type Call = readonly [Verb, ...Argument[]];

const MOST_MOVES = 8;

const MOVES: readonly (readonly [weight: number, calls: (draw: Draw) => readonly Call[]])[] = [
  [
    10,
    ({ handle, rate }) => [
      ['clk_round_rate', handle, rate],
      ['clk_set_rate', handle, rate],
    ],
  ],
  [4, ({ handle, parent }) => [['clk_set_parent', handle, parent]]],
  [
    3,
    ({ handle, rate, otherRate }) => [
      ['clk_set_rate_range', handle, Math.min(rate, otherRate), Math.max(rate, otherRate)],
    ],
  ],
  [2, ({ handle, rate }) => [['clk_set_min_rate', handle, rate]]],
  [2, ({ handle, rate }) => [['clk_set_max_rate', handle, rate]]],
  [1, ({ handle }) => [['clk_drop_range', handle]]],
  [3, ({ handle }) => [['clk_prepare_enable', handle]]],
  [2, ({ handle }) => [['clk_disable_unprepare', handle]]],
  [1, ({ handle }) => [['clk_prepare', handle]]],
  [1, ({ handle }) => [['clk_unprepare', handle]]],
  [1, ({ handle }) => [['clk_rate_exclusive_get', handle]]],
  [1, ({ handle }) => [['clk_rate_exclusive_put', handle]]],
  [1, ({ handle, rate }) => [['clk_set_rate_exclusive', handle, rate]]],
  [1, ({ handle }) => [['clk_notifier_register', handle, 'veto']]],
  [
    1,
    ({ handle, parent }) => [
      ['clk_notifier_register', handle, 'veto'],
      ['clk_set_parent', handle, parent],
    ],
  ],
  [1, ({ handle }) => [['clk_put', handle]]],
  [2, ({ clock, op }) => [['fail', clock, op]]],
  [2, () => [['clk_disable_unused']]],
];

/** A rate as a function of the one that the clock has now. */
const randomRate: fc.Arbitrary<(present: number) => number> = fc.oneof(
  {
    weight: 6,
    arbitrary: fc
      .constantFrom(1, 2, 4, 1 / 2, 1 / 3, 1 / 8, 3 / 2)
      .map((factor) => (present: number) => Math.min(Math.floor(present * factor), 2 ** 40)),
  },
  { weight: 4, arbitrary: boardRate.map((rate) => () => rate) },
  { weight: 2, arbitrary: fc.integer({ min: 1, max: 600 }).map((tens) => () => tens * 10_000_000) },
  { weight: 1, arbitrary: fc.constantFrom(0, 1, ULONG_MAX, ULONG_MAX).map((rate) => () => rate) },
);

const randomMove: fc.Arbitrary<Move> = fc
  .record({
    calls: fc.constantFrom(...MOVES.flatMap(([weight, calls]) => Array.from({ length: weight }, () => calls))),
    picks: fc.tuple(fc.nat(), fc.nat()),
    consumer: sometimes(4, fc.constant('user')),
    rates: fc.tuple(randomRate, randomRate),
    op: fc.constantFrom(...FAILABLE_OPS),
  })
  .map(({ calls, picks, consumer, rates, op }) => (bench, tree) => {
    const names = [...(bench.board ?? bench).clocks.keys()];
    const clock = names[picks[0] % names.length];
    if (clock === undefined) return [];
    const parents = bench.board?.clocks.get(clock) ?? bench.clocks.get(clock)?.step.keys.parents ?? [];
    const present = tree.get(clock)?.rate ?? 0;
    const handle = consumer ? `${clock}_${consumer}` : clock;
    const parent = parents[picks[1] % parents.length] ?? clock;
    const list = calls({ clock, handle, parent, rate: rates[0](present), otherRate: rates[1](present), op });
    const get: readonly Call[] = consumer ? [['clk_get', handle, clock]] : [];
    return [...get, ...list].map(([verb, ...args]) => ({ verb, args }));
  });

export const randomMoves: fc.Arbitrary<Move[]> = fc.array(randomMove, { minLength: 2, maxLength: MOST_MOVES });

/** A tree and calls on it. Now and then one clock registers halfway through the calls, so that its children start as orphans. */
export const randomTreeAndMoves: fc.Arbitrary<Move[]> = fc
  .tuple(randomTree, randomMoves, sometimes(8, fc.nat()))
  .map(([clocks, moves, latecomer]) => {
    const late = latecomer === undefined ? [] : clocks.splice(latecomer % clocks.length, 1);
    return [() => clocks, ...moves.toSpliced(moves.length >> 1, 0, () => late)];
  });
