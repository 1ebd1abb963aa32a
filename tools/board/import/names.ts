import { LIMITS } from '../../scenario/language/limits.ts';

/** Words that mean something else where a clock's name may stand. */
const RESERVED = ['none', 'oops', 'true', 'false'];
const ROOM_FOR_SUFFIX = 10;

/** Gives out names that a scenario allows, each once. */
export class Names {
  /** Each name taken, with the last number tried behind it. */
  readonly #taken = new Map(RESERVED.map((word) => [word, 1]));

  claim(wanted: string): string {
    const stem = wanted.replace(/[\s,=()#\p{C}]/gu, '_').slice(0, LIMITS.nameLength - ROOM_FOR_SUFFIX);
    let name = stem;
    for (let number = this.#taken.get(stem) ?? 1; this.#taken.has(name); this.#taken.set(stem, number)) {
      name = `${stem}_${++number}`;
    }
    this.#taken.set(name, 1);
    return name;
  }
}
