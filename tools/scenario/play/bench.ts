import {
  __clk_get_hw,
  __clk_get_name,
  type Clk,
  type ClkHw,
  type ClkNotifierBlock,
  clk_hw_get_clk,
  clk_hw_unregister,
  clk_put,
  POST_RATE_CHANGE,
  PRE_RATE_CHANGE,
} from '../../../framework/clk/index.ts';
import { NOTIFY_BAD, NOTIFY_OK } from '../../../framework/kernel/notifier.ts';
import { dereference } from '../../../framework/kernel/oops.ts';
import type { Register } from '../../../framework/kernel/registers.ts';
import type { Pll } from '../../../suites/helpers/pll.ts';
import type { ClockStep, ScenarioEvent } from '../language/syntax.ts';

/** A step that parses, but has nothing to work on when its turn comes. */
export class ImpossibleStep extends Error {}

export interface BenchClock {
  readonly name: string;
  readonly step: ClockStep;
  readonly hw: ClkHw;
  readonly register: Register | undefined;
  readonly pll: Pll | undefined;
}

interface Notifier extends ClkNotifierBlock {
  veto: boolean;
}

function unregistered(name: string): never {
  throw new ImpossibleStep(`the clock "${name}" did not register`);
}

/** What the names of a running case stand for. */
export class Bench {
  /** In the order of registration. */
  readonly clocks = new Map<string, BenchClock>();
  readonly #handles = new Map<string, Clk>();
  readonly #notifiers = new Map<Clk, Notifier>();
  readonly #onEvent: (event: ScenarioEvent) => void;

  /** `onEvent` hears the calls of the case's notifiers. */
  constructor(onEvent: (event: ScenarioEvent) => void) {
    this.#onEvent = onEvent;
  }

  clock(name: string): BenchClock {
    return this.clocks.get(name) ?? unregistered(name);
  }

  handle(name: string): Clk {
    return this.#handles.get(name) ?? unregistered(name);
  }

  /** The name of the clock behind a handle, if there is such a handle. */
  clockOf(handle: string): string | undefined {
    return __clk_get_name(this.#handles.get(handle) ?? null) ?? undefined;
  }

  addClock(clock: BenchClock): void {
    this.clocks.set(clock.name, clock);
    this.#handles.set(clock.name, dereference(clock.hw.clk, 'hw->clk'));
  }

  unregister(name: string): void {
    clk_hw_unregister(this.clock(name).hw);
    this.clocks.delete(name);
    this.#handles.delete(name);
  }

  addConsumer(name: string, of: string): void {
    this.#handles.set(name, clk_hw_get_clk(dereference(__clk_get_hw(this.handle(of)), 'hw'), name));
  }

  putConsumer(name: string): void {
    clk_put(this.handle(name));
    this.#handles.delete(name);
  }

  /** A handle has one notifier block, so registering it twice is the mistake that it is in C. */
  notifier(name: string): Notifier {
    const handle = this.handle(name);
    const notifier: Notifier = this.#notifiers.get(handle) ?? {
      veto: false,
      notifier_call: (_, action, { old_rate, new_rate }) => {
        const kind = action === PRE_RATE_CHANGE ? 'pre' : action === POST_RATE_CHANGE ? 'post' : 'abort';
        this.#onEvent({ kind, args: [name, old_rate, new_rate] });
        return notifier.veto && kind === 'pre' ? NOTIFY_BAD : NOTIFY_OK;
      },
    };
    this.#notifiers.set(handle, notifier);
    return notifier;
  }
}
