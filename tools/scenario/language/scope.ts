import { didYouMean } from '../../../framework/input/did-you-mean.ts';
import { type ClockTypeName, hasRegister } from './clock-types.ts';
import { Misread, quote } from './line.ts';
import type { Parameter } from './parameters.ts';
import type { Argument, CallStep } from './syntax.ts';

/**
 * The names that a case has in use at the line being read. Whether a `clock` registers shows only when the case runs,
 * so a name may stand for several types, and only what is wrong for all of them is refused.
 */
export class Scope {
  readonly #clocks = new Map<string, readonly ClockTypeName[]>();
  readonly #consumers = new Set<string>();
  readonly #gone = new Map<string, string>();

  addClock(name: string, type: ClockTypeName): void {
    const types = this.#typesOf(name);
    if (!types.includes(type)) this.#clocks.set(name, [...types, type]);
  }

  /** Notes the handle that a step makes or ends. */
  follow({ verb, args, line }: CallStep): void {
    const name = String(args[0]);
    if (verb === 'clk_get') this.#consumers.add(name);
    if (verb !== 'clk_put' && verb !== 'clk_unregister') return;
    this.#consumers.delete(name);
    this.#clocks.delete(name);
    this.#gone.set(name, `${verb} ended it on line ${line}`);
  }

  checkNewClock(name: string): void {
    if (this.#consumers.has(name)) throw new Misread(`${quote(name)} already names a consumer`);
  }

  checkClock(name: string): void {
    if (this.#consumers.has(name)) throw new Misread(`${quote(name)} is a consumer, and this needs a clock`);
    if (!this.#clocks.has(name)) throw this.#missing('clock', name, this.#clocks.keys());
  }

  hasRegister(clock: string): boolean {
    return this.#typesOf(clock).some(hasRegister);
  }

  /** `subject` is the step's first argument. */
  checkArgument(parameter: Parameter, value: Argument, subject: string): void {
    if (parameter === 'VALUE') this.#checkPoke(subject, Number(value));
    if (typeof value !== 'string') return;
    const inUse = this.#clocks.has(value) || this.#consumers.has(value);
    if (parameter === 'CLOCK') this.checkClock(value);
    if (parameter === 'NEW_HANDLE' && inUse) throw new Misread(`the name ${quote(value)} is in use`);
    if (parameter === 'CONSUMER' && this.#clocks.has(value)) {
      throw new Misread(`${quote(value)} is a clock's own handle, and this needs one from clk_get`);
    }
    if ((parameter === 'HANDLE' || parameter === 'CONSUMER') && !inUse) {
      throw this.#missing('handle', value, [...this.#clocks.keys(), ...this.#consumers]);
    }
  }

  #checkPoke(clock: string, value: number): void {
    if (this.#typesOf(clock).includes('pll')) return;
    if (!this.hasRegister(clock)) throw new Misread(`${quote(clock)} has no register`);
    if (value >= 2 ** 32) throw new Misread('a register holds 32 bits');
  }

  #typesOf(clock: string): readonly ClockTypeName[] {
    return this.#clocks.get(clock) ?? [];
  }

  #missing(what: string, name: string, known: Iterable<string>): Misread {
    const gone = this.#gone.get(name);
    return new Misread(
      gone ? `${quote(name)} is gone: ${gone}` : `unknown ${what} ${quote(name)}${didYouMean(name, known)}`,
    );
  }
}
