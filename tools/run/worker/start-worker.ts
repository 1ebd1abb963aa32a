import { join } from 'node:path';
import { Worker } from 'node:worker_threads';
import { packageRoot } from '../../io/package-root.ts';

/** Left to grow, the space for new objects costs a short run more in fresh pages than it saves in collections. */
const YOUNG_GENERATION_MB = 6;

/** A thread for tests. With `coverageFolder`, it writes there what V8 saw it run. */
export function startWorker(coverageFolder?: string): Worker {
  return new Worker(join(packageRoot(), 'dist', coverageFolder ? 'measured-worker.js' : 'worker.cjs'), {
    workerData: coverageFolder,
    // Left to Node, this thread's own streams would have to be opened before the other could start.
    stdout: true,
    stderr: true,
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
  });
}
