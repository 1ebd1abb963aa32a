import { InputError, type Place } from '../../input/input-error.ts';
import type { Includes } from './includes.ts';
import { PlacedText } from './placed-text.ts';

const SPACE = /[ \t\n\r\f\v]*/y;
const INCLUDE = /\/include\/\s*"([^"\n]*)"/y;
const NEXT_WORD = /[\w,.+#?@-]{1,40}|"[^"\n]{0,40}"|./suy;

interface Input {
  source: PlacedText;
  at: number;
}

/**
 * A cursor over preprocessed text, which steps over space and comments and into `/include/`. There is no token stream,
 * because what a token is depends on where it stands: `0a` is a name, a byte or a bad number.
 */
export class Scanner {
  #input: Input;
  readonly #suspended: Input[] = [];
  readonly #includes: Includes | undefined;
  #lastToken: Input;

  constructor(source: PlacedText, includes?: Includes) {
    this.#input = { source, at: 0 };
    this.#lastToken = { source, at: 0 };
    this.#includes = includes;
    this.#skipSpace();
  }

  /** Of what comes next. */
  get place(): Place {
    return this.atEnd ? this.lastPlace : this.#input.source.placeAt(this.#input.at);
  }

  /** Of what was last taken. */
  get lastPlace(): Place {
    return this.#lastToken.source.placeAt(this.#lastToken.at);
  }

  /** The macro that was written for what comes next. */
  get macro(): string | undefined {
    return this.#input.source.macros.get(this.#input.at);
  }

  get atEnd(): boolean {
    return this.#input.at >= this.#input.source.text.length;
  }

  /** Where dtc's own directives look for a file first: beside the one they are in, and beside the board. */
  get neighbours(): string[] {
    return [this.lastPlace.file, (this.#suspended[0] ?? this.#input).source.origin.file];
  }

  sees(text: string): boolean {
    return this.#input.source.text.startsWith(text, this.#input.at);
  }

  /** `pattern` must be sticky. */
  peek(pattern: RegExp): string | undefined {
    const { source, at } = this.#input;
    pattern.lastIndex = at;
    return pattern.test(source.text) ? source.text.slice(at, pattern.lastIndex) : undefined;
  }

  match(pattern: RegExp): string | undefined {
    const text = this.peek(pattern);
    if (text !== undefined) this.#advance(text.length);
    return text;
  }

  accept(text: string): boolean {
    const seen = this.sees(text);
    if (seen) this.#advance(text.length);
    return seen;
  }

  expect(text: string): void {
    // A missing semicolon is the fault of the line before what is found in its place.
    if (!this.accept(text)) this.expected(`"${text}"`, text === ';' ? this.lastPlace : this.place);
  }

  /** What stands between a pair of `quote`s, with its escapes still in it. */
  quoted(quote: string): string | undefined {
    if (!this.sees(quote)) return undefined;
    const { source, at } = this.#input;
    let end = at + 1;
    while (end < source.text.length && source.text[end] !== quote) end += source.text[end] === '\\' ? 2 : 1;
    if (end >= source.text.length) this.fail(`this ${quote} is never closed`, this.place);
    this.#advance(end + 1 - at);
    return source.text.slice(at + 1, end);
  }

  expected(what: string, place: Place = this.place): never {
    const found = this.peek(NEXT_WORD)?.replace(/^[^"].*/s, (word) => `"${word}"`);
    this.fail(`expected ${what}, but found ${found ?? 'the end'}`, place);
  }

  fail(reason: string, place: Place = this.lastPlace): never {
    throw new InputError(reason, place);
  }

  #advance(length: number): void {
    this.#lastToken.source = this.#input.source;
    this.#lastToken.at = this.#input.at;
    this.#input.at += length;
    this.#skipSpace();
  }

  #skipSpace(): void {
    for (;;) {
      SPACE.lastIndex = this.#input.at;
      if (SPACE.test(this.#input.source.text)) this.#input.at = SPACE.lastIndex;
      if (this.sees('/') && (this.#skipComment() || this.#enterInclude())) continue;
      const outer = this.atEnd ? this.#suspended.pop() : undefined;
      if (!outer) return;
      this.#input = outer;
    }
  }

  /** Comments are left only in what `/include/` brings in, since that is not preprocessed. */
  #skipComment(): boolean {
    const closer = this.sees('/*') ? '*/' : this.sees('//') ? '\n' : undefined;
    if (closer === undefined) return false;
    const end = this.#input.source.text.indexOf(closer, this.#input.at + 2);
    if (end < 0) this.fail('this comment is never closed', this.place);
    this.#input.at = end + closer.length;
    return true;
  }

  #enterInclude(): boolean {
    const directive = this.peek(INCLUDE);
    if (directive === undefined || !this.#includes) return false;
    this.#lastToken = { ...this.#input };
    const place = this.place;
    const file = this.#includes.find(directive.slice(directive.indexOf('"') + 1, -1), this.neighbours, place);
    this.#input.at += directive.length;
    this.#suspended.push(this.#input);
    const open = this.#suspended.map(({ source }) => source.origin.file);
    this.#input = { source: PlacedText.ofFile(this.#includes.readText(file, open, place), file), at: 0 };
    return true;
  }
}
