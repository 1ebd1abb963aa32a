import { traceClocks } from '../../../framework/clk/index.ts';
import { isInexact } from '../language/numbers.ts';

/** What the rate requests of one step came to. There can be millions of them, so they are summed up as they pass. */
export class Requests {
  /** The clocks that have been asked and have not answered, outermost first. After an oops, the last one crashed. */
  readonly open: { readonly clock: string; readonly rate: number; wasRefused?: boolean }[] = [];
  readonly offeredZero = new Set<string>();
  /** Those of them that had just been refused by a parent. */
  readonly offeredZeroForError = new Set<string>();
  readonly refused = new Set<string>();
  /** The clocks that were asked for 2^32 Hz or more. */
  readonly past32Bits = new Set<string>();
  /** The answers that were to be applied. */
  readonly planned: { readonly asked: number; readonly rate: number }[] = [];
  /** A rate between 2^53 and `ULONG_MAX` came up, and of those the model promises nothing. */
  inexact = false;
}

/** Sums up the running kernel's requests in whichever object `current` gives. */
export function watchRequests(current: () => Requests): void {
  traceClocks(
    (event) => {
      const requests = current();
      const { clock, rate } = event;
      requests.inexact ||= isInexact(rate);
      if (event.point === 'clk_rate_request_start') {
        requests.open.push({ clock, rate });
        return;
      }
      const { rate: asked = rate, wasRefused = false } = requests.open.pop() ?? {};
      const asker = requests.open.at(-1);
      if (asker) asker.wasRefused = event.error !== 0;
      if (wasRefused && !event.error && rate === 0) requests.offeredZeroForError.add(clock);
      if (asked >= 2 ** 32) requests.past32Bits.add(clock);
      if (event.error) requests.refused.add(clock);
      else if (rate === 0 && asked > 0) requests.offeredZero.add(clock);
      if (event.planning) requests.planned.push({ asked, rate });
    },
    ['clk_rate_request_start', 'clk_rate_request_done'],
  );
}
