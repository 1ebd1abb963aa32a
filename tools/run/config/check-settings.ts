import { didYouMean } from '../../../framework/input/did-you-mean.ts';
import { formatPlace, InputError } from '../../../framework/input/input-error.ts';
import { conjuncts, type Expression, formatExpression, wordsIn } from './expression.ts';
import { excerpt } from './line-reader.ts';
import { isEnabled, isSwitch, type Kconfig, type Option, type OptionType } from './option.ts';
import { formatSetting, type Setting, type Settings } from './settings.ts';
import { levelOf, type Solver, wantedValue } from './solver.ts';

const MAX_REPORTED = 10;
const MAX_REASON_DEPTH = 4;
/** Shorter names are often one letter apart by chance. */
const SHORTEST_SLIP = 8;
const FOR_LINUX =
  "The model has only KUnit and the clock framework. To build a kernel with Linux's own options, add --kernel TREE.";

const FORMS: Readonly<Record<OptionType, { readonly pattern: RegExp; readonly words: string }>> = {
  bool: { pattern: /^[yn]$/, words: 'y or n' },
  tristate: { pattern: /^[ymn]$/, words: 'y, m or n' },
  int: { pattern: /^(n|-?\d+)$/, words: 'a whole number' },
  hex: { pattern: /^(n|(0[xX])?[\da-fA-F]+)$/, words: 'a hexadecimal number' },
  string: { pattern: /^(n$|")/, words: 'text in double quotes' },
};

export function unknownOption(name: string, { options }: Kconfig): string {
  const hint = didYouMean(name, options.keys()).replace('"', '"CONFIG_');
  return `there is no option CONFIG_${excerpt(name)}${hint}`;
}

/** Whether one wrong, missing, extra or swapped letter is all that parts two names. */
function isSlipFor(typed: string, name: string): boolean {
  let start = 0;
  while (start < name.length && typed[start] === name[start]) start++;
  const [a, b] = [typed.slice(start), name.slice(start)];
  return a.slice(1) === b.slice(1) || a.slice(1) === b || a === b.slice(1) || a === `${b[1]}${b[0]}${b.slice(2)}`;
}

/** A kernel's config turns off much that does not exist here, which is harmless unless it is a typing slip. */
function isHarmless({ name, value }: Setting, { options }: Kconfig): boolean {
  if (value !== 'n') return false;
  return name.length < SHORTEST_SLIP || ![...options.keys()].some((known) => isSlipFor(name.toUpperCase(), known));
}

/** Most names that are unknown here are real options of the kernel, so only a slip of one letter gets a suggestion. */
function unknownSetting({ name }: Setting, { options }: Kconfig): string {
  const typed = name.toUpperCase();
  const isTelling = (known: string): boolean => known === typed || known === 'KUNIT' || known.length >= SHORTEST_SLIP;
  const meant = [...options.keys()].find((known) => isTelling(known) && isSlipFor(typed, known));
  const unknown = `there is no option CONFIG_${excerpt(name)}`;
  return meant ? `${unknown}; did you mean "CONFIG_${meant}"?` : `${unknown} in the model`;
}

/** Says why options have the values that they have. */
class Reasons {
  readonly #solver: Solver;

  constructor(solver: Solver) {
    this.#solver = solver;
  }

  /** Why `option` did not take `wanted`. */
  refusal(option: Option, wanted: string): string {
    const solver = this.#solver;
    const level = isSwitch(option) && option.type !== 'bool' ? levelOf(wanted) : Number(wanted !== 'n');
    const selector = solver.kconfig.selects.get(option.name)?.find((demand) => solver.strength(demand) > level);
    if (selector && levelOf(solver.value(option)) > levelOf(wanted)) {
      return `${selector.by} selects it (${formatPlace(selector.place)})`;
    }
    if (solver.allowed(option) < level) return `it depends on ${this.unmet(option.dependencies, level)}`;
    const stays = `so it stays at ${solver.value(option) || 'no value'}`;
    if (option.prompts.length === 0) return `it has no prompt and only other options can change it, ${stays}`;
    const shown = Math.max(level, 1);
    if (solver.visibility(option) < shown) {
      const conditions = option.prompts.map(({ when }) => when);
      return `it can be set only if ${this.unmet(conditions, shown)}, ${stays}`;
    }
    const range = solver.range(option);
    return range ? `its range is ${range.join(' to ')}` : `it takes a value, ${stays}`;
  }

  /** The parts of the `alternatives` that fall short of `level`. */
  unmet(alternatives: readonly Expression[], level: number, depth = 0): string {
    const failing = (alternative: Expression): string =>
      conjuncts(alternative)
        .filter((term) => this.#solver.level(term) < level)
        .slice(0, MAX_REASON_DEPTH)
        .map((term) => `${formatExpression(term)} (${this.#state(term, depth)})`)
        .join(' and ');
    return alternatives.slice(0, MAX_REASON_DEPTH).map(failing).join(', or ');
  }

  #state(term: Expression, depth: number): string {
    const { options } = this.#solver.kconfig;
    const names = [...new Set(wordsIn(term))].filter((word) => !/^([ymn]$|-?\d)/.test(word));
    const states = names.slice(0, MAX_REPORTED).map((name) => {
      const option = options.get(name);
      if (!option) return unknownOption(name, this.#solver.kconfig);
      const state = `${name}=${this.#solver.value(option)}`;
      if (term.kind !== 'word' || this.#solver.value(option) !== 'n' || depth === MAX_REASON_DEPTH) return state;
      if (this.#solver.allowed(option) === 0) {
        return `${state}, as it depends on ${this.unmet(option.dependencies, 1, depth + 1)}`;
      }
      return this.#solver.visibility(option) > 0 ? `${state}; set CONFIG_${name}=y` : state;
    });
    return states.join(', ') || 'never true';
  }
}

function problemWith(setting: Setting, solver: Solver): string | undefined {
  const option = solver.kconfig.options.get(setting.name);
  if (!option?.type) return isHarmless(setting, solver.kconfig) ? undefined : unknownSetting(setting, solver.kconfig);
  const { pattern, words } = FORMS[option.type];
  if (!pattern.test(setting.value)) return `${formatSetting(setting)} is not valid: the option takes ${words}`;
  const wanted = setting.value === 'n' && !isSwitch(option) ? '' : wantedValue(setting.value);
  const settable = isSwitch(option) || setting.value === 'n' || solver.allowed(option) > 0;
  if (settable && solver.value(option) === wanted) return undefined;
  return `${formatSetting(setting)} cannot be satisfied: ${new Reasons(solver).refusal(option, setting.value)}`;
}

/** Throws unless every setting holds in the solved configuration. */
export function checkSettings(settings: Settings, solver: Solver): void {
  const problems: InputError[] = [];
  for (const setting of settings.values()) {
    const problem = problemWith(setting, solver);
    if (problem && problems.push(new InputError(problem, setting.place)) === MAX_REPORTED) break;
  }
  const [first, ...others] = problems;
  if (!first) return;
  const isForeign = [...settings.values()].some(
    ({ name, value }) => value !== 'n' && !solver.kconfig.options.get(name)?.type,
  );
  const lines = [first.reason, ...others.map(({ message }) => message), ...(isForeign ? [FOR_LINUX] : [])];
  throw new InputError(lines.join('\n'), first.place);
}

/** Kconfig lets `select` override `depends on`, with a warning. */
export function overriddenDependencies(solver: Solver): string[] {
  const forced = [...solver.kconfig.options.values()].filter(
    (option) => isSwitch(option) && isEnabled(solver.value(option)) && solver.allowed(option) === 0,
  );
  return forced.slice(0, MAX_REPORTED).flatMap((option) => {
    const selector = solver.kconfig.selects.get(option.name)?.find((demand) => solver.strength(demand) > 0);
    const unmet = new Reasons(solver).unmet(option.dependencies, 1);
    return selector
      ? `${formatPlace(selector.place)}: ${selector.by} selects ${option.name}, which depends on ${unmet}`
      : [];
  });
}
