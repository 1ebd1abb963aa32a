/** The framework's private record of a clock and of a handle on it. Nothing here is public. */
import type { Device } from '../../device/index.ts';
import { checkUlong, isUlong } from '../../kernel/arguments.ts';
import { IS_ERR } from '../../kernel/err-ptr.ts';
import { errname } from '../../kernel/errno-names.ts';
import { ULONG_MAX } from '../../kernel/integers.ts';
import type { NotifierChain } from '../../kernel/notifier.ts';
import { dereference, oops } from '../../kernel/oops.ts';
import { AS_POINTER } from '../../kernel/vsprintf.ts';
import type { DeviceNode } from '../../of/index.ts';
import type { Clk, ClkDuty, ClkHw, ClkInitData, ClkNotifierData, ClkOps } from '../contracts.ts';
import { SiblingList } from './sibling-list.ts';

/** One possible parent: the ways to find it, and the clock once it has been found. */
export interface Input {
  readonly hw: ClkHw | null;
  readonly fwName: string | null;
  readonly name: string | null;
  readonly index: number;
  found: Core | null;
}

const NO_DUTY: Readonly<ClkDuty> = { num: 0, den: 0 };

export class Core {
  readonly name: string;
  readonly flags: number;
  ops: ClkOps;
  /** The ops with the faults that a test has injected. */
  faultLayer: ClkOps | null = null;
  unregistered = false;
  /** The handles that have not been freed, the provider's own among them. At 0 the clock is freed too. */
  handleCount = 0;
  /** The device to keep awake around driver calls, if it uses runtime PM. */
  pmDevice: Device | null = null;

  parent: Core | null = null;
  /** Its chain of parents ends at a clock that still lacks one. */
  orphan = false;
  readonly children = new SiblingList();
  list: SiblingList | null = null;
  newerSibling: Core | null = null;
  olderSibling: Core | null = null;
  /** Larger for a clock that joined its list later. */
  joinedAt = 0;
  /** The inputs of other clocks that have found this one. */
  foundBy: Input[] | null = null;

  rate = 0;
  requestedRate = 0;
  minRate = 0;
  maxRate = ULONG_MAX;
  accuracy = 0;
  phase = 0;
  duty: Readonly<ClkDuty> = NO_DUTY;

  // The plan for a change of rate. As in the kernel it is never cleared, and a later change can act on what is left.
  plannedRate = 0;
  plannedParent: Core | null = null;
  plannedInput = 0;
  plannedChild: Core | null = null;

  prepareCount = 0;
  enableCount = 0;
  protectCount = 0;
  /** A driver has called `clk_disable_critical`. */
  criticalHoldLifted = false;

  /** Oldest first. */
  readonly consumers = new Set<Consumer>();
  /** Oldest first. */
  listeners: Map<Consumer, NotifierChain<ClkNotifierData>> | null = null;
  notifierCount = 0;

  constructor(
    readonly hw: ClkHw,
    init: ClkInitData,
    readonly inputs: readonly Input[],
    readonly dev: Device | null,
    readonly node: DeviceNode | null,
  ) {
    this.name = init.name;
    this.ops = init.ops;
    this.flags = init.flags ?? 0;
  }

  has(flags: number): boolean {
    return (this.flags & flags) !== 0;
  }

  /** The cached rate as callers see it: 0 while the clock waits for its parent. */
  get visibleRate(): number {
    return this.orphan && !this.parent && this.inputs.length > 0 ? 0 : this.rate;
  }

  /** Catches a fraction or a NaN from a driver where it enters, before it spreads through the tree. */
  checked(value: number, what: string): number {
    return isUlong(value) ? value : checkUlong(value, `${what} of clock "${this.name}"`);
  }
}

export class Consumer implements Clk {
  readonly isClk = true;
  readonly #core: Core;
  minRate = 0;
  maxRate = ULONG_MAX;
  exclusiveCount = 0;
  // The kernel keeps no such counts for a handle. They answer "who holds this clock on?".
  prepareCount = 0;
  enableCount = 0;
  freedBy: 'clk_put' | 'clk_unregister' | null = null;

  constructor(
    core: Core,
    readonly devId: string | null,
    readonly conId: string | null,
  ) {
    this.#core = core;
    core.consumers.add(this);
    core.handleCount++;
  }

  /** A getter, so that printing or comparing a handle does not walk the whole tree. */
  get core(): Core {
    return this.#core;
  }

  toString(): string {
    const id = this.conId === null ? '' : ` "${this.conId}"`;
    const device = this.devId === null ? '' : ` (device ${this.devId})`;
    return `consumer${id} of clock "${this.#core.name}"${device}`;
  }

  [AS_POINTER](letters: string): string | undefined {
    return letters.startsWith('C') ? this.#core.name : undefined;
  }

  [Symbol.for('nodejs.util.inspect.custom')](): string {
    return `[${this}]`;
  }
}

/** Looks inside a handle. What would be a bad pointer in C is an oops. */
export function consumerOf(clk: Clk | null | undefined): Consumer {
  if (clk instanceof Consumer) return clk.freedBy ? oops(`use after ${clk.freedBy}: ${clk}`) : clk;
  if (IS_ERR(clk)) oops(`error pointer ${errname(clk.errno) ?? clk.errno} used as a clk`);
  dereference(clk, 'clk');
  throw new TypeError('clk must be a handle from clk_get, clk_hw_get_clk or the like');
}
