import { traceClocks } from '../../../framework/clk/index.ts';
import { currentKernel, Kernel, switchKernel } from '../../../framework/kernel/state.ts';
import { isInexact } from '../language/numbers.ts';
import type { Step } from '../language/syntax.ts';
import { ImpossibleStep } from '../play/impossible-step.ts';
import { Player } from '../play/player.ts';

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
function watchRequests(current: () => Requests): void {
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

/** Plays each step on a model of its own, for as long as that can follow. */
function shadowOnModel(lawful: readonly Step[], current: () => Requests): (step: Step) => void {
  const model = new Kernel({ commandLine: currentKernel().commandLine });
  function onModel<T>(work: () => T): T {
    const real = switchKernel(model);
    try {
      return work();
    } finally {
      switchKernel(real);
    }
  }
  const player = onModel(() => new Player());
  let hasCrashed = false;
  function play(step: Step): void {
    try {
      if (!hasCrashed) hasCrashed = onModel(() => player.play(step)).oops !== undefined;
    } catch (error) {
      if (!(error instanceof ImpossibleStep)) throw error;
    }
  }
  for (const step of lawful) play(step);
  onModel(() => watchRequests(current));
  return play;
}

/**
 * The returned function is called before each step after `lawful`, and gives what will hold that step's requests.
 * Linux does not tell how a request ended, so the model's stand in: they only help to name a breach. A board has none.
 */
export function requestsOfSteps(lawful: readonly Step[], onBoard: boolean): (step: Step) => Requests {
  let requests = new Requests();
  const { real } = currentKernel();
  if (!real) watchRequests(() => requests);
  const shadow = real && !onBoard ? shadowOnModel(lawful, () => requests) : undefined;
  return (step) => {
    requests = new Requests();
    shadow?.(step);
    return requests;
  };
}
