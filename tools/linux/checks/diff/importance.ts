/** Which differences a person would want to hear of first. */
import { isBug } from './compare-conduct.ts';
import type { Difference, Finding } from './finding.ts';

/** What a consumer gets that had a clock, and now names one that its provider lacks. */
export const NO_SUCH_CLOCK = 'no such clock';

const DIES = /^(its driver )?(crashes|hangs)\b/;

const isHarmful = (what: string, value: string): boolean =>
  what === 'faults' || isBug(what) ? value !== 'none' : value === NO_SUCH_CLOCK || DIES.test(value);

/** The change brings a crash, a hang or a fault that was not there. */
export const isHarm = ({ what, before, after }: Difference): boolean =>
  isHarmful(what, after) && !isHarmful(what, before);

const RANKS: readonly RegExp[] = [
  /^(result|exists)$|gives$/,
  /(^| )(hw_)?(rate|parent|enabled?|orphan)$/,
  /^(flags|inputs)$/,
  /^(?!writes to|order of writes|waits for)/,
];

/** Lower comes first: a crash or a fault, then what a consumer would notice, what the driver states, and registers. */
function rankOfDifference({ what, before, after }: Difference): number {
  if (isHarmful(what, before) || isHarmful(what, after)) return -1;
  const rank = RANKS.findIndex((pattern) => pattern.test(what));
  return rank < 0 ? RANKS.length : rank;
}

/** What a driver makes of registers that were made up says least. */
export function rankOf({ kind, differences }: Finding): number {
  const isMadeUp = kind === 'reading' || kind === 'status';
  return Math.min(...differences.map(rankOfDifference)) + (isMadeUp ? RANKS.length + 2 : 0);
}
