import { didYouMean } from '../../../framework/input/did-you-mean.ts';
import { type ClockTypeName, hasRegister } from './clock-types.ts';
import { PROVIDED } from './devicetree-keys.ts';
import type { Form } from './forms.ts';
import { Misread, quote } from './line.ts';
import type { Parameter } from './parameters.ts';
import { makesHandle, STEPS, type Verb } from './steps.ts';
import type { Argument, CallStep, ClockKeys, Value } from './syntax.ts';
import { WiringScope } from './wiring-scope.ts';

/**
 * The names that a case has in use at the line being read. Whether a `clock` registers shows only when the case runs,
 * so a name may stand for several types, and only what is wrong for all of them is refused.
 */
export class Scope {
  readonly #clocks = new Map<string, readonly ClockTypeName[]>();
  readonly #consumers = new Set<string>();
  readonly #gone = new Map<string, string>();
  /** The consumers from lookups. A lookup can fail, so another may try for the same name. */
  readonly #lookedUp = new Set<string>();
  /** Named by `hw()` before they register. */
  readonly #awaited = new Set<string>();
  readonly #wiring = new WiringScope();

  addClock(name: string, type: ClockTypeName, { parent_data = [] }: ClockKeys): void {
    for (const { hw } of parent_data) if (hw !== undefined && !this.#clocks.has(hw)) this.#awaited.add(hw);
    this.#awaited.delete(name);
    const types = this.#typesOf(name);
    if (!types.includes(type)) this.#clocks.set(name, [...types, type]);
  }

  /** Notes the handle that a step makes or ends. */
  follow({ verb, args, line }: CallStep): void {
    const name = String(args[0]);
    this.#wiring.follow(STEPS[verb].parameters[0], name);
    if (makesHandle(verb)) this.#consumers.add(name);
    if (STEPS[verb].returns === 'clock') this.#lookedUp.add(name);
    if (verb !== 'clk_put' && verb !== 'clk_unregister') return;
    this.#consumers.delete(name);
    this.#lookedUp.delete(name);
    this.#clocks.delete(name);
    this.#gone.set(name, `${verb} ended it on line ${line}`);
  }

  checkNewClock(name: string): void {
    if (this.#consumers.has(name)) throw new Misread(`${quote(name)} already names a consumer`);
  }

  /** The kernel's own types allocate their structures as they register, too late for a child to have pointed at one. */
  checkType(name: string, type: ClockTypeName): ClockTypeName {
    if (type === 'pll' || !this.#awaited.has(name)) return type;
    throw new Misread(`hw(${name}) comes before this line, which only a pll allows`);
  }

  /** `node` is the one that the line describes, if it does. */
  checkKey(key: string, form: Form<unknown>, value: unknown, node: string | undefined): void {
    this.#wiring.checkKey(key, form, value, node);
    if (form !== PROVIDED) return;
    for (const entry of value as readonly Value[])
      if (typeof entry === 'string' && entry !== 'none') this.checkClock(entry);
  }

  checkClock(name: string): void {
    if (this.#consumers.has(name)) throw new Misread(`${quote(name)} is a consumer, and this needs a clock`);
    if (!this.#clocks.has(name)) throw this.#missing('clock', name, this.#clocks.keys());
  }

  hasRegister(clock: string): boolean {
    return this.#typesOf(clock).some(hasRegister);
  }

  /** `subject` is the step's first argument. */
  checkArgument(verb: Verb, parameter: Parameter, value: Argument, subject: string): void {
    if (parameter === 'VALUE') this.#checkPoke(subject, Number(value));
    if (typeof value !== 'string') return;
    this.#wiring.checkArgument(parameter, value);
    const isRetry = STEPS[verb].returns === 'clock' && this.#lookedUp.has(value);
    const inUse = this.#clocks.has(value) || this.#consumers.has(value);
    if (parameter === 'CLOCK') this.checkClock(value);
    if (parameter === 'NEW_HANDLE' && inUse && !isRetry) throw new Misread(`the name ${quote(value)} is in use`);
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
