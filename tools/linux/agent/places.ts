/** Addresses in a board's kernel, and the ways that it dies, in words. */
import { isAbsolute } from 'node:path';
import type { Frame, Symbolizer } from '../machine/symbolize.ts';
import type { Stack } from './events.ts';
import type { Death, Warning } from './outcome.ts';

/** The frames in the tree's C files and the drivers': not the agent's, nor those of inline functions in common headers. */
export function framesInTree(symbols: Pick<Symbolizer, 'frames' | 'drivers'>, stack: Stack): Frame[] {
  const isShown = (file: string): boolean =>
    symbols.drivers?.includes(file) || (!isAbsolute(file) && !/^(include|arch|\.\.)\//.test(file));
  return symbols.frames(stack).filter(({ file }) => file && isShown(file));
}

export const describeFrame = (frame: Frame): string => `${frame.file}:${frame.line} in ${frame.function}()`;

/** Such as ` at drivers/clk/x.c:12 in x_set_rate()`, or nothing if the stack does not tell. */
export function placeOf(symbols: Symbolizer, stack: Stack): string {
  const [frame] = framesInTree(symbols, stack);
  return frame ? ` at ${describeFrame(frame)}` : '';
}

/** It follows the name of a driver or a call: `crashes at …: a NULL pointer was followed`. */
export function describeDeath(symbols: Symbolizer, { kind, what, stack }: Death): string {
  const place = placeOf(symbols, stack);
  if (kind === 'absent') return `calls ${what}(), which cannot run here,${place}`.replace(/,$/, '');
  return `${kind === 'hang' ? 'hangs' : 'crashes'}${place}: ${what}`;
}

export function describeWarning(symbols: Symbolizer, { text, stack }: Pick<Warning, 'text' | 'stack'>): string {
  return `warns${placeOf(symbols, stack)}${text && `: ${text}`}`;
}
