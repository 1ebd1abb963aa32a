import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { packageRoot } from '../../io/package-root.ts';
import { withoutFirstStop } from './debugging.ts';
import type { Instrumentation } from './protocol.ts';

/** Left to grow, the space for new objects costs a short run more in fresh pages than it saves in collections. */
const YOUNG_GENERATION_MB = 6;

/** A thread for tests. With `instrumentation`, even an empty one, it runs the package's plain modules and not its bundle. */
export function startWorker(instrumentation?: Instrumentation): Worker {
  return new Worker(join(packageRoot(), 'dist', instrumentation ? 'plain-worker.js' : 'worker.cjs'), {
    ...(instrumentation && withoutFirstStop()),
    workerData: instrumentation,
    // Left to Node, this thread's own streams would have to be opened before the other could start.
    stdout: true,
    stderr: true,
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
  });
}
