import { InputError, type Place } from '../../input/input-error.ts';
import type { Includes } from './includes.ts';
import { PlacedText } from './placed-text.ts';

const SPACE = /[ \t\n\r\f\v]*/y;
const INCLUDE = /\/include\/\s*"([^"\n]*)"/y;
const NEXT_WORD = /[\w,.+#?@-]{1,40}|"[^"\n]{0,40}"|./suy;

interface Input {
  readonly source: PlacedText;
  readonly at: number;
}

/**
 * A cursor over preprocessed text, which steps over space and comments and into `/include/`. There is no token stream,
 * because what a token is depends on where it stands: `0a` is a name, a byte or a bad number.
 */
export class Scanner {
  #source: PlacedText;
  #text: string;
  #at = 0;
  readonly #suspended: Input[] = [];
  readonly #includes: Includes | undefined;
  #lastSource: PlacedText;
  #lastAt = 0;

  constructor(source: PlacedText, includes?: Includes) {
    this.#source = this.#lastSource = source;
    this.#text = source.text;
    this.#includes = includes;
    this.#skipSpace();
  }

  /** Of what comes next. */
  get place(): Place {
    return this.atEnd ? this.lastPlace : this.#source.placeAt(this.#at);
  }

  /** Of what was last taken. */
  get lastPlace(): Place {
    return this.#lastSource.placeAt(this.#lastAt);
  }

  /** The macro that was written for what comes next. */
  get macro(): string | undefined {
    return this.#source.macros.get(this.#at);
  }

  get atEnd(): boolean {
    return this.#at >= this.#text.length;
  }

  /** Where dtc's own directives look for a file first: beside the one they are in, and beside the board. */
  get neighbours(): string[] {
    return [this.lastPlace.file, (this.#suspended[0]?.source ?? this.#source).origin.file];
  }

  sees(text: string): boolean {
    return this.#text.startsWith(text, this.#at);
  }

  /** `pattern` must be sticky. */
  peek(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#at;
    return pattern.test(this.#text) ? this.#text.slice(this.#at, pattern.lastIndex) : undefined;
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
    const text = this.#text;
    const at = this.#at;
    let end = at + 1;
    while (end < text.length && text[end] !== quote) end += text[end] === '\\' ? 2 : 1;
    if (end >= text.length) this.fail(`this ${quote} is never closed`, this.place);
    this.#advance(end + 1 - at);
    return text.slice(at + 1, end);
  }

  expected(what: string, place: Place = this.place): never {
    const found = this.peek(NEXT_WORD)?.replace(/^[^"].*/s, (word) => `"${word}"`);
    this.fail(`expected ${what}, but found ${found ?? 'the end'}`, place);
  }

  fail(reason: string, place: Place = this.lastPlace): never {
    throw new InputError(reason, place);
  }

  #advance(length: number): void {
    this.#lastSource = this.#source;
    this.#lastAt = this.#at;
    this.#at += length;
    this.#skipSpace();
  }

  #skipSpace(): void {
    for (;;) {
      SPACE.lastIndex = this.#at;
      if (SPACE.test(this.#text)) this.#at = SPACE.lastIndex;
      const next = this.#text[this.#at];
      if (next === '/' && (this.#skipComment() || this.#enterInclude())) continue;
      const outer = next === undefined ? this.#suspended.pop() : undefined;
      if (!outer) return;
      this.#turnTo(outer);
    }
  }

  #turnTo({ source, at }: Input): void {
    [this.#source, this.#text, this.#at] = [source, source.text, at];
  }

  /** Comments are left only in what `/include/` brings in, since that is not preprocessed. */
  #skipComment(): boolean {
    const closer = this.sees('/*') ? '*/' : this.sees('//') ? '\n' : undefined;
    if (closer === undefined) return false;
    const end = this.#text.indexOf(closer, this.#at + 2);
    if (end < 0) this.fail('this comment is never closed', this.place);
    this.#at = end + closer.length;
    return true;
  }

  #enterInclude(): boolean {
    const directive = this.peek(INCLUDE);
    if (directive === undefined || !this.#includes) return false;
    [this.#lastSource, this.#lastAt] = [this.#source, this.#at];
    const place = this.place;
    const file = this.#includes.find(directive.slice(directive.indexOf('"') + 1, -1), this.neighbours, place);
    this.#suspended.push({ source: this.#source, at: this.#at + directive.length });
    const open = this.#suspended.map(({ source }) => source.origin.file);
    this.#turnTo({ source: PlacedText.ofFile(this.#includes.readText(file, open, place), file), at: 0 });
    return true;
  }
}
