/**
 * The entry of the tests' thread when it is instrumented, for coverage or for a debugger. It loads the package's plain
 * modules, which have source maps, and does so only once that is set up.
 */
import { writeFileSync } from 'node:fs';
import { close, open, Session, url, waitForDebugger } from 'node:inspector';
import { join } from 'node:path';
import { threadId, workerData } from 'node:worker_threads';
import type { Instrumentation } from '../../run/worker/protocol.ts';

const { coverageFolder, inspect } = workerData as Instrumentation;

/** Returns the function that saves the counts. On its own thread, a session answers at once. */
function startCounting(folder: string): () => void {
  const session = new Session();
  session.connect();
  session.post('Profiler.enable');
  session.post('Profiler.startPreciseCoverage', { callCount: true, detailed: true });
  return () => {
    let counts: unknown;
    session.post('Profiler.takePreciseCoverage', (_, result) => {
      counts = result;
    });
    writeFileSync(join(folder, `${threadId}.json`), JSON.stringify(counts));
  };
}

if (inspect) open(inspect.port, inspect.host);
const refusal =
  inspect && !url() ? `no debugger can attach: ${inspect.host}:${inspect.port} cannot be listened on` : undefined;
if (inspect?.waits && !refusal) waitForDebugger();
const saveCounts = coverageFolder ? startCounting(coverageFolder) : undefined;

function beforeFinishing(): void {
  saveCounts?.();
  // The thread would otherwise wait for the debugger to leave.
  if (inspect) close();
}

const { serve } = await import('../worker-main.ts');
void serve({ importModule: (url) => import(url), beforeFinishing, refusal });
