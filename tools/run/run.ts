import { interruptible } from '../io/signals.ts';
import type { Engine } from './engine.ts';
import type { RunRequest } from './request.ts';
import { runOnce } from './run-once.ts';

/** `kunit run` and `kunit exec`. Returns the exit code. */
export function run(engine: Engine, request: RunRequest): Promise<number> {
  return interruptible(async (signal) =>
    request.watch
      ? (await import('./watch/watch.ts')).watch(engine, request, signal)
      : runOnce(engine, request, signal),
  );
}
