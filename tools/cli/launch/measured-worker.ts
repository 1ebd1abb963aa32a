/** The entry of the tests' thread under `--coverage`. V8 must start counting before any measured code is loaded. */
import { writeFileSync } from 'node:fs';
import { Session } from 'node:inspector/promises';
import { join } from 'node:path';
import { threadId, workerData } from 'node:worker_threads';

const session = new Session();
session.connect();
await session.post('Profiler.enable');
await session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });

const { serve } = await import('../../run/worker/inside/serve.ts');
void serve({
  importModule: (url) => import(url),
  async beforeFinishing() {
    const coverage = await session.post('Profiler.takePreciseCoverage');
    writeFileSync(join(String(workerData), `${threadId}.json`), JSON.stringify(coverage));
  },
});
