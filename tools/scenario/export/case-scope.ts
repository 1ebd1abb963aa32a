import type { ClockStep } from '../language/syntax.ts';
import { Identifiers } from './c-text.ts';
import { isSupportName } from './support.ts';

const LONGEST_VARIABLE_NAME = 24;

/** A clock's own handle, or a consumer's. */
export interface Handle {
  readonly name: string;
  /** C for its `struct clk *`. */
  readonly clk: string;
  /** C for the `struct clk_hw *` of its clock. */
  readonly hw: string;
  /** Only a clock's own handle has it. */
  readonly clock?: ClockStep;
  /** It comes from a lookup, and the C has not yet made sure that it is a handle. */
  mayBeMissing?: boolean;
  /** The variable that holds its notifier, once it has needed one. */
  listener?: string;
  /** It holds the rate this many times at most. */
  holds: number;
}

/** The other structures that a case names, each with the ending of its variables. */
const SUFFIXES = { device_node: '_np', device: '_dev', clk_lookup: '_lookup' };
type Thing = keyof typeof SUFFIXES;

/** A step names a clock that the scenario says did not register. */
export class NoSuchClock extends Error {}

/** The variables of one C function, and what each name of the case stands for at the step being written. */
export class CaseScope {
  readonly #identifiers = new Identifiers(LONGEST_VARIABLE_NAME, isSupportName);
  readonly #variables = new Map<string, string[]>();
  readonly #handles = new Map<string, Handle>();
  readonly #things = new Map<`${Thing} ${string}`, string>();
  #refused: string | undefined;

  /** Pointer variables by the structure that they point to. */
  get variables(): ReadonlyMap<string, readonly string[]> {
    return this.#variables;
  }

  /** The variable for clocks that must fail to register. */
  get refused(): string {
    this.#refused ??= this.declare('clk_hw', 'refused', '_hw');
    return this.#refused;
  }

  identifier(name: string, suffix: string): string {
    return this.#identifiers.claim('', name, suffix);
  }

  declare(struct: string, name: string, suffix: string): string {
    const variable = this.identifier(name, suffix);
    const siblings = this.#variables.get(struct) ?? [];
    this.#variables.set(struct, siblings);
    siblings.push(variable);
    return variable;
  }

  addClock(clock: ClockStep): Handle {
    const hw = this.declare('clk_hw', clock.name, '_hw');
    return this.#add({ name: clock.name, clk: `${hw}->clk`, hw, clock, holds: 0 });
  }

  addConsumer(name: string, { hw }: Handle): Handle {
    return this.#add({ name, clk: this.declare('clk', name, '_clk'), hw, holds: 0 });
  }

  addFound(name: string): Handle {
    const clk = this.declare('clk', name, '_clk');
    return this.#add({ name, clk, hw: `__clk_get_hw(${clk})`, holds: 0, mayBeMissing: true });
  }

  /** Declares the variable of a new node, device or lookup. */
  add(thing: Thing, name: string): string {
    const variable = this.declare(thing, name, SUFFIXES[thing]);
    this.#things.set(`${thing} ${name}`, variable);
    return variable;
  }

  has(thing: Thing, name: string): boolean {
    return this.#things.has(`${thing} ${name}`);
  }

  variableOf(thing: Thing, name: string): string {
    const variable = this.#things.get(`${thing} ${name}`);
    if (!variable) throw new Error(`the parser let through the unknown ${thing} ${name}`);
    return variable;
  }

  remove({ name }: Handle): void {
    this.#handles.delete(name);
  }

  find(name: string): Handle {
    const handle = this.#handles.get(name);
    if (!handle) throw new NoSuchClock(`the clock ${name} did not register`);
    return handle;
  }

  #add(handle: Handle): Handle {
    this.#handles.set(handle.name, handle);
    return handle;
  }
}
