import { createHash } from 'node:crypto';
import fc from 'fast-check';
import { boardRate } from '../../tools/scenario/fuzz/random-tree.ts';

const EDGE_RATES = [0, 1, 2, 3, 2 ** 31 - 1, 2 ** 31, 2 ** 32 - 1, 2 ** 32, 2 ** 32 + 1, 2 ** 33, 12e9, 2 ** 40 + 7];

/** Seeded chance, for choices that depend on what a case has done so far. */
export class Dice {
  /** How often this case does something that no sane driver would. */
  readonly oddness: number;
  #block: Buffer;
  #used = 0;

  constructor(seed: string) {
    this.#block = createHash('sha512').update(seed).digest();
    this.oddness = this.pick([0, 0.03, 0.1, 0.3]);
  }

  word(): number {
    if (this.#used === this.#block.length) {
      this.#block = createHash('sha512').update(this.#block).digest();
      this.#used = 0;
    }
    this.#used += 4;
    return this.#block.readUInt32LE(this.#used - 4);
  }

  /** Both ends included. */
  between(low: number, high: number): number {
    return low + (this.word() % (high - low + 1));
  }

  chance(probability: number): boolean {
    return this.word() < probability * 2 ** 32;
  }

  odd(): boolean {
    return this.chance(this.oddness);
  }

  /** There must be a choice. */
  pick<T>(choices: readonly T[]): T {
    return choices[this.between(0, choices.length - 1)] as T;
  }

  some<T>(choices: readonly T[], probability: number): T[] {
    return choices.filter(() => this.chance(probability));
  }

  draw<T>(arbitrary: fc.Arbitrary<T>): T {
    return this.pick(fc.sample(arbitrary, { seed: this.word(), numRuns: 1, unbiased: true }));
  }

  /** An odd one is at the edge of some C type. */
  rate(): number {
    if (this.odd()) return this.pick(EDGE_RATES);
    if (this.chance(0.25)) return this.between(1, 10 ** this.between(1, 9));
    const scaled = (this.draw(boardRate) * this.pick([1, 1, 1, 2, 3])) / this.pick([1, 1, 2, 3, 4, 7, 16]);
    return Math.floor(scaled) + this.pick([0, 0, 0, 0, 1, -1]);
  }

  duty(): { num: number; den: number } {
    return this.odd()
      ? { num: this.word() >>> 1, den: this.word() }
      : { num: this.between(0, 4), den: this.between(0, 9) };
  }
}
