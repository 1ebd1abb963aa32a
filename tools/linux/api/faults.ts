/** A warning or a crash in words, with the lines of C that led to it. The test's own lines are added later. */
import type { Stack } from '../agent/events.ts';
import type { Death } from '../agent/outcome.ts';
import { framesInTree } from '../agent/places.ts';
import type { Symbolizer } from '../machine/symbolize.ts';

const FRAMES_SHOWN = 6;

/** A bare `WARN_ON` has no text, and is known by its function. */
export function describeFault(symbols: Symbolizer, text: string, stack: Stack): string {
  const frames = framesInTree(symbols, stack).slice(0, FRAMES_SHOWN);
  const calls = frames.map(({ function: name, file, line }) => `    at ${name} (${file}:${line})`);
  return [text || `in ${frames[0]?.function ?? 'the kernel'}()`, ...calls].join('\n');
}

export function describeCrash(symbols: Symbolizer, { kind, what, stack }: Death): string {
  const text = { crash: what, hang: `a hang: it ${what}`, absent: `a call to ${what}(), which cannot run here` }[kind];
  return describeFault(symbols, text, stack);
}
