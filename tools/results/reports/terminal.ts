import type { Output } from './output.ts';

export type Colour = 'red' | 'yellow' | 'green';
export type Palette = Readonly<Record<Colour, (text: string) => string>>;

export async function loadPalette(coloured: boolean): Promise<Palette> {
  if (!coloured) return { red: String, yellow: String, green: String };
  const { Chalk } = await import('chalk');
  const { red, yellow, green } = new Chalk({ level: 1 }).bold;
  return { red, yellow, green };
}

/** Prints lines as kunit.py does, each behind the time of day. */
export class Terminal {
  readonly paint: Palette;
  readonly #output: Output;
  #second = 0;
  #stamp = '';

  constructor(output: Output, paint: Palette) {
    this.#output = output;
    this.paint = paint;
  }

  /** The caller has made any user's text in `line` inert. */
  print(line: string): void {
    const second = Math.floor(Date.now() / 1000);
    if (second !== this.#second) {
      this.#second = second;
      this.#stamp = `[${new Date(second * 1000).toTimeString().slice(0, 8)}] `;
    }
    this.#output.write(`${this.#stamp}${line}\n`);
  }
}
