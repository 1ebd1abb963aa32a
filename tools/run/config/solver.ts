import { InputError } from '../../../framework/input/input-error.ts';
import type { Comparison, Expression, Operand } from './expression.ts';
import { MAX_DEPENDENCY_DEPTH } from './limits.ts';
import { type Demand, isSwitch, type Kconfig, type Option } from './option.ts';
import type { Settings } from './settings.ts';
import { unquote } from './tokens.ts';

/** Kconfig's three truth values, in rising order. A level is an index into them. */
const LEVELS = ['n', 'm', 'y'];
const YES = 2;

export function levelOf(value: string): number {
  return Math.max(LEVELS.indexOf(value), 0);
}

const COMPARE: Readonly<Record<Comparison, (order: number) => boolean>> = {
  '=': (order) => order === 0,
  '!=': (order) => order !== 0,
  '<': (order) => order < 0,
  '<=': (order) => order <= 0,
  '>': (order) => order > 0,
  '>=': (order) => order >= 0,
};

/** The number that `text` spells, read as hexadecimal for a `hex` option even with no `0x`. */
function numberIn(text: string, option: Option | undefined): bigint | undefined {
  if (option?.type === 'hex' && /^[\da-f]{1,32}$/i.test(text)) return BigInt(`0x${text}`);
  return /^(-?\d{1,40}|0x[\da-f]{1,32})$/i.test(text) ? BigInt(text) : undefined;
}

/** The value that a setting asks for, with a string's quotes taken off. */
export function wantedValue(written: string): string {
  return written.startsWith('"') ? unquote(written) : written;
}

/** Gives each option the value that `make olddefconfig` would, on a kernel that can load modules. */
export class Solver {
  readonly kconfig: Kconfig;
  readonly #settings: Settings;
  readonly #values = new Map<Option, string>();
  readonly #levels = new Map<Expression, number>();
  readonly #pending = new Set<Option>();
  #depth = 0;

  constructor(kconfig: Kconfig, settings: Settings) {
    this.kconfig = kconfig;
    this.#settings = settings;
  }

  value(option: Option): string {
    let value = this.#values.get(option);
    if (value !== undefined) return value;
    if (this.#pending.has(option)) {
      const names = [...this.#pending, option].map(({ name }) => name);
      const circle = names.slice(names.indexOf(option.name)).join(' -> ');
      throw new InputError(`the value of ${option.name} depends on itself: ${circle}`, option.place);
    }
    this.#pending.add(option);
    value = isSwitch(option) ? this.#switchValue(option) : this.#textValue(option);
    this.#pending.delete(option);
    this.#values.set(option, value);
    return value;
  }

  level(expression: Expression): number {
    let level = this.#levels.get(expression);
    if (level !== undefined) return level;
    if (++this.#depth > MAX_DEPENDENCY_DEPTH) {
      const [first] = this.#pending;
      throw new InputError(`dependencies run deeper than the limit of ${MAX_DEPENDENCY_DEPTH}`, first?.place);
    }
    level = this.#evaluate(expression);
    this.#depth--;
    this.#levels.set(expression, level);
    return level;
  }

  /** How high the option's `depends on` lets it go. */
  allowed(option: Option): number {
    return highest(option.dependencies.map((dependency) => this.level(dependency)));
  }

  /** How high a user may set it: 0 while it shows no prompt. */
  visibility(option: Option): number {
    return highest(option.prompts.map(({ when }) => this.level(when)));
  }

  /** How high a `select` or an `imply` asks for. */
  strength({ by, when }: Demand): number {
    return Math.min(levelOf(this.#text({ kind: 'word', text: by })), this.level(when));
  }

  /** The limits now in force on a number. */
  range(option: Option): readonly [low: string, high: string] | undefined {
    const range = option.ranges.find(({ when }) => this.level(when) > 0);
    return range && [this.#text(range.low), this.#text(range.high)];
  }

  #demanded(demands: readonly Demand[] = []): number {
    return highest(demands.map((demand) => this.strength(demand)));
  }

  #switchValue(option: Option): string {
    const allowed = this.allowed(option);
    const visibility = this.visibility(option);
    const setting = this.#settings.get(option.name);
    let level: number;
    if (setting && visibility > 0) {
      level = Math.min(levelOf(setting.value), visibility);
    } else {
      const fallback = option.defaults.find(({ when }) => this.level(when) > 0);
      level = fallback ? Math.min(this.level(fallback.value), this.level(fallback.when)) : 0;
      level = Math.max(level, Math.min(this.#demanded(this.kconfig.implies.get(option.name)), allowed));
    }
    level = Math.max(level, this.#demanded(this.kconfig.selects.get(option.name)));
    return LEVELS[option.type === 'bool' && level > 0 ? YES : level] ?? 'n';
  }

  #textValue(option: Option): string {
    const isVisible = this.visibility(option) > 0;
    const setting = isVisible ? this.#settings.get(option.name) : undefined;
    const fallback = option.defaults.find(({ when }) => this.level(when) > 0)?.value;
    const blank = isVisible ? zeroOf(option) : '';
    const unset = fallback && 'text' in fallback ? this.#text(fallback) : blank;
    const value = setting && setting.value !== 'n' ? wantedValue(setting.value) : unset;
    const [low, high] = this.range(option) ?? [];
    if (low === undefined || high === undefined) return value;
    const [number = 0n, least = 0n, most = 0n] = [value, low, high].map((text) => numberIn(text, option));
    if (number < least) return low;
    return number > most ? high : value;
  }

  #evaluate(expression: Expression): number {
    switch (expression.kind) {
      case 'not':
        return YES - this.level(expression.term);
      case '&&':
        return expression.terms.reduce((level, term) => Math.min(level, this.level(term)), YES);
      case '||':
        return highest(expression.terms.map((term) => this.level(term)));
      case 'compare':
        return COMPARE[expression.operator](this.#order(expression.left, expression.right)) ? YES : 0;
      default: {
        const option = this.#optionFor(expression);
        return option && !isSwitch(option) ? 0 : levelOf(this.#text(expression));
      }
    }
  }

  /** Numbers and truth values compare by size, and anything else as text. */
  #order(left: Operand, right: Operand): number {
    const [first, second] = [left, right].map((operand) => {
      const text = this.#text(operand);
      return LEVELS.includes(text) ? BigInt(levelOf(text)) : numberIn(text, this.#optionFor(operand));
    });
    const [a, b] =
      first === undefined || second === undefined ? [this.#text(left), this.#text(right)] : [first, second];
    return Number(a > b) - Number(a < b);
  }

  #optionFor({ kind, text }: Operand): Option | undefined {
    return kind === 'word' ? this.kconfig.options.get(text) : undefined;
  }

  #text(operand: Operand): string {
    const option = this.#optionFor(operand);
    return option ? this.value(option) || zeroOf(option) : operand.text;
  }
}

/** What an option with no value counts as. */
function zeroOf({ type }: Option): string {
  if (type === 'hex') return '0x0';
  return type === 'int' ? '0' : '';
}

function highest(levels: readonly number[]): number {
  return levels.reduce((most, level) => Math.max(most, level), 0);
}
