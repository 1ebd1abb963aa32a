/** An `expect` field as a KUnit expectation, as far as C can see that field. */
import type { FieldName } from '../language/fields.ts';
import { readFlagsWord } from '../language/flags.ts';
import { printHex } from '../language/numbers.ts';
import type { Comparison, FieldCheck } from '../language/syntax.ts';
import { call, type Expression, kunit } from './c-layout.ts';
import { cNumber, cString } from './c-text.ts';
import type { Handle } from './case-scope.ts';

export interface FieldInC {
  readonly check?: Expression;
  /** What `check` leaves unchecked, and why. */
  readonly gap?: string;
}

const COMPARISONS: Record<Comparison, readonly [macro: string, holds: (left: number, right: number) => boolean]> = {
  '=': ['EQ', (left, right) => left === right],
  '!=': ['NE', (left, right) => left !== right],
  '<': ['LT', (left, right) => left < right],
  '<=': ['LE', (left, right) => left <= right],
  '>': ['GT', (left, right) => left > right],
  '>=': ['GE', (left, right) => left >= right],
};

export function expectTruth(condition: Expression, wanted: boolean): Expression {
  return kunit(wanted ? 'EXPECT_TRUE' : 'EXPECT_FALSE', condition);
}

/** The tolerance becomes the most hertz that it allows. */
export function expectWithin(actual: Expression, wanted: number, ppm: number): Expression {
  const most = (BigInt(wanted) * BigInt(Math.round(ppm * 1000))) / 1_000_000_000n;
  return kunit('EXPECT_LE', call('hertz_between', actual, cNumber(wanted)), cNumber(Number(most)));
}

function compare(actual: Expression, { field, comparison, value, ppm }: FieldCheck): FieldInC {
  const isSame = comparison === '=';
  if (field === 'parent')
    return { check: kunit(isSame ? 'EXPECT_STREQ' : 'EXPECT_STRNEQ', actual, cString(String(value))) };
  if (typeof value === 'string') return { check: expectTruth(actual, (value === 'true') === isSame) };
  if (ppm !== undefined) return { check: expectWithin(actual, value, ppm) };
  const wanted = field === 'reg' || field === 'flags' ? printHex(value) : cNumber(value);
  return { check: kunit(`EXPECT_${COMPARISONS[comparison][0]}`, actual, wanted) };
}

/** For a count of which the API shows only whether it is 0. */
function compareWithZero(isAboveZero: Expression, { comparison, value }: FieldCheck): FieldInC {
  const limit = Number(value);
  const holds = (count: number): boolean => COMPARISONS[comparison][1](count, limit);
  const aboveZero = [1, limit - 1, limit, limit + 1].filter((count) => count > 0).map(holds);
  if (!holds(0)) {
    const check = expectTruth(isAboveZero, true);
    if (aboveZero.includes(true))
      return aboveZero.includes(false) ? { check, gap: 'checked only to be above 0' } : { check };
  } else if (!aboveZero.includes(true)) {
    return { check: expectTruth(isAboveZero, false) };
  }
  return { gap: 'the count is private' };
}

type Reader = (clock: Handle, check: FieldCheck) => FieldInC;

const PUBLIC: Partial<Record<FieldName, Reader>> = {
  rate: ({ hw }, check) => compare(call('clk_hw_get_rate', hw), check),
  req_rate: () => ({ gap: 'private' }),
  parent: ({ hw }, check) => compare(call('parent_name', hw), check),
  orphan: ({ hw }, check) => compare(call('is_orphan', hw), check),
  prepare: ({ hw, clock }, check) =>
    compareWithZero(
      clock?.type === 'pll' ? call('pll_has_prepare_count', 'test', hw) : call('clk_hw_is_prepared', hw),
      check,
    ),
  enable: ({ clk }, check) => compare(call('__clk_get_enable_count', clk), check),
  protect: ({ hw }, check) => compareWithZero(call('is_protected', 'test', hw), check),
  min: ({ hw }, check) => compare(call('min_rate_of', hw), check),
  max: ({ hw }, check) => compare(call('max_rate_of', hw), check),
  accuracy: ({ clk, clock }, check) =>
    clock?.keys.flags?.includes('GET_ACCURACY_NOCACHE')
      ? { gap: 'reading it would refresh it' }
      : compare(call('clk_get_accuracy', clk), check),
  // This asks the driver, but a pll's phase changes only through the core.
  phase: ({ clk }, check) => compare(call('clk_get_phase', clk), check),
  reg: ({ hw }, check) => compare(call('register_of', 'test', hw), check),
  duty: () => ({ gap: 'reading it would refresh it' }),
  flags: ({ hw }, check) =>
    compare(call('clk_hw_get_flags', hw), { ...check, value: readFlagsWord(String(check.value)) }),
};

export function fieldInC(clock: Handle, check: FieldCheck): FieldInC {
  return PUBLIC[check.field]?.(clock, check) ?? { gap: 'only a board has it' };
}
