import { InputError, type Place } from '../../../framework/input/input-error.ts';
import { excerpt, type Line } from './line-reader.ts';

const TOKEN = /#.*|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[\w-]+|&&|\|\||[!<>]=|\S/gs;

export function unquote(quoted: string): string {
  return quoted.slice(1, -1).replace(/\\(.)/gs, '$1');
}

export function quote(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&')}"`;
}

function withoutMacros(text: string): string {
  let depth = 0;
  return text.replace(/\$\(|./gs, (piece) => {
    if (depth === 0 && piece !== '$(') return piece;
    depth += piece.endsWith('(') ? 1 : piece === ')' ? -1 : 0;
    return depth === 0 ? 'macro' : '';
  });
}

/** The words, strings and operators of one Kconfig statement. */
export class Tokens {
  readonly place: Place;
  readonly #tokens: string[] = [];
  #index = 0;

  /** With `skipsMacros`, each macro is a word that is no option's name. */
  constructor({ text, place }: Line, skipsMacros = false) {
    this.place = place;
    for (const [token] of (skipsMacros ? withoutMacros(text) : text).matchAll(TOKEN)) {
      if (token === '"' || token === "'") this.fail('a string is not closed');
      if (token === '$') this.fail('Kconfig macros, such as $(…), are not supported');
      if (!token.startsWith('#')) this.#tokens.push(token);
    }
  }

  peek(): string | undefined {
    return this.#tokens[this.#index];
  }

  accept(token: string): boolean {
    const found = this.peek() === token;
    if (found) this.#index++;
    return found;
  }

  expect(token: string): void {
    if (!this.accept(token)) this.#unexpected(`"${token}"`);
  }

  atString(): boolean {
    return /^["']/.test(this.peek() ?? '');
  }

  string(what: string): string {
    return unquote(this.#take(/^["']/, `${what} in quotes`));
  }

  word(what: string): string {
    return this.#take(/^[\w-]/, what);
  }

  end(): void {
    if (this.peek() !== undefined) this.#unexpected('the end of the line');
  }

  fail(reason: string): never {
    throw new InputError(reason, this.place);
  }

  #take(start: RegExp, what: string): string {
    const token = this.peek();
    if (token === undefined || !start.test(token)) return this.#unexpected(what);
    this.#index++;
    return token;
  }

  #unexpected(wanted: string): never {
    const found = this.peek();
    return this.fail(`expected ${wanted}, but ${found === undefined ? 'the line ends' : `found ${excerpt(found)}`}`);
  }
}
