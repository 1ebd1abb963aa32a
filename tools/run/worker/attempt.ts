import { MessageChannel, receiveMessageOnPort } from 'node:worker_threads';
import { InputError } from '../../../framework/input/input-error.ts';
import { errorCode } from '../../io/system-error.ts';
import { forDebugger, isDebugged, yieldToSignals } from './debugging.ts';
import { askToAbandon } from './interrupt.ts';
import { type BootRequest, hasUserCode, type WorkerMessage, type WorkerOrder } from './protocol.ts';
import { takeWorker } from './worker-pool.ts';

/** How long a stuck test's cleanup may take. */
const ABANDON_MS = 2000;
/** A tight limit is meant for the tests, and must not trip over a slow start. */
const SHORTEST_LOAD_SECONDS = 5;
const LONGEST_TIMER_MS = 2 ** 31 - 1;

export interface Limits {
  /** For loading, and then for each test. 0 is no limit. */
  readonly timeoutSeconds: number;
  readonly signal: AbortSignal;
  readonly coverageFolder?: string;
  /** For tests on a real kernel. Each thread gets a link of its own, since it may die in the middle of a call. */
  link?(): Promise<{ readonly access: unknown; close(): Promise<void> }>;
}

function causeOfDeath(error: unknown): string {
  if (errorCode(error) === 'ERR_WORKER_OUT_OF_MEMORY') return 'ran out of memory';
  return `brought its thread down: ${error instanceof Error ? error.message : String(error)}`;
}

/**
 * Gives one thread one request and passes on what it says. Resolves to undefined when it has finished, or else,
 * once the thread is gone, to why it did not.
 */
export async function attempt(
  request: BootRequest,
  limits: Limits,
  onMessage: (message: WorkerMessage) => void,
): Promise<string | undefined> {
  const { signal, coverageFolder } = limits;
  const inspect = request.listOnly ? undefined : request.inspect;
  const debugged = inspect !== undefined || isDebugged();
  const timeoutSeconds = debugged ? 0 : limits.timeoutSeconds;
  const sources = debugged
    ? request.sources.map((source) => forDebugger(source, inspect?.waits ?? false))
    : request.sources;
  const link = request.listOnly ? undefined : await limits.link?.();
  const worker = takeWorker(debugged || coverageFolder ? { coverageFolder, inspect } : undefined);
  if (inspect) yieldToSignals(worker);
  const { port1: inbox, port2: port } = new MessageChannel();
  let cause: string | undefined;
  let ending: 'finished' | 'abandoned' | undefined;
  let watchdog: NodeJS.Timeout | undefined;
  let failure: { readonly error: unknown } | undefined;
  let lastChance: NodeJS.Timeout | undefined;
  const stop = (): void => void worker.terminate();
  let finish = (): void => {};

  function hear(message: WorkerMessage): void {
    if (message.type === 'refused') throw new InputError(message.message);
    if (message.type === 'finished' || message.type === 'abandoned') {
      ending = message.type;
      stop();
      // The reports need not wait while the thread frees its memory.
      if (ending === 'finished') finish();
    } else if (!lastChance || message.type === 'log' || !hasUserCode(request)) {
      // A user's test that has been given up on may yet wake and claim a pass. Our own may have results unsent.
      onMessage(message);
    }
  }

  function receive(json: string): void {
    const batch = JSON.parse(json) as readonly WorkerMessage[];
    try {
      for (const message of batch) if (!failure && !ending) hear(message);
    } catch (error) {
      failure = { error };
      stop();
    }
    // The first tests may begin unannounced, in a batch that is still to come.
    const latest = batch.at(-1);
    if (latest?.type === 'loaded') allow(timeoutSeconds);
    if (latest?.type === 'begin') allow(timeoutSeconds * (latest.timeoutFactor ?? 1));
  }

  function drain(): void {
    for (let next = receiveMessageOnPort(inbox); next; next = receiveMessageOnPort(inbox)) receive(next.message);
  }

  function giveUp(why: string): void {
    if (ending || lastChance) return;
    cause = why;
    // Again and again, because if the cleanup hangs too, the first stop ends only the cleanup.
    lastChance = setInterval(stop, ABANDON_MS);
    void askToAbandon(worker);
  }

  function allow(seconds: number): void {
    clearTimeout(watchdog);
    if (seconds === 0) return;
    const timer = setTimeout(
      () => {
        // This thread may have been the slow one, held up by whoever reads its output.
        drain();
        if (watchdog === timer) giveUp(`timed out after ${seconds} s (--timeout)`);
      },
      Math.min(seconds * 1000, LONGEST_TIMER_MS),
    );
    watchdog = timer;
  }

  const onAbort = (): void => giveUp('was interrupted');
  allow(timeoutSeconds && Math.max(timeoutSeconds, SHORTEST_LOAD_SECONDS));
  signal.addEventListener('abort', onAbort);
  inbox.on('message', receive);
  worker.on('error', (error) => {
    cause ??= causeOfDeath(error);
  });
  worker.postMessage({ request: { ...request, sources }, port, access: link?.access } satisfies WorkerOrder, [port]);

  await new Promise<void>((resolve) => {
    finish = resolve;
    worker.once('exit', () => resolve());
  });
  drain();
  clearTimeout(watchdog);
  clearInterval(lastChance);
  signal.removeEventListener('abort', onAbort);
  inbox.close();
  await link?.close();
  if (failure) throw failure.error;
  return cause ?? (ending ? undefined : 'ended its thread before it was done');
}
