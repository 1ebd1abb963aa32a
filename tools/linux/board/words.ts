/** A real clock's facts, spelt as scenarios and reports spell them. */

import type { Input } from '../agent/answers.ts';

/** A driver may put anything in a name. What would break a scenario's line is written as in a URL. */
export function wordFor(name: string): string {
  return name.replace(/[\s%,\p{C}]|^[#?]|=(?=>)/gu, encodeURIComponent);
}

/** One that nothing provides is marked with a `?`. */
export function inputWord({ clock, name, firmwareName }: Input): string {
  return clock === undefined ? `?${wordFor(name ?? firmwareName ?? '')}` : wordFor(clock);
}

export const inputsWord = (inputs: readonly Input[]): string => inputs.map(inputWord).join() || 'none';

export const cellsWord = (cells: readonly number[]): string => cells.join(':');
