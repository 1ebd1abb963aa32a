/** A warning or a crash in words, with the lines of C that led to it. The test's own lines are added later. */
import type { Stack } from '../agent/events.ts';
import type { Death } from '../agent/outcome.ts';
import { framesInTree } from '../agent/places.ts';
import type { Symbolizer } from '../machine/symbolize.ts';

const FRAMES_SHOWN = 6;

/** As the model starts to tell the same crash, so that a test can expect it of both. */
const OOPS_WORDS: Readonly<Record<string, string>> = {
  'a NULL pointer was followed': 'NULL pointer dereference',
  'a NULL or wild pointer was followed': 'NULL pointer dereference, or a wild pointer',
  'an error pointer was followed': 'error pointer used as an address',
  'a division by zero': 'divide error: division by zero',
  'the stack overflowed': 'stack overflow',
};

/** A bare `WARN_ON` has no text, and is known by its function. */
export function describeFault(symbols: Symbolizer, text: string, stack: Stack): string {
  const frames = framesInTree(symbols, stack).slice(0, FRAMES_SHOWN);
  const calls = frames.map(({ function: name, file, line }) => `    at ${name} (${file}:${line})`);
  return [text || `in ${frames[0]?.function ?? 'the kernel'}()`, ...calls].join('\n');
}

export function describeCrash(symbols: Symbolizer, { kind, what, stack }: Death): string {
  const text = {
    crash: OOPS_WORDS[what] ?? what,
    hang: `hang: it ${what}`,
    absent: `a call to ${what}(), which cannot run here`,
  }[kind];
  return describeFault(symbols, text, stack);
}
