import { formatPlace, InputError } from '../../../framework/input/input-error.ts';
import { MAX_WARNINGS } from './limits.ts';

/** The lines of a dump that could be read in more than one way, and how each was read. */
export class Ambiguities {
  readonly #file: string;
  readonly #ambiguities: { readonly line: number; readonly text: string }[] = [];

  constructor(file: string) {
    this.#file = file;
  }

  add(line: number, text: string): void {
    this.#ambiguities.push({ line, text });
  }

  /** For a line that has no reading likely enough to go on with. */
  refuse(line: number, reason: string): never {
    throw new InputError(reason, { file: this.#file, line });
  }

  warnings(): string[] {
    const sorted = this.#ambiguities.toSorted((a, b) => a.line - b.line);
    const shown = sorted
      .slice(0, MAX_WARNINGS)
      .map(({ line, text }) => `${formatPlace({ file: this.#file, line })}: ${text}`);
    const more = sorted.length - shown.length;
    return more > 0 ? [...shown, `${this.#file}: and ${more} more doubtful lines`] : shown;
  }
}
