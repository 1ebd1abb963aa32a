import {
  __clk_get_hw,
  __clk_get_name,
  type Clk,
  type ClkHw,
  type ClkNotifierBlock,
  clk_hw_get_clk,
  clk_hw_unregister,
  clk_put,
  clockState,
} from '../../../framework/clk/index.ts';
import { type ErrPtr, IS_ERR } from '../../../framework/kernel/err-ptr.ts';
import { NOTIFY_BAD, NOTIFY_OK } from '../../../framework/kernel/notifier.ts';
import { dereference } from '../../../framework/kernel/oops.ts';
import type { Register } from '../../../framework/kernel/registers.ts';
import { type DeviceNode, of_find_node_by_path } from '../../../framework/of/index.ts';
import { notifierEventKind } from '../../../suites/helpers/clock-events.ts';
import type { Pll } from '../../../suites/helpers/pll.ts';
import type { Facts } from '../language/fields.ts';
import type { ClockStep, ExpectCheck, ScenarioEvent, Value } from '../language/syntax.ts';
import type { PlayedBoard } from './board.ts';
import { ImpossibleStep } from './impossible-step.ts';
import { Wiring } from './wiring.ts';

export interface NamedClock {
  readonly name: string;
  readonly hw: ClkHw;
  readonly register?: Register;
  readonly pll?: Pll;
}

/** One that a `clock` step has registered. */
export interface BenchClock extends NamedClock {
  readonly step: ClockStep;
  /** The parents that it names by `hw`. */
  readonly parentHws: readonly ClkHw[];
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
  /** The first thing, other than a child or a consumer, that was left pointing at an unregistered clock. */
  dangling: string | undefined;
  readonly wiring = new Wiring();
  /** With one, every clock is its own. */
  readonly board: PlayedBoard | undefined;
  /** Null for a name whose lookup gave no clock. */
  readonly #handles = new Map<string, Clk | null>();
  /** The clocks that have named each structure as a parent. */
  readonly #namedByHw = new Map<ClkHw, BenchClock[]>();
  readonly #awaited = new Map<string, ClkHw>();
  readonly #notifiers = new Map<Clk, Notifier>();
  readonly #onEvent: (event: ScenarioEvent) => void;

  /** `onEvent` hears the calls of the case's notifiers. */
  constructor(onEvent: (event: ScenarioEvent) => void, board?: PlayedBoard) {
    this.#onEvent = onEvent;
    this.board = board;
  }

  wordFor(name: string): string {
    return this.board?.wordFor(name) ?? name;
  }

  hasClock(name: string): boolean {
    return this.board?.has(name) ?? this.clocks.has(name);
  }

  clock(name: string): NamedClock {
    if (this.board) return { name, hw: dereference(__clk_get_hw(this.board.handleOf(name)), 'hw') };
    return this.clocks.get(name) ?? unregistered(name);
  }

  /** A clock's own, even where a consumer has its name. */
  ownHandle(name: string): Clk {
    return this.board?.handleOf(name) ?? this.handle(name);
  }

  handle(name: string): Clk {
    const handle = this.#handles.get(name);
    if (handle === null) throw new ImpossibleStep(`the lookup for "${name}" gave no clock`);
    return handle ?? this.board?.handleOf(name) ?? unregistered(name);
  }

  /** A board's nodes go by their paths. */
  node(name: string): DeviceNode {
    if (!this.board) return this.wiring.node(name);
    const node = of_find_node_by_path(name);
    if (!node) throw new ImpossibleStep(`${this.board.name} has no node ${name}`);
    return node;
  }

  /** The clock behind a handle, if there is such a handle. */
  clockOf(handle: string): string | undefined {
    const name = __clk_get_name(this.#handles.get(handle) ?? null);
    if (name !== null) return this.wordFor(name);
    return this.board?.has(handle) ? handle : undefined;
  }

  /** What a check asks about, as it is now. */
  factsFor(check: ExpectCheck): Facts | undefined {
    try {
      if (this.board) return this.board.factsFor(check);
      const { hw, register } = this.clock(check.clock);
      return { state: clockState(hw), register };
    } catch (error) {
      if (error instanceof ImpossibleStep) error.line = check.line;
      throw error;
    }
  }

  /** The structure that the next `pll` of this name will register with. */
  awaitedHw(name: string): ClkHw {
    const hw = this.#awaited.get(name) ?? {};
    this.#awaited.set(name, hw);
    return hw;
  }

  addClock(clock: BenchClock): void {
    for (const hw of clock.parentHws) this.#namedByHw.set(hw, [...(this.#namedByHw.get(hw) ?? []), clock]);
    if (clock.pll) this.#awaited.delete(clock.name);
    this.clocks.set(clock.name, clock);
    this.#handles.set(clock.name, dereference(clock.hw.clk, 'hw->clk'));
  }

  unregister(name: string): void {
    const { hw } = this.clock(name);
    clk_hw_unregister(hw);
    this.clocks.delete(name);
    this.#handles.delete(name);
    this.dangling ??= this.#namedByHw.get(hw)?.some((child) => this.clocks.get(child.name) === child)
      ? "a clock's parent data"
      : this.wiring.offering(hw);
  }

  addConsumer(name: string, of: string): void {
    this.#handles.set(name, clk_hw_get_clk(dereference(__clk_get_hw(this.handle(of)), 'hw'), name));
  }

  /** Names the handle that `get` gives, if it gives one. Returns the clock's name, `none` or the errno. */
  addFound(name: string, get: () => Clk | ErrPtr | null): Value {
    if (this.#handles.get(name)) throw new ImpossibleStep(`the name "${name}" is in use`);
    const found = get();
    this.#handles.set(name, IS_ERR(found) ? null : found);
    return IS_ERR(found) ? found.errno : (__clk_get_name(found) ?? 'none');
  }

  putConsumer(name: string): void {
    if (this.board && !this.#handles.has(name))
      throw new ImpossibleStep(`"${name}" is no handle that clk_get has made`);
    clk_put(this.handle(name));
    this.#handles.delete(name);
  }

  /** A handle has one notifier block, so registering it twice is the mistake that it is in C. */
  notifier(name: string): Notifier {
    const handle = this.handle(name);
    const notifier: Notifier = this.#notifiers.get(handle) ?? {
      veto: false,
      notifier_call: (_, action, { old_rate, new_rate }) => {
        const kind = notifierEventKind(action);
        this.#onEvent({ kind, args: [name, old_rate, new_rate] });
        return notifier.veto && kind === 'pre' ? NOTIFY_BAD : NOTIFY_OK;
      },
    };
    this.#notifiers.set(handle, notifier);
    return notifier;
  }
}
