/** The kernel's faults that the invariants can show, and how to recognise each. docs/fidelity.md describes them. */
import { EINVAL } from '../../../framework/kernel/errno.ts';
import { ULONG_MAX } from '../../../framework/kernel/integers.ts';
import { NOTIFY_BAD } from '../../../framework/kernel/notifier.ts';
import {
  consults,
  crashesIn,
  dividesByZero,
  dividesUnevenly,
  hasDisjointAncestor,
  hasRange,
  hitsFailing,
  isDivider,
  isRounding,
  isWire,
  keepsDivisor,
  marked,
  ofType,
  programs,
  rateAsked,
  rateGiven,
  reparents,
  setsRange,
  wasAsked,
} from './evidence.ts';
import type { Breach, PlayedStep } from './law-checker.ts';
import type { LawName } from './law-names.ts';

interface Symptom {
  readonly laws: readonly LawName[];
  /** `clock` is the one that suffers. */
  shows(turn: PlayedStep, clock: string | undefined): boolean;
}

const WRONG_RATE: readonly LawName[] = ['rounded-rate-is-set', 'within-range'];

/** The first that fits counts, so a narrow symptom comes before a broad one. */
const SYMPTOMS = {
  sibling_rate_moves: { laws: ['bystander-keeps-rate'], shows: (turn) => programs(turn) },
  refused_range_stays: {
    laws: ['refusal-changes-nothing'],
    shows: (turn) => setsRange(turn) && turn.result === -EINVAL && turn.events.length === 0,
  },
  vetoed_reparent_returns_positive: { laws: ['errors-are-errnos'], shows: ({ result }) => result === NOTIFY_BAD },
  sweep_gates_ignored_parent: {
    laws: ['sweep-spares-ignored'],
    shows: ({ events }) => events.some(({ kind }) => kind === 'enable'),
  },
  failed_set_rate_reports_success: { laws: WRONG_RATE, shows: (turn) => hitsFailing(turn, 'set_rate', 'set_parent') },
  failed_critical_stays_prepared: {
    laws: ['refusal-changes-nothing', 'counts-balance'],
    shows: (turn) => turn.step.verb === 'clock' && turn.result !== 0 && hitsFailing(turn, 'enable'),
  },
  failed_start_is_undone_anyway: { laws: ['counts-balance'], shows: (turn) => hitsFailing(turn, 'prepare', 'enable') },
  adoption_drops_protection: {
    laws: ['counts-balance'],
    shows: (turn) =>
      turn.step.verb === 'clock' && reparents(turn, ({ name }) => turn.before.get(name)?.protect_count !== 0),
  },
  closest_divider_divides_by_zero: {
    laws: ['no-oops'],
    shows: (turn) => dividesByZero(turn) && isRounding(turn) && crashesIn(turn, isDivider, marked('ROUND_CLOSEST')),
  },
  zero_rate_crashes_divider: {
    laws: ['no-oops'],
    shows: (turn) => dividesByZero(turn) && !isRounding(turn) && crashesIn(turn, isDivider),
  },
  zero_rate_crashes_multiplier: {
    laws: ['no-oops'],
    shows: (turn) => dividesByZero(turn) && crashesIn(turn, ofType('multiplier')),
  },
  request_to_orphan_crashes: {
    laws: ['no-oops'],
    shows: (turn) =>
      isRounding(turn) &&
      crashesIn(turn, ({ name, keys }) => Boolean(keys.parents?.length) && !turn.before.get(name)?.parent),
  },
  parent_error_reads_as_zero: {
    laws: [...WRONG_RATE, 'more-is-not-less'],
    shows: ({ requests }) => requests.offeredZeroForError.size > 0,
  },
  multiplier_rounds_to_zero: {
    laws: [...WRONG_RATE, 'more-is-not-less'],
    shows: (turn) => wasAsked(turn, 'offeredZero', ofType('multiplier')),
  },
  fractional_divider_rounds_to_zero: {
    laws: [...WRONG_RATE, 'more-is-not-less'],
    shows: (turn) => wasAsked(turn, 'offeredZero', ofType('fractional-divider')),
  },
  fastest_request_gives_slowest: {
    laws: ['more-is-not-less'],
    shows: (turn) =>
      rateAsked(turn) === ULONG_MAX && wasAsked(turn, 'past32Bits', isDivider, marked('SET_RATE_PARENT')),
  },
  request_cut_to_32_bits: {
    laws: [...WRONG_RATE, 'more-is-not-less'],
    shows: (turn) =>
      turn.step.verb === 'clk_round_rate'
        ? wasAsked(turn, 'past32Bits', isDivider)
        : programs(turn, isDivider, ({ name }) => rateGiven(turn, name) >= 2 ** 32),
  },
  recalc_new_rates_drops_plan: {
    laws: WRONG_RATE,
    shows: (turn, clock) =>
      clock === turn.target && programs(turn, marked('RECALC_NEW_RATES'), ({ name }) => name !== clock),
  },
  disjoint_parent_and_child_ranges: {
    laws: ['within-range'],
    shows: (turn, clock) => setsRange(turn) && hasDisjointAncestor(turn, clock),
  },
  gate_ignores_own_range: {
    laws: WRONG_RATE,
    shows: (turn, clock) =>
      consults(turn, isWire, ({ name }) => hasRange(turn, name)) && clock === turn.target && programs(turn),
  },
  parent_rounds_again: {
    laws: WRONG_RATE,
    shows: (turn, clock) =>
      clock === turn.target && turn.requests.planned.slice(1).some(({ asked, rate }) => asked !== rate),
  },
  fixed_factor_round_differs_from_get: {
    laws: ['rounded-rate-is-set'],
    shows: (turn) => consults(turn, ofType('fixed-factor'), (clock) => dividesUnevenly(turn, clock)),
  },
  divider_rejects_own_rate: {
    laws: WRONG_RATE,
    shows: (turn) => programs(turn, isDivider, (clock) => keepsDivisor(turn, clock.name)),
  },
  reparent_leaves_range: { laws: ['within-range'], shows: (turn) => !programs(turn) && reparents(turn) },
  parent_rate_leaves_child_range: {
    laws: ['within-range'],
    shows: (turn, clock) => clock !== turn.target && programs(turn, ({ name }) => name === clock),
  },
  unreachable_range_accepted: {
    laws: ['within-range'],
    shows: (turn, clock) => setsRange(turn) && clock === turn.target && !programs(turn),
  },
} satisfies Record<string, Symptom>;

export type KnownFault = keyof typeof SYMPTOMS;

export const KNOWN_FAULTS = Object.keys(SYMPTOMS) as readonly KnownFault[];

export function diagnose({ law, turn, clock }: Breach): KnownFault | undefined {
  return KNOWN_FAULTS.find((name) => {
    const { laws, shows }: Symptom = SYMPTOMS[name];
    return laws.includes(law) && shows(turn, clock);
  });
}
