/** What a clock's users rely on. A law looks at one step, and complains only of what that step did. */
import {
  CLK_IGNORE_UNUSED,
  CLK_IS_CRITICAL,
  CLK_SET_RATE_GATE,
  type ClockSnapshot,
} from '../../../framework/clk/index.ts';
import { EBUSY } from '../../../framework/kernel/errno.ts';
import { formatRate } from '../../io/format-rate.ts';
import { movedBystanders } from '../explain/tree.ts';
import { errnoWords, rangeWords } from '../explain/words.ts';
import { FIELDS, type FieldName, printFieldCheck } from '../language/fields.ts';
import { resultKind } from '../language/steps.ts';
import type { Comparison, FieldCheck, Step, Value } from '../language/syntax.ts';
import type { PlayedStep } from './law-checker.ts';
import type { LawName } from './law-names.ts';

export interface BreachDetails {
  /** The clock that suffers. */
  readonly clock: string | undefined;
  /** What happened, as a sentence without its full stop. */
  readonly says: string;
  /** Checks for the step that would hold if the law did. */
  readonly wanted: Pick<Step, 'result' | 'checks'>;
}

type Law = (turn: PlayedStep) => BreachDetails | undefined;

function expecting(clock: string, field: FieldName, comparison: Comparison, value: Value): BreachDetails['wanted'] {
  return { checks: [{ kind: 'expect', clock, fields: [{ field, comparison, value }] }] };
}

function isRefused({ step, result }: PlayedStep): boolean {
  return resultKind(step.verb) === 'errno' && result !== 0;
}

/** A real kernel adds its stack. */
const firstLine = (text: string): string => text.split('\n')[0] ?? '';

const noOops: Law = ({ oops, target }) =>
  oops === undefined ? undefined : { clock: target, says: `the kernel crashes (${firstLine(oops)})`, wanted: {} };

const VISIBLE_FIELDS = ['rate', 'parent', 'prepare', 'enable', 'protect', 'min', 'max', 'phase'] as const;

function fieldsOf(clock: ClockSnapshot): FieldCheck[] {
  return VISIBLE_FIELDS.map((field) => ({ field, comparison: '=', value: FIELDS[field].of({ state: clock }) ?? 0 }));
}

const refusalChangesNothing: Law = (turn) => {
  if (!isRefused(turn)) return undefined;
  for (const [clock, was] of turn.before) {
    const [then, now] = [fieldsOf(was), fieldsOf(turn.after.get(clock) ?? was)];
    const differs = (_: FieldCheck, index: number) => then[index]?.value !== now[index]?.value;
    const left = now.filter(differs).map((check) => printFieldCheck(check));
    if (left.length === 0) continue;
    const says = `the call gives ${errnoWords(Number(turn.result))}, yet leaves ${clock} with ${left.join(' ')}`;
    return {
      clock,
      says,
      wanted: { result: turn.result, checks: [{ kind: 'expect', clock, fields: then.filter(differs) }] },
    };
  }
  return undefined;
};

const roundedRateIsSet: Law = ({ step, result, earlier, target = '', after }) => {
  const last = earlier.at(-1);
  if (step.verb !== 'clk_set_rate' || result !== 0 || last?.verb !== 'clk_round_rate') return undefined;
  const [promised, rate] = [Number(last.result), after.get(target)?.rate];
  if (last.args.join() !== step.args.join() || promised < 0 || promised === rate) return undefined;
  const says = `${target} rounds to ${formatRate(promised)}, and after a successful call runs at ${formatRate(rate)}`;
  return { clock: target, says, wanted: expecting(target, 'rate', '=', promised) };
};

function isInRange({ rate, min_rate, max_rate }: ClockSnapshot): boolean {
  return rate >= min_rate && rate <= max_rate;
}

const withinRange: Law = (turn) => {
  // A provider's range is documented to wait for the next change of rate.
  if (isRefused(turn) || turn.step.verb === 'clk_hw_set_rate_range') return undefined;
  for (const [clock, now] of turn.after) {
    const was = turn.before.get(clock);
    if (isInRange(now) || !was || !isInRange(was)) continue;
    const { rate, min_rate, max_rate } = now;
    const says = `${clock} ends at ${formatRate(rate)}, outside its range (${rangeWords(min_rate, max_rate)})`;
    const wanted =
      rate < min_rate ? expecting(clock, 'rate', '>=', min_rate) : expecting(clock, 'rate', '<=', max_rate);
    return { clock, says, wanted };
  }
  return undefined;
};

const COUNTS = ['prepare', 'enable', 'protect'] as const;

/** A count as its holders add up: the consumers, the children that have any, and the clock's own flags. */
function dueCount(clock: ClockSnapshot, count: (typeof COUNTS)[number]): number {
  const { consumers, children, flags } = clock;
  const own = count === 'protect' ? flags & CLK_SET_RATE_GATE && clock.prepare_count : flags & CLK_IS_CRITICAL && 1;
  const held = consumers.reduce(
    (sum, one) => sum + one[count === 'protect' ? 'exclusive_count' : (`${count}_count` as const)],
    own,
  );
  return held + children.filter((child) => child[`${count}_count`] > 0).length;
}

const countsBalance: Law = ({ before, after, messages, target, bench }) => {
  for (const [clock, now] of after) {
    // A board's drivers hold clocks of their own, through no handle that a step has used.
    const was = bench.board && before.get(clock);
    const dueOf = (name: (typeof COUNTS)[number]): number =>
      dueCount(now, name) + (was ? was[`${name}_count`] - dueCount(was, name) : 0);
    const count = COUNTS.find((name) => now[`${name}_count`] !== dueOf(name));
    if (!count) continue;
    const due = dueOf(count);
    const says = `the ${count} count of ${clock} is ${now[`${count}_count`]}, but its holders add up to ${due}`;
    return { clock, says, wanted: expecting(clock, count, '=', due) };
  }
  const warning = messages.find((message) => message.warning);
  return warning && { clock: target, says: `the kernel warns "${firstLine(warning.text)}"`, wanted: {} };
};

const bystanderKeepsRate: Law = ({ before, after, target }) => {
  const [moved] = movedBystanders(before, after, target);
  if (!moved) return undefined;
  const was = before.get(moved.name)?.rate ?? 0;
  const says = `a call on ${target} moves ${moved.name} from ${formatRate(was)} to ${formatRate(moved.rate)}`;
  return { clock: moved.name, says, wanted: expecting(moved.name, 'rate', '=', was) };
};

const errorsAreErrnos: Law = (turn) =>
  isRefused(turn) && Number(turn.result) > 0
    ? { clock: turn.target, says: `the call gives ${turn.result}, which is no errno`, wanted: { result: -EBUSY } }
    : undefined;

const moreIsNotLess: Law = ({ step, result, before, requests, bench, target = '' }) => {
  const clock = before.get(target);
  if (step.verb !== 'clk_round_rate' || !clock || !isInRange(clock)) return undefined;
  const [asked, offer] = [Number(step.args[1]), Number(result)];
  if (asked < clock.rate || offer < 0 || offer * 2 >= clock.rate) return undefined;
  // Falling back on a slower input is right when a faster one refuses, which a board's kernel does not tell.
  if (offer > 0 && (requests.refused.size > 0 || bench.board)) return undefined;
  const says = `${target} runs at ${formatRate(clock.rate)}, is asked for ${formatRate(asked)}, and offers ${formatRate(offer)}`;
  return { clock: target, says, wanted: { result: clock.rate } };
};

const sweepSparesIgnored: Law = ({ step, events, after }) => {
  if (step.verb !== 'clk_disable_unused') return undefined;
  const stopped = events.flatMap(({ kind, args }) => (kind === 'disable' ? (after.get(String(args[0])) ?? []) : []));
  const clock = stopped.find(({ flags }) => flags & CLK_IGNORE_UNUSED)?.name;
  return clock === undefined
    ? undefined
    : {
        clock,
        says: `the sweep disables ${clock}, which has IGNORE_UNUSED`,
        wanted: { checks: [{ kind: 'events', list: [] }] },
      };
};

export const LAWS: Record<LawName, Law> = {
  'no-oops': noOops,
  'refusal-changes-nothing': refusalChangesNothing,
  'rounded-rate-is-set': roundedRateIsSet,
  'within-range': withinRange,
  'counts-balance': countsBalance,
  'bystander-keeps-rate': bystanderKeepsRate,
  'errors-are-errnos': errorsAreErrnos,
  'more-is-not-less': moreIsNotLess,
  'sweep-spares-ignored': sweepSparesIgnored,
};
