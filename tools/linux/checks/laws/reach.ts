/** Which requests a clock can be held to, going by nothing but its driver's own answers. */
import { type Answers, isPlausible, looksLikeTable, spread } from '../rates.ts';

/** Below this, rounding to whole hertz is all that one sees. */
const SLOWEST = 1000;
/** The framework's dividers take a rate as 32 bits, and no clock that a consumer sets is that fast. */
const FASTEST = 2 ** 32 - 1;
/** A table's every row is tried, since each may have a slip of its own. A formula is tried at this many places. */
const PLACES_IN_A_FORMULA = 8;

/** Drivers round in whole hertz and in steps of a fraction, so a part in a thousand is let pass. */
export const isNear = (one: number, other: number): boolean => Math.abs(one - other) <= other / 1000 + 1;

/** It runs from the lowest to the highest rate that the driver grants as asked. Beyond those, many answer nonsense. */
export function reachOf(answers: Answers): (request: number) => boolean {
  const granted = [...answers].flatMap(([request, [answer = 0]]) =>
    request >= SLOWEST && request <= FASTEST && isNear(answer, request) ? [request] : [],
  );
  const [lowest, highest] = [Math.min(...granted), Math.max(...granted)];
  return (request) => request >= lowest && request <= highest;
}

/**
 * A request for each answer that is worth trying. The core hands a driver its own answer to set, so an answer that
 * the driver would round to something else is the likeliest to go wrong.
 */
export function requestsFrom(answers: Answers): number[] {
  const isInReach = reachOf(answers);
  const requests = new Map<number, number>();
  for (const [request, [answer = 0]] of answers)
    if (isInReach(request) && isPlausible(answer) && answer <= FASTEST && (request === answer || !requests.has(answer)))
      requests.set(answer, request);
  const offered = [...requests.keys()].sort((a, b) => a - b);
  const unsteady = offered.filter((rate) => !isNear(answers.get(rate)?.[0] ?? rate, rate));
  const chosen = looksLikeTable(answers)
    ? offered
    : [unsteady, offered].flatMap((some) => spread(some, PLACES_IN_A_FORMULA));
  return [...new Set(chosen)].map((rate) => requests.get(rate) ?? rate);
}
