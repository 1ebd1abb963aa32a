/** Checks that a rate is within so many parts per million of another. */
import type { Check } from '../../kunit/assertions/checks.ts';
import { assertion, expectation } from '../../kunit/assertions/macro.ts';
import type { Message } from '../../kunit/printf.ts';
import type { Kunit } from '../../kunit/test.ts';

const MILLION = 1e6;

const isAmount = (value: unknown): value is number => Number.isFinite(value) && (value as number) >= 0;

/** An errno is near no rate. */
export function isWithinPpm(rate: unknown, wanted: unknown, ppm: unknown): boolean {
  return isAmount(rate) && isAmount(wanted) && isAmount(ppm) && Math.abs(rate - wanted) * MILLION <= wanted * ppm;
}

/** How far off it is, such as `+12.5 ppm`. Empty if that has no meaning. */
export function describePpm(rate: unknown, wanted: unknown): string {
  if (!isAmount(rate) || !isAmount(wanted) || wanted === 0) return '';
  return `${rate < wanted ? '' : '+'}${Number((((rate - wanted) * MILLION) / wanted).toPrecision(6))} ppm`;
}

const WITHIN_PPM: Check = {
  operands: ['rate', 'wanted', 'ppm'],
  holds: isWithinPpm,
  explain(environment, rate, wanted, ppm) {
    const note = describePpm(rate.value, wanted.value) || environment.errorName(Number(rate.value));
    return [
      `Expected ${rate.text} to be within ${ppm.value} ppm of ${wanted.text}, but`,
      `    ${rate.text} == ${rate.value}${note ? ` (${note})` : ''}`,
      ...(wanted.text === String(wanted.value) ? [] : [`    ${wanted.text} == ${wanted.value}`]),
    ];
  },
};

type WithinPpm = (test: Kunit, rate: number, wanted: number, ppm: number, ...message: [] | Message) => void;

export const KUNIT_EXPECT_WITHIN_PPM: WithinPpm = expectation(WITHIN_PPM);
export const KUNIT_ASSERT_WITHIN_PPM: WithinPpm = assertion(WITHIN_PPM);
