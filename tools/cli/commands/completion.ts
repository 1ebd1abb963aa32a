import type { Arguments } from 'yargs';

type Done = (completions: string[]) => void;
type Usual = (filter: (error: Error | null, completions?: string[]) => void) => void;

/** Adds the built-in configurations to what yargs offers. When nothing fits, the shell falls back on file names. */
export function complete(current: string, given: Arguments, usual: Usual, done: Done): void {
  const wantsConfig = [given.kunitconfig].flat().at(-1) === current;
  if (wantsConfig) void import('../../run/config/index.ts').then(({ BUILT_IN_NAMES }) => done([...BUILT_IN_NAMES]));
  else usual((_, completions = []) => done(completions));
}
