/** `kunit config` and `kunit build`. */
import { describeEngine } from '../../kunit/ktap/origin.ts';
import { EXIT } from '../io/exit-code.ts';
import { printable } from '../io/printable.ts';
import { interruptible } from '../io/signals.ts';
import { tell, writeOut } from '../io/streams.ts';
import type { Engine } from './engine.ts';
import type { ConfigChoice } from './request.ts';
import { EVERY_TEST } from './selection/select.ts';
import { nothingFound } from './suite-files.ts';

async function configure(engine: Engine, choice: ConfigChoice, signal: AbortSignal): Promise<void> {
  const described = describeEngine(engine.describe());
  const stored = await engine.configure(choice, signal);
  if (!signal.aborted) writeOut(`Engine: ${printable(described)}\nConfigured ${printable(stored)}\n`);
}

function tellCaveat(engine: Engine, { kunitconfigs }: ConfigChoice): void {
  const caveat = engine.caveat?.(kunitconfigs);
  if (caveat) tell(caveat);
}

export function config(engine: Engine, choice: ConfigChoice): Promise<number> {
  return interruptible(async (signal) => {
    await configure(engine, choice, signal);
    tellCaveat(engine, choice);
    return EXIT.ok;
  });
}

/** Listing the tests is what shows that all of them compile and load. */
export function build(engine: Engine, choice: ConfigChoice): Promise<number> {
  return interruptible(async (signal) => {
    await configure(engine, choice, signal);
    if (signal.aborted) return EXIT.interrupted;
    const loading = { found: nothingFound(), inputs: undefined, signal };
    const tests = await engine.load({ config: choice, useStoredConfig: true }, loading);
    try {
      const suites = await tests.list(EVERY_TEST);
      const cases = suites.reduce((sum, suite) => sum + suite.cases.length, 0);
      const built = engine.describe().kind === 'model' ? 'Built for the model, with no C' : 'Built';
      if (!signal.aborted) writeOut(`${built}. Suites: ${suites.length}, cases: ${cases}\n`);
      tellCaveat(engine, choice);
      return EXIT.ok;
    } finally {
      await tests.close?.();
    }
  });
}
