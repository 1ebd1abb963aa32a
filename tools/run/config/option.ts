import type { Place } from '../../../framework/input/input-error.ts';
import type { Expression, Operand } from './expression.ts';

export type OptionType = 'bool' | 'tristate' | 'int' | 'hex' | 'string';

/** A property of a `config` entry. `when` is its own `if` together with all that the entry depends on. */
export interface Conditional {
  readonly when: Expression;
  /** Its own `if` alone. */
  readonly own?: Expression;
}

/** A `select` or an `imply`, kept with the option that it raises. */
export interface Demand extends Conditional {
  readonly by: string;
  readonly place: Place;
}

/** A Kconfig symbol, gathered from every `config` entry of its name. */
export interface Option {
  readonly name: string;
  readonly place: Place;
  type: OptionType | undefined;
  /** One for each entry. Any one of them is enough. */
  readonly dependencies: Expression[];
  readonly prompts: Conditional[];
  readonly defaults: (Conditional & { readonly value: Expression })[];
  readonly ranges: (Conditional & { readonly low: Operand; readonly high: Operand })[];
}

export interface Kconfig {
  readonly options: Map<string, Option>;
  /** By the name of the option raised, which may be declared later or never. */
  readonly selects: Map<string, Demand[]>;
  readonly implies: Map<string, Demand[]>;
  /** The full path of every file read. */
  readonly files: Set<string>;
}

export function emptyKconfig(): Kconfig {
  return { options: new Map(), selects: new Map(), implies: new Map(), files: new Set() };
}

export function isSwitch({ type }: Option): boolean {
  return type === 'bool' || type === 'tristate';
}

/** Whether an option with this value is built, into the kernel or as a module. */
export function isEnabled(value: string | undefined): boolean {
  return value === 'y' || value === 'm';
}
