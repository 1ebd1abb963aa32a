import type { Place } from '../../input/input-error.ts';

const PIECES_IN_JOIN = 4096;

/** Text that knows which line of which file each part of it came from. */
export class PlacedText {
  /** The macro that was written for a value, by the offset at which the value starts. */
  readonly macros = new Map<number, string>();
  #text = '';
  /** Joined a few thousand at a time: a string grown by `+=` keeps a cell for each piece. */
  #pieces: string[] = [];
  #length = 0;
  readonly #starts: number[] = [];
  readonly #places: Place[] = [];

  constructor(readonly origin: Place) {}

  static ofFile(text: string, file: string): PlacedText {
    const placed = new PlacedText({ file, line: 1 });
    for (const [index, line] of text.split('\n').entries()) {
      if (line !== '') placed.append(line, { file, line: index + 1 });
      placed.append('\n', placed.#places.at(-1) ?? placed.origin);
    }
    return placed;
  }

  append(text: string, place: Place): void {
    if (place !== this.#places.at(-1)) {
      this.#starts.push(this.#length);
      this.#places.push(place);
    }
    this.#length += text.length;
    if (this.#pieces.push(text) === PIECES_IN_JOIN) this.#join();
  }

  get length(): number {
    return this.#length;
  }

  get text(): string {
    if (this.#pieces.length > 0) this.#join();
    return this.#text;
  }

  #join(): void {
    this.#text += this.#pieces.join('');
    this.#pieces = [];
  }

  placeAt(offset: number): Place {
    let low = 0;
    let high = this.#starts.length;
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((this.#starts[middle] ?? 0) <= offset) low = middle;
      else high = middle;
    }
    return this.#places[low] ?? this.origin;
  }
}
