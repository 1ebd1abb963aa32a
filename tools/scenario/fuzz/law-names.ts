/** Apart from the laws themselves, so that `--help` need not load the framework. */
export const LAW_SUMMARIES = {
  'no-oops': 'no call crashes the kernel',
  'refusal-changes-nothing': 'a refused call changes nothing',
  'rounded-rate-is-set': 'a rate that was rounded is the rate that gets set',
  'within-range': 'a clock stays within its range',
  'counts-balance': 'each count is the sum of its holders, and no call warns',
  'bystander-keeps-rate': 'a clock that neither feeds nor follows the one called keeps its rate',
  'errors-are-errnos': 'a call gives 0 or a negative errno',
  'more-is-not-less': 'a clock asked for more than it runs at does not offer less than half',
  'sweep-spares-ignored': 'the sweep of unused clocks leaves IGNORE_UNUSED ones alone',
} as const;

export type LawName = keyof typeof LAW_SUMMARIES;

export const LAW_NAMES = Object.keys(LAW_SUMMARIES) as readonly LawName[];
