import { InputError } from '../../../framework/input/input-error.ts';

const QUOTED_LENGTH = 60;
const WORD = /\S+/g;

export function quote(word: string): string {
  return `"${word.length > QUOTED_LENGTH ? `${word.slice(0, QUOTED_LENGTH)}…` : word}"`;
}

/** Thrown by whatever reads a word, which knows what is wrong but not where. */
export class Misread extends Error {
  /** The part of the word that is at fault. */
  readonly fragment: string;

  constructor(reason: string, fragment = '') {
    super(reason);
    this.fragment = fragment;
  }
}

/** The words of one line. Columns are worked out only for an error. */
export class Line {
  readonly words: readonly string[];
  readonly number: number;
  readonly #text: string;
  readonly #start: number;
  readonly #file: string;

  /** The words are those from offset `start` on. */
  constructor(text: string, file: string, number: number, start = 0) {
    this.words = text.slice(start).match(WORD) ?? [];
    this.#start = start;
    this.number = number;
    this.#text = text;
    this.#file = file;
  }

  /** Reads the word at `index`. `what` names it, should it be missing. */
  read<T>(index: number, what: string, reader: (word: string) => T): T {
    const word = this.words[index];
    if (!word) this.fail(index, `expected ${what}`);
    try {
      return reader(word);
    } catch (error) {
      if (!(error instanceof Misread)) throw error;
      return this.fail(index, error.message, Math.max(0, word.lastIndexOf(error.fragment || word)));
    }
  }

  /** Reads every word from `first` on, of which there must be one at least. */
  readRest<T>(first: number, what: string, reader: (word: string) => T): T[] {
    if (first >= this.words.length) this.fail(first, `expected ${what}`);
    return this.words.slice(first).map((_, offset) => this.read(first + offset, what, reader));
  }

  /** Refuses a word at `index` or beyond. */
  end(index: number, usage: string): void {
    const word = this.words[index];
    if (word) this.fail(index, `unexpected ${quote(word)}; the form is: ${usage}`);
  }

  /** The text from the word at `index` on. */
  textFrom(index: number): string {
    return this.#text.slice(this.#offsetOf(index)).trim();
  }

  /** All that follows the word at `index` and one space, with its own indentation. */
  textAfter(index: number): string {
    return this.#text.slice(this.#offsetOf(index) + (this.words[index]?.length ?? 0) + 1).trimEnd();
  }

  fail(index: number, reason: string, within = 0): never {
    throw new InputError(reason, { file: this.#file, line: this.number, column: this.#offsetOf(index) + within + 1 });
  }

  #offsetOf(index: number): number {
    let end = this.#start;
    for (const [position, word] of this.words.entries()) {
      const start = this.#text.indexOf(word, end);
      if (position === index) return start;
      end = start + word.length;
    }
    return this.#text.trimEnd().length;
  }
}
