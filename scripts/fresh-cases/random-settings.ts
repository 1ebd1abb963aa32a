/** The fuzzer's trees are ones that a board could have. This gives their clocks any setting that the language allows. */
import { CLOCK_TYPES } from '../../tools/scenario/language/clock-types.ts';
import { CLOCK_FLAGS } from '../../tools/scenario/language/flags.ts';
import type { ClockKeys, ClockStep } from '../../tools/scenario/language/syntax.ts';
import type { Dice } from './dice.ts';

/** A divider asks its parent once for each divisor, so a wider field may not pass requests on. */
const WIDEST_SEARCH = 5;

type Values = { readonly [Key in keyof ClockKeys]?: (dice: Dice, clock: ClockStep) => ClockKeys[Key] };

const shift = (dice: Dice) => dice.between(0, dice.odd() ? 31 : 14);
const width = (dice: Dice) => (dice.odd() ? dice.between(0, 32) : dice.between(1, WIDEST_SEARCH));
const factor = (dice: Dice) => (dice.odd() ? dice.pick([0, 255, 65_537]) : dice.between(1, 9));

const VALUES: Values = {
  flags: (dice) => dice.some(Object.keys(CLOCK_FLAGS), 0.2),
  mode: (dice, { type }) => dice.some(Object.keys(CLOCK_TYPES[type].modes), 0.3),
  rate: (dice) => dice.rate(),
  accuracy: (dice) => dice.pick([50, dice.word()]),
  mult: factor,
  div: factor,
  reg: (dice) => dice.word(),
  bit: shift,
  shift,
  mshift: shift,
  nshift: shift,
  mux_shift: shift,
  div_shift: shift,
  width,
  mwidth: width,
  nwidth: width,
  mux_width: (dice) => dice.pick([undefined, 2, 3]),
  div_width: (dice) => dice.pick([undefined, width(dice)]),
  table: (dice, { type }) =>
    Array.from({ length: dice.between(1, 6) }, (_, index) => ({
      value: dice.pick([index, index, dice.between(0, 20)]),
      ...(type !== 'mux' && { divisor: dice.odd() ? dice.pick([0, 1000, 2 ** 20]) : dice.between(1, 24) }),
    })),
  min: (dice) => Math.floor(dice.rate() / 8),
  max: (dice) => dice.rate() * 4,
  step: (dice) => dice.pick([dice.odd() ? 0 : 2, 7, 1000, 12e6]),
  policy: (dice) => dice.pick(['min', 'max'] as const),
  phase: (dice) => dice.between(0, 400),
  duty: (dice) => dice.duty(),
};

/** `earlier` are the names that may become its parents with no cycle. `share` is the part of its keys to change. */
function roughened(clock: ClockStep, earlier: readonly string[], dice: Dice, share: number): ClockStep {
  const chosen = Object.entries(VALUES).filter(([key]) => key in CLOCK_TYPES[clock.type].keys && dice.chance(share));
  const keys: ClockKeys = {
    ...clock.keys,
    ...Object.fromEntries(chosen.map(([key, value]) => [key, value(dice, clock)])),
  };
  const known = keys.parents ?? [];
  const hasRoom = known.length !== 1 || dice.odd();
  const more = hasRoom && dice.chance(share) ? [dice.pick([...earlier, 'absent'])] : [];
  const parents = dice.chance(dice.oddness / 4) ? [] : [...known, ...more];
  const searches = [keys.width, keys.div_width].every((bits = 1) => bits > 0 && bits <= WIDEST_SEARCH);
  const flags = keys.flags?.filter((flag) => searches || flag !== 'SET_RATE_PARENT');
  return { ...clock, keys: { ...keys, parents, flags } };
}

export function withRandomSettings(tree: readonly ClockStep[], dice: Dice, share: number): ClockStep[] {
  const names = tree.map(({ name }) => name);
  return tree.map((clock, index) => roughened(clock, names.slice(0, index), dice, share));
}
