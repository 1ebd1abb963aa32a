import { rational_best_approximation } from '../../../framework/kernel/rational.ts';
import type { ClockStep } from '../../scenario/language/syntax.ts';
import { type BoardClock, isOrphan } from '../board.ts';

/** A type that gives a clock its rate, and the evidence for it. A dump names no types. */
export interface Guess extends Pick<ClockStep, 'type' | 'keys'> {
  readonly evidence: string;
}

const FIELD_BITS = 16;
const FIELD_MAX = 2 ** FIELD_BITS - 1;
const NARROWEST_DIVIDER = 4;
const DEFAULT_PLL_MAX = 4e9;
const PASSES_REQUESTS_UP = { flags: ['SET_RATE_PARENT'] };

/** The rate that a scenario can hold: 0 stands in for an errno or other nonsense. */
export function usableRate({ rate = 0 }: BoardClock): number {
  return Number.isSafeInteger(rate) && rate >= 0 ? rate : 0;
}

function pll(clock: BoardClock, evidence: string): Guess {
  const rate = usableRate(clock);
  return { type: 'pll', keys: { rate, max: rate > DEFAULT_PLL_MAX ? rate : undefined }, evidence };
}

function sameRate(clock: BoardClock): Guess {
  if (/(^|[^a-z])div/i.test(clock.name)) return divider(1);
  // The kernel also shows Y for a clock that cannot be gated, which is far commoner than one left running.
  if (clock.hardwareEnabled && !clock.enableCount) {
    return { type: 'passthrough', keys: PASSES_REQUESTS_UP, evidence: "its parent's rate, and on though unused" };
  }
  return { type: 'gate', keys: PASSES_REQUESTS_UP, evidence: "its parent's rate" };
}

function divider(divisor: number): Guess {
  const width = Math.max(NARROWEST_DIVIDER, (divisor - 1).toString(2).length);
  return { type: 'divider', keys: { width, reg: divisor - 1 }, evidence: `its parent's rate ÷ ${divisor}` };
}

function slower(rate: number, parentRate: number): Guess | undefined {
  const divisor = Math.round(parentRate / rate);
  if (divisor <= FIELD_MAX && Math.ceil(parentRate / divisor) === rate) return divider(divisor);
  if (divisor <= FIELD_MAX && Math.floor(parentRate / divisor) === rate) {
    return { type: 'fixed-factor', keys: { div: divisor }, evidence: `its parent's rate ÷ ${divisor}, rounded down` };
  }
  const { numerator: m, denominator: n } = rational_best_approximation(rate, parentRate, FIELD_MAX, FIELD_MAX);
  const product = parentRate * m;
  if (m === 0 || !Number.isSafeInteger(product) || Math.floor(product / n) !== rate) return undefined;
  const keys = { mshift: FIELD_BITS, mwidth: FIELD_BITS, nwidth: FIELD_BITS, reg: m * 2 ** FIELD_BITS + n };
  return { type: 'fractional-divider', keys, evidence: `its parent's rate × ${m}/${n}` };
}

export function guessType(clock: BoardClock): Guess {
  const rate = usableRate(clock);
  if (isOrphan(clock)) return { type: 'gate', keys: {}, evidence: 'an orphan, since it comes last with a rate of 0' };
  if (!clock.parent) {
    const accuracy = Number.isSafeInteger(clock.accuracy) && Math.max(clock.accuracy ?? 0, 0);
    const evidence = clock.parentless ? 'its parent is not in the dump' : 'a root';
    return { type: 'fixed-rate', keys: { rate, accuracy: accuracy || undefined }, evidence };
  }
  const parentRate = usableRate(clock.parent);
  if (rate === parentRate) return sameRate(clock);
  if (rate > parentRate) return pll(clock, 'faster than its parent');
  return (rate > 0 && slower(rate, parentRate)) || pll(clock, "no simple fraction of its parent's rate");
}
