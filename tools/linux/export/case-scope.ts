import type { ClockStep } from '../../scenario/language/syntax.ts';
import { Identifiers } from './c-text.ts';
import { isSupportName } from './support.ts';

const LONGEST_VARIABLE_NAME = 24;

/** A clock's own handle, or one from `clk_get`. */
export interface Handle {
  readonly name: string;
  /** C for its `struct clk *`. */
  readonly clk: string;
  /** C for the `struct clk_hw *` of its clock. */
  readonly hw: string;
  readonly clock: ClockStep;
  /** The variable that holds its notifier, once it has needed one. */
  listener?: string;
  /** It holds the rate this many times at most. */
  holds: number;
}

/** A step names a clock that the scenario says did not register. */
export class NoSuchClock extends Error {}

/** The variables of one C function, and what each name of the case stands for at the step being written. */
export class CaseScope {
  readonly #identifiers = new Identifiers(LONGEST_VARIABLE_NAME, isSupportName);
  readonly #variables = new Map<string, string[]>();
  readonly #handles = new Map<string, Handle>();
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

  addConsumer(name: string, { hw, clock }: Handle): Handle {
    return this.#add({ name, clk: this.declare('clk', name, '_clk'), hw, clock, holds: 0 });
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
