import type { Worker } from 'node:worker_threads';
import { ABANDON_HOOK } from './protocol.ts';

/**
 * Has a stuck thread run its tests' cleanup. A message would never be read, but the inspector interrupts even an
 * endless loop, and costs nothing until then. In a Node built without one, the cleanup does not run.
 */
export async function askToAbandon(worker: Worker): Promise<void> {
  if (!process.features.inspector) return;
  const { Session } = await import('node:inspector');
  const session = new Session();
  const { threadId } = worker;
  session.connect();
  worker.once('exit', () => session.disconnect());
  session.on('NodeWorker.attachedToWorker', ({ params }) => {
    if (!params.workerInfo.title.startsWith(`[worker ${threadId}]`)) return;
    const message = JSON.stringify({ id: 1, method: 'Runtime.evaluate', params: { expression: `${ABANDON_HOOK}()` } });
    session.post('NodeWorker.sendMessageToWorker', { sessionId: params.sessionId, message });
  });
  session.post('NodeWorker.enable', { waitForDebuggerOnStart: false });
}
