/** A step's `=> RESULT` as a KUnit expectation. */
import { errname } from '../../../framework/kernel/errno-names.ts';
import { STEPS } from '../language/steps.ts';
import type { CallStep } from '../language/syntax.ts';
import { type Expression, kunit } from './c-layout.ts';
import { cNumber, cString } from './c-text.ts';
import { expectTruth, expectWithin } from './field-checks.ts';

export function expectResult(actual: Expression, wanted: number): Expression {
  return kunit('EXPECT_EQ', actual, (wanted < 0 && errname(wanted)) || cNumber(wanted));
}

/** The call that a step makes, inside the check of its result if it has one. */
export function checked(made: Expression, { verb, result, ppm }: CallStep): Expression {
  const { returns } = STEPS[verb];
  if (returns === 'nothing' || result === undefined || result === 'oops') return made;
  if (typeof result === 'number')
    return ppm === undefined ? expectResult(made, result) : expectWithin(made, result, ppm);
  return returns === 'truth' ? expectTruth(made, result === 'true') : kunit('EXPECT_STREQ', made, cString(result));
}
