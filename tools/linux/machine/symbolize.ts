import { spawnSync } from 'node:child_process';

export interface Frame {
  readonly function: string;
  /** From the top of the tree, for a file in it. Absent for code that was built without line numbers. */
  readonly file?: string;
  readonly line?: number;
}

/** A compiler cache may have made the mirror's path relative to the objects. */
const ABOVE_THE_TREE = /^((.*\/objects|\.)\/(\.\/)?)?(\.\.\/(source|patched)\/)?/;

/** Finds the source of addresses in a kernel. */
export class Symbolizer {
  /** The sources of the kernel's drivers, some of which may lie outside the tree. */
  readonly drivers?: readonly string[];
  readonly #image: string;
  readonly #known = new Map<number, Frame[]>();

  constructor(image: string, drivers?: readonly string[]) {
    this.drivers = drivers;
    this.#image = image;
  }

  /** Innermost first. An address in an inlined function gives a frame for each level. */
  frames(addresses: readonly number[]): Frame[] {
    this.#lookUp([...new Set(addresses)].filter((address) => !this.#known.has(address)));
    return addresses.flatMap((address) => this.#known.get(address) ?? []);
  }

  #lookUp(addresses: readonly number[]): void {
    if (addresses.length === 0) return;
    const input = addresses.map((address) => `${address.toString(16)}\n`).join('');
    const { stdout } = spawnSync('addr2line', ['-afie', this.#image], { input, encoding: 'utf8', maxBuffer: 1 << 28 });
    for (const answer of (stdout ?? '').split(/^0x/m).slice(1)) {
      const frames = [...answer.matchAll(/\n([^\n.]*).*\n(.*):(\d+|\?).*/g)].map(([, name = '', file = '', line]) =>
        Number(line) > 0
          ? { function: name, file: file.replace(ABOVE_THE_TREE, ''), line: Number(line) }
          : { function: name },
      );
      this.#known.set(Number.parseInt(answer, 16), frames);
    }
  }
}
