import { InputError, type Place } from '../../../framework/input/input-error.ts';
import { excerpt, type Line } from './line-reader.ts';

const TOKEN = /#.*|"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|[\w-]+|&&|\|\||[!<>]=|\S/gs;

export function unquote(quoted: string): string {
  return quoted.slice(1, -1).replace(/\\(.)/gs, '$1');
}

export function quote(text: string): string {
  return `"${text.replace(/["\\]/g, '\\$&')}"`;
}

/** The words, strings and operators of one Kconfig statement. */
export class Tokens {
  readonly place: Place;
  readonly #tokens: string[] = [];
  #index = 0;

  constructor({ text, place }: Line) {
    this.place = place;
    for (const [token] of text.matchAll(TOKEN)) {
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
