/** `kunit config` and `kunit build`. */
import { EXIT } from '../io/exit-code.ts';
import { printable } from '../io/printable.ts';
import { interruptible } from '../io/signals.ts';
import { writeOut } from '../io/streams.ts';
import type { Engine } from './engine.ts';
import type { ConfigChoice } from './request.ts';
import { EVERY_TEST } from './selection/select.ts';

async function configure(engine: Engine, choice: ConfigChoice, signal: AbortSignal): Promise<void> {
  const stored = await engine.configure(choice, signal);
  if (!signal.aborted) writeOut(`Configured ${printable(stored)}\n`);
}

export function config(engine: Engine, choice: ConfigChoice): Promise<number> {
  return interruptible(async (signal) => {
    await configure(engine, choice, signal);
    return EXIT.ok;
  });
}

/** Listing the tests is what shows that all of them compile and load. */
export function build(engine: Engine, choice: ConfigChoice): Promise<number> {
  return interruptible(async (signal) => {
    await configure(engine, choice, signal);
    if (signal.aborted) return EXIT.interrupted;
    const loading = { found: { files: [], folders: [] }, inputs: undefined, signal };
    const tests = await engine.load({ config: choice, useStoredConfig: true }, loading);
    try {
      const suites = await tests.list(EVERY_TEST);
      const cases = suites.reduce((sum, suite) => sum + suite.cases.length, 0);
      if (!signal.aborted) writeOut(`Built. Suites: ${suites.length}, cases: ${cases}\n`);
      return EXIT.ok;
    } finally {
      await tests.close?.();
    }
  });
}
