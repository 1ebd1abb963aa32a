import { Worker } from 'node:worker_threads';

/** Left to grow, the space for new objects costs a short run more in fresh pages than it saves in collections. */
const YOUNG_GENERATION_MB = 6;

/** A thread for tests. With `coverageFolder`, it writes there what V8 saw it run. */
export function startWorker(coverageFolder?: string): Worker {
  // The entries lie in dist/, beside whichever file this code is bundled into.
  return new Worker(new URL(coverageFolder ? 'measured-worker.js' : 'worker.cjs', import.meta.url), {
    workerData: coverageFolder,
    resourceLimits: { maxYoungGenerationSizeMb: YOUNG_GENERATION_MB },
  });
}
