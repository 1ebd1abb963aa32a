/** While a suppression is active, a kernel `WARN` is counted and fails nothing. */
import { kunit_add_action } from './actions.ts';
import type { Check } from './assertions/checks.ts';
import { assertion, expectation } from './assertions/macro.ts';
import { activeTests } from './current.ts';
import { isThenable } from './is-thenable.ts';
import { running } from './running-test.ts';
import type { Kunit } from './test.ts';

export interface KunitSuppressedWarning {
  readonly counter: number;
}

/** Lasts until `kunit_end_suppress_warning`, or until the case ends. */
export function kunit_start_suppress_warning(test: Kunit): KunitSuppressedWarning {
  const state = running(test);
  if (state.suppression) throw new TypeError('warnings are already being suppressed, and suppressions do not nest');
  const suppression = { counter: 0 };
  state.suppression = suppression;
  kunit_add_action(test, () => kunit_end_suppress_warning(test, suppression));
  return suppression;
}

export function kunit_end_suppress_warning(test: Kunit, suppression: KunitSuppressedWarning | null): void {
  const state = running(test);
  if (state.suppression === suppression) state.suppression = undefined;
}

export function kunit_suppressed_warning_count(suppression: KunitSuppressedWarning | null): number {
  return suppression?.counter ?? 0;
}

export function kunit_has_active_suppress_warning(): boolean {
  return activeTests.at(-1)?.suppression !== undefined;
}

/** `block` stands for the braces that follow the macro in C. If it is async, await the result. */
export function kunit_warning_suppress<Result>(test: Kunit, block: () => Result): Result {
  const suppression = kunit_start_suppress_warning(test);
  const end = (): void => kunit_end_suppress_warning(test, suppression);
  let result: Result | undefined;
  try {
    result = block();
    return isThenable(result) ? (Promise.resolve(result).finally(end) as Result) : result;
  } finally {
    if (!isThenable(result)) end();
  }
}

/** As in C, where it would not compile, it may not be used outside a suppression: a count of 0 would hold unseen. */
export function KUNIT_SUPPRESSED_WARNING_COUNT(): number {
  const suppression = activeTests.at(-1)?.suppression;
  if (!suppression) throw new TypeError('suppressed warnings can be counted only inside kunit_warning_suppress');
  return suppression.counter;
}

const COUNT: Check = {
  operands: ['the count'],
  holds: (expected) => KUNIT_SUPPRESSED_WARNING_COUNT() === (typeof expected === 'boolean' ? +expected : expected),
  explain: (_, { text }) => [
    `Expected KUNIT_SUPPRESSED_WARNING_COUNT() == ${text}, but`,
    `    KUNIT_SUPPRESSED_WARNING_COUNT() == ${KUNIT_SUPPRESSED_WARNING_COUNT()}`,
  ],
};

type CountCheck = (test: Kunit, expected: number | boolean) => void;

export const KUNIT_EXPECT_SUPPRESSED_WARNING_COUNT: CountCheck = expectation(COUNT);
export const KUNIT_ASSERT_SUPPRESSED_WARNING_COUNT: CountCheck = assertion(COUNT);
