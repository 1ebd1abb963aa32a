import { InputError, type Place } from '../../../framework/input/input-error.ts';
import { MAX_LINE_LENGTH } from './limits.ts';

export interface Line {
  readonly text: string;
  readonly place: Place;
}

/** Hands out the lines of a Kconfig, Kbuild or .kunitconfig file with their places. */
export class LineReader {
  readonly #lines: readonly string[];
  readonly #file: string;
  #index = 0;

  constructor(text: string, file: string) {
    this.#lines = text.split('\n');
    this.#file = file;
  }

  peek(): string | undefined {
    return this.#lines[this.#index];
  }

  next(): Line | undefined {
    const text = this.#lines[this.#index++];
    return text === undefined ? undefined : checked(text, { file: this.#file, line: this.#index });
  }

  /** The next line, joined with those that a closing backslash carries it on to. */
  nextJoined(): Line | undefined {
    const first = this.next();
    if (!first) return undefined;
    const pieces = [first.text.trimEnd()];
    for (let last = pieces[0]; last?.endsWith('\\'); last = pieces.at(-1)) {
      pieces.splice(-1, 1, last.slice(0, -1), this.next()?.text.trimEnd() ?? '');
    }
    return checked(pieces.join(' '), first.place);
  }
}

function checked(text: string, place: Place): Line {
  if (text.length <= MAX_LINE_LENGTH) return { text, place };
  throw new InputError(`the line is longer than the limit of ${MAX_LINE_LENGTH} characters`, place);
}

/** A user's text, cut to a length that suits a message. */
export function excerpt(text: string): string {
  return text.length > 60 ? `${text.slice(0, 60)}…` : text;
}
