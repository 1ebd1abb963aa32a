import { InputError } from '../../input/input-error.ts';
import { type Budget, LIMITS } from '../limits.ts';
import { spell, type Token } from './lexer.ts';
import { type Macro, substitute } from './macro.ts';

/** What all the expanders of one compilation share. */
export interface MacroScope {
  readonly macros: Map<string, Macro>;
  /** The macros whose replacement is being read, which do not expand again. */
  readonly active: Set<Macro>;
  readonly budget: Budget;
}

interface Pending {
  readonly tokens: readonly Token[];
  readonly macro?: Macro;
  at: number;
}

/** Gives the tokens of some lines with their macros expanded. A call's arguments may run over several lines. */
export class Expander {
  readonly #scope: MacroScope;
  readonly #nextLine: () => readonly Token[] | undefined;
  readonly #depth: number;
  readonly #pending: Pending[] = [];

  constructor(scope: MacroScope, nextLine: () => readonly Token[] | undefined, depth = 0) {
    this.#scope = scope;
    this.#nextLine = nextLine;
    this.#depth = depth;
  }

  static expand(scope: MacroScope, tokens: readonly Token[], depth = 0): Token[] {
    const lines = [tokens];
    const expander = new Expander(scope, () => lines.pop(), depth);
    const result: Token[] = [];
    for (let token = expander.next(); token; token = expander.next()) result.push(token);
    return result;
  }

  next(): Token | undefined {
    for (let spaceOwed = false; ; ) {
      let token = this.#take();
      if (!token) return undefined;
      if (spaceOwed) token = { ...token, spaceBefore: true };
      if (token.text === '__LINE__') return { ...token, text: String(token.place.line), expanded: true };
      if (token.text === '__FILE__') return { ...token, text: JSON.stringify(token.place.file), expanded: true };
      const macro = token.frozen ? undefined : this.#scope.macros.get(token.text);
      const args = macro && this.#arguments(macro, token);
      if (!macro || !args) return token;
      const tokens = this.#replacement(macro, token, args);
      spaceOwed = tokens.length === 0 && token.spaceBefore;
      this.#scope.active.add(macro);
      this.#pending.push({ tokens, macro, at: 0 });
    }
  }

  #take(): Token | undefined {
    const { macros, active } = this.#scope;
    for (;;) {
      const top = this.#pending.at(-1);
      if (!top) {
        const tokens = this.#nextLine();
        if (!tokens) return undefined;
        this.#pending.push({ tokens, at: 0 });
        continue;
      }
      const token = top.tokens[top.at++];
      if (token) {
        const macro = active.size > 0 ? macros.get(token.text) : undefined;
        return macro && active.has(macro) ? { ...token, frozen: true } : token;
      }
      this.#pending.pop();
      if (top.macro) active.delete(top.macro);
    }
  }

  /** Undefined if the macro needs parentheses and none follow, so that its name is only a word. */
  #arguments({ name, parameters, variadic }: Macro, { place }: Token): Token[][] | undefined {
    if (!parameters) return [];
    const opener = this.#take();
    if (opener?.text !== '(') {
      if (opener) this.#pending.push({ tokens: [opener], at: 0 });
      return undefined;
    }
    let current: Token[] = [];
    const args = [current];
    for (let open = 1; ; ) {
      const token = this.#take();
      if (!token) throw new InputError(`the "(" after the macro ${name} is never closed`, place);
      this.#scope.budget.spend('tokens of macro expansion', 1, place);
      if (token.text === '(') open++;
      if (token.text === ')' && --open === 0) break;
      if (token.text === ',' && open === 1 && !(variadic && args.length === parameters.size)) {
        current = [];
        args.push(current);
      } else current.push(token);
    }
    if (variadic && args.length === parameters.size - 1) args.push([]);
    if (parameters.size === 0 && current.length === 0) args.pop();
    if (args.length !== parameters.size) {
      const wanted = `${parameters.size} argument${parameters.size === 1 ? '' : 's'}`;
      throw new InputError(`the macro ${name} takes ${wanted}, not ${args.length}`, place);
    }
    return args;
  }

  #replacement(macro: Macro, site: Token, args: readonly Token[][]): Token[] {
    if (this.#depth > LIMITS.nesting) {
      throw new InputError(`macro calls nest deeper than the limit of ${LIMITS.nesting}`, site.place);
    }
    const expanded: Token[][] = [];
    const expandArgument = (position: number): Token[] => {
      expanded[position] ??= Expander.expand(this.#scope, args[position] ?? [], this.#depth + 1);
      return expanded[position];
    };
    const tokens = substitute({ macro, site, args, expandArgument }, this.#scope.budget);
    const [first] = tokens;
    const isOneValue = tokens.length === 1 || (first?.text === '(' && tokens.at(-1)?.text === ')');
    if (first && isOneValue) tokens[0] = { ...first, writtenAs: site.writtenAs ?? spellCall(macro, args) };
    return tokens;
  }
}

function spellCall({ name, parameters }: Macro, args: readonly Token[][]): string {
  return parameters ? `${name}(${args.map((tokens) => spell(tokens).trim()).join(',')})` : name;
}
