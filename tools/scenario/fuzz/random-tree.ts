/** Random clock trees that a real board could have: every register holds a valid setting, and no field overflows. */
import fc from 'fast-check';
import type { ClockTypeName } from '../language/clock-types.ts';
import { CLOCK_FLAGS } from '../language/flags.ts';
import type { ClockKeys, ClockStep } from '../language/syntax.ts';

const MHZ = 1_000_000;
const MOST_STAGES = 4;

/** `value` once in `odds` times, and otherwise nothing. */
export function sometimes<T>(odds: number, value: fc.Arbitrary<T>): fc.Arbitrary<T | undefined> {
  return fc.oneof({ arbitrary: fc.constant(undefined), weight: odds - 1 }, { arbitrary: value, weight: 1 });
}

function modes(...choices: string[]): fc.Arbitrary<string[] | undefined> {
  return sometimes(
    2,
    fc.constantFrom(...choices).map((choice) => choice.split('|')),
  );
}

export const boardRate = fc.constantFrom(
  32_768,
  19.2 * MHZ,
  24 * MHZ,
  25 * MHZ,
  100 * MHZ,
  148.5 * MHZ,
  600 * MHZ,
  1000 * MHZ,
);
const small = fc.integer({ min: 1, max: 3 });
const width = fc.integer({ min: 2, max: 5 });
const DIVISORS = [2, 4, 8, 12].map((divisor, value) => ({ value, divisor }));

interface Kind {
  readonly type: ClockTypeName;
  /** Its name starts with this. */
  readonly stem: string;
  readonly inputs: number;
  readonly weight: number;
  readonly keys: fc.Arbitrary<ClockKeys>;
}

const SOURCES: readonly Kind[] = [
  { type: 'fixed-rate', stem: 'osc', inputs: 0, weight: 1, keys: fc.record({ rate: boardRate }) },
  {
    type: 'pll',
    stem: 'pll',
    inputs: 0,
    weight: 2,
    keys: fc.oneof(
      fc.record({ rate: boardRate, on: sometimes(3, fc.constant(true)), op: sometimes(4, fc.constant('round_rate')) }),
      fc.record({
        rate: fc.constantFrom(24 * MHZ, 600 * MHZ),
        min: fc.constant(24 * MHZ),
        max: fc.constant(1200 * MHZ),
        step: fc.constant(MHZ),
      }),
    ),
  },
];

const STAGES: readonly Kind[] = [
  {
    type: 'divider',
    stem: 'div',
    inputs: 1,
    weight: 4,
    keys: fc.oneof(
      {
        weight: 3,
        arbitrary: fc.record({
          width: small.map((bits) => bits + 1),
          reg: small,
          mode: modes('ROUND_CLOSEST', 'ONE_BASED', 'POWER_OF_TWO', 'READ_ONLY'),
        }),
      },
      { weight: 1, arbitrary: fc.record({ width: fc.constant(2), reg: fc.nat(3), table: fc.constant(DIVISORS) }) },
    ),
  },
  {
    type: 'mux',
    stem: 'mux',
    inputs: 2,
    weight: 4,
    keys: fc.record({ width: fc.constant(1), reg: fc.nat(1), mode: modes('ROUND_CLOSEST', 'READ_ONLY') }),
  },
  { type: 'gate', stem: 'gate', inputs: 1, weight: 3, keys: fc.record({ bit: fc.constant(0), reg: fc.nat(1) }) },
  {
    type: 'fixed-factor',
    stem: 'factor',
    inputs: 1,
    weight: 2,
    keys: fc.record({ mult: small, div: fc.integer({ min: 1, max: 7 }) }),
  },
  { type: 'passthrough', stem: 'wire', inputs: 1, weight: 1, keys: fc.constant({}) },
  {
    type: 'multiplier',
    stem: 'mul',
    inputs: 1,
    weight: 1,
    keys: fc.record({ width, reg: small, mode: modes('ROUND_CLOSEST') }),
  },
  {
    type: 'fractional-divider',
    stem: 'frac',
    inputs: 1,
    weight: 1,
    keys: fc.record({ mshift: fc.constant(8), mwidth: width, nwidth: width, reg: small.map((n) => 0x100 + n) }),
  },
  {
    type: 'composite',
    stem: 'comp',
    inputs: 2,
    weight: 1,
    keys: fc.record({
      mux_shift: fc.constant(8),
      mux_width: fc.constant(1),
      div_width: width,
      bit: fc.constant(31),
      reg: fc.constantFrom(0, 1, 0x101),
    }),
  },
];

const flags = fc
  .tuple(sometimes(2, fc.constant('SET_RATE_PARENT')), sometimes(2, fc.constantFrom(...Object.keys(CLOCK_FLAGS))))
  .map((chosen) => [...new Set(chosen.filter((flag) => flag !== undefined))]);

function clockOf(kinds: readonly Kind[]) {
  const choices = kinds.map((kind) => ({
    weight: kind.weight,
    arbitrary: fc.record({
      kind: fc.constant(kind),
      keys: kind.keys,
      flags,
      picks: fc.tuple(fc.nat(), fc.nat()),
    }),
  }));
  return fc.oneof(...choices);
}

/** Each clock's parents come before it. */
export const randomTree: fc.Arbitrary<ClockStep[]> = fc
  .tuple(
    fc.array(clockOf(SOURCES), { minLength: 1, maxLength: 2 }),
    fc.array(clockOf(STAGES), { maxLength: MOST_STAGES }),
  )
  .map((drawn) => {
    const clocks: ClockStep[] = [];
    for (const { kind, keys, flags, picks } of drawn.flat()) {
      const names = clocks.map(({ name }) => name);
      if (names.length < kind.inputs) continue;
      const parents = picks.slice(0, kind.inputs).flatMap((pick) => names.splice(pick % names.length, 1));
      const sensible = flags.filter((flag) => kind.inputs > 0 || !flag.includes('PARENT'));
      const name = `${kind.stem}${clocks.length}`;
      clocks.push({ verb: 'clock', name, type: kind.type, keys: { ...keys, parents, flags: sensible } });
    }
    return clocks;
  });
