import { InputError, type Place } from '../../input/input-error.ts';
import { LIMITS } from '../limits.ts';

export interface Token {
  readonly text: string;
  readonly spaceBefore: boolean;
  readonly place: Place;
  /** Came out of a macro, so it may now touch a token that it must not fuse with. */
  readonly expanded?: boolean;
  /** Names a macro, but was met inside that macro and so is never expanded. */
  readonly frozen?: boolean;
  /** It starts a value that the author wrote as this macro. */
  readonly writtenAs?: string;
}

const WORD_OR_SYMBOL = /[A-Za-z_]\w*|\.?\d[\w.]*|##|\.\.\.|<<|>>|&&|\|\||[<>=!]=|[\s\S]/uy;
const SPACE = /[ \t\f\v\r]*/y;

export function isName(text: string): boolean {
  return /^[A-Za-z_]/.test(text);
}

/** The end of the token that starts at `start`. A quote that is not closed runs to the end of its line. */
export function tokenEnd(text: string, start: number): number {
  const quote = text[start];
  if (quote !== '"' && quote !== "'") {
    WORD_OR_SYMBOL.lastIndex = start;
    return WORD_OR_SYMBOL.test(text) ? WORD_OR_SYMBOL.lastIndex : start;
  }
  let end = start + 1;
  for (; end < text.length && text[end] !== '\n'; end += text[end] === '\\' ? 2 : 1) {
    if (text[end] === quote) return end + 1;
  }
  return Math.min(end, text.length);
}

/** Splits a file into lines of tokens, without its comments and with continued lines joined. */
export class Lexer {
  readonly #text: string;
  /** Where a backslash and a line break were taken out, the last first. */
  readonly #joins: number[] = [];
  #at = 0;
  #place: Required<Omit<Place, 'column'>>;

  constructor(
    text: string,
    readonly file: string,
  ) {
    let removed = 0;
    this.#text = text.replace(/\\[ \t]*\r?\n/g, (join: string, offset: number) => {
      this.#joins.push(offset - removed);
      removed += join.length;
      return '';
    });
    this.#joins.reverse();
    this.#place = { file, line: 1 };
  }

  /** Gives the next line another number and file, as `#line` does. */
  renumber(line: number, file: string = this.#place.file): void {
    this.#place = { file, line };
  }

  /** Undefined at the end of the file. */
  nextLine(): Token[] | undefined {
    const text = this.#text;
    if (this.#at >= text.length) return undefined;
    const tokens: Token[] = [];
    for (;;) {
      const spaceBefore = this.#skipSpace();
      const start = this.#at;
      for (; (this.#joins.at(-1) ?? Infinity) <= start; this.#joins.pop()) this.#countLine();
      if (start >= text.length || text[start] === '\n') break;
      if (tokens.length === LIMITS.tokensInLine) {
        throw new InputError(`a line has more than the limit of ${LIMITS.tokensInLine} tokens`, this.#place);
      }
      this.#at = tokenEnd(text, start);
      tokens.push({
        text: text.slice(start, this.#at),
        spaceBefore: spaceBefore || tokens.length === 0,
        place: this.#place,
      });
    }
    this.#at++;
    this.#countLine();
    return tokens;
  }

  #countLine(lines = 1): void {
    this.renumber(this.#place.line + lines);
  }

  #skipSpace(): boolean {
    const text = this.#text;
    const start = this.#at;
    for (;;) {
      SPACE.lastIndex = this.#at;
      if (SPACE.test(text)) this.#at = SPACE.lastIndex;
      if (text.startsWith('//', this.#at)) {
        const end = text.indexOf('\n', this.#at);
        this.#at = end < 0 ? text.length : end;
      }
      if (!text.startsWith('/*', this.#at)) return this.#at > start;
      const end = text.indexOf('*/', this.#at + 2);
      if (end < 0) throw new InputError('this comment is never closed', this.#place);
      this.#countLine(text.slice(this.#at, end).split('\n').length - 1);
      this.#at = end + 2;
    }
  }
}

/** The tokens as text, with one space wherever there was any. */
export function spell(tokens: readonly Token[]): string {
  return tokens.map(({ text, spaceBefore }, index) => (spaceBefore && index > 0 ? ` ${text}` : text)).join('');
}
