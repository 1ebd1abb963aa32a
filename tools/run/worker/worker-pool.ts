import type { Worker } from 'node:worker_threads';
import { isDebugged } from './debugging.ts';
import type { Instrumentation } from './protocol.ts';
import { startWorker } from './start-worker.ts';

let spare: Worker | undefined;

/** Keeps a thread ready ahead of need, so that it loads the framework while this one does something else. */
export function warmWorker(started?: Worker): void {
  if (spare || isDebugged()) return;
  const worker = started ?? startWorker();
  worker
    .on('error', () => {})
    .once('exit', () => {
      if (spare === worker) spare = undefined;
    });
  worker.unref();
  spare = worker;
}

export function discardWarmWorker(): void {
  void spare?.terminate();
  spare = undefined;
}

/** A thread that has run nothing yet. */
export function takeWorker(instrumentation: Instrumentation | undefined): Worker {
  const worker = instrumentation || !spare ? startWorker(instrumentation) : spare;
  if (worker === spare) spare = undefined;
  worker.ref();
  worker.stdout.on('data', (chunk) => process.stdout.write(chunk));
  worker.stderr.on('data', (chunk) => process.stderr.write(chunk));
  return worker;
}
