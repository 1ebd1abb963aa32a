import { MAX_OUTPUT_CHARACTERS } from './limits.ts';

const HALF = MAX_OUTPUT_CHARACTERS / 2;
/** What a line costs beyond its text, so that a flood of empty ones is bounded too. */
const LINE_COST = 32;

/** The start and the end of a test's output. A failed check is mostly in the one, and a panic in the other. */
export class KeptLines {
  readonly #head: string[] = [];
  #tail: string[] = [];
  #headSize = 0;
  #tailSize = 0;
  #dropped = 0;

  add(line: string): void {
    if (this.#headSize < HALF) {
      this.#head.push(line);
      this.#headSize += line.length + LINE_COST;
      return;
    }
    this.#tail.push(line);
    this.#tailSize += line.length + LINE_COST;
    if (this.#tailSize > 2 * HALF) this.#trimTail();
  }

  lines(): string[] {
    this.#trimTail();
    return this.#head.concat(this.#dropped ? [`(${this.#dropped} lines left out)`] : [], this.#tail);
  }

  #trimTail(): void {
    let count = 0;
    while (this.#tailSize > HALF) this.#tailSize -= (this.#tail[count++] as string).length + LINE_COST;
    if (count > 0) this.#tail = this.#tail.slice(count);
    this.#dropped += count;
  }
}
