import { LIMITS } from '../../scenario/language/limits.ts';

/** Words that mean something else where a clock's name may stand. */
const RESERVED = ['none', 'oops', 'true', 'false'];
const ROOM_FOR_SUFFIX = 10;

/** Gives out names that a scenario allows, each once. */
export class Names {
  /** Each name taken, with the last number tried behind it. */
  readonly #taken = new Map(RESERVED.map((word) => [word, 1]));
  readonly #given = new Map<string, string>();
  readonly #missing = new Map<string, string>();

  /** The name that a clock was given. */
  of(wanted: string): string {
    return this.#given.get(wanted) ?? this.ofMissing(wanted);
  }

  /** For an input that nothing provides: the same each time, and no clock's. */
  ofMissing(wanted: string): string {
    const name = this.#missing.get(wanted) ?? this.claim(wanted);
    this.#missing.set(wanted, name);
    return name;
  }

  claim(wanted: string): string {
    const stem = wanted.replace(/[\s,=()#\p{C}]/gu, '_').slice(0, LIMITS.nameLength - ROOM_FOR_SUFFIX);
    let name = stem;
    for (let number = this.#taken.get(stem) ?? 1; this.#taken.has(name); this.#taken.set(stem, number)) {
      name = `${stem}_${++number}`;
    }
    this.#taken.set(name, 1);
    if (!this.#given.has(wanted)) this.#given.set(wanted, name);
    return name;
  }
}
