import type { ClockSnapshot, ConsumerId, Party } from '../../../framework/clk/index.ts';
import { errname } from '../../../framework/kernel/errno-names.ts';
import { ULONG_MAX } from '../../../framework/kernel/integers.ts';
import { formatRate } from '../../io/format-rate.ts';

const LONGEST_LIST = 12;

export function indented(lines: readonly string[]): string[] {
  return lines.map((line) => `  ${line}`);
}

/** `a, b and c` */
export function listed(items: readonly string[]): string {
  const extra = items.length - LONGEST_LIST;
  const shown = extra > 1 ? [...items.slice(0, LONGEST_LIST), `${extra} more`] : items;
  return shown.length < 2 ? shown.join('') : `${shown.slice(0, -1).join(', ')} and ${shown.at(-1)}`;
}

export function errnoWords(result: number): string {
  return errname(result) ?? String(result);
}

export function rangeWords(min: number, max: number): string {
  if (max === ULONG_MAX) return min === 0 ? 'none' : `at least ${formatRate(min)}`;
  return min === 0 ? `at most ${formatRate(max)}` : `${formatRate(min)} to ${formatRate(max)}`;
}

export function consumerWords(clock: string, { dev_id, con_id, provider }: ConsumerId): string {
  if (provider) return `${clock}'s own handle`;
  if (dev_id === null && con_id === null) return `a consumer of ${clock}`;
  return `${clock}'s consumer ${[dev_id, con_id === null ? null : `"${con_id}"`].filter(Boolean).join(' ')}`;
}

export function limiterWords({ clock, consumer }: Party): string {
  return consumer ? consumerWords(clock, consumer) : `${clock}'s provider`;
}

export function holderWords({ clock, consumer }: Party): string {
  return consumer ? consumerWords(clock, consumer) : `${clock}, which is prepared and has SET_RATE_GATE`;
}

/** Whose limits on `clock` leave out `rate`. */
export function limitersAgainst(clock: ClockSnapshot, rate: number): string[] {
  const consumers = clock.consumers.filter(({ min_rate, max_rate }) => rate < min_rate || rate > max_rate);
  const provider = rate < clock.provider_min_rate || rate > clock.provider_max_rate ? [null] : [];
  return [...provider, ...consumers].map((consumer) => limiterWords({ clock: clock.name, consumer }));
}
