import { once } from 'node:events';
import { parentPort } from 'node:worker_threads';
import { InputError } from '../../../../framework/input/input-error.ts';
import type { Environment } from '../../../../kunit/environment.ts';
import { Executor } from '../../../../kunit/executor/executor.ts';
import { PendingWork } from '../../../../kunit/executor/pending-work.ts';
import { captureOutput, catchStrays, linger, STACK_FRAMES } from '../../../../kunit/executor/strays.ts';
import { displayPath } from '../../../../kunit/source/original.ts';
import { testFrames } from '../../../../kunit/source/stack.ts';
import { NEEDS_A_KERNEL } from '../../../../suites/board/start.ts';
import { kernelEnvironment } from '../../../../suites/environment.ts';
import { select } from '../../selection/select.ts';
import { ABANDON_HOOK, hasUserCode, type WorkerMessage, type WorkerOrder } from '../protocol.ts';
import { type ImportModule, loadSuites } from './load-suites.ts';
import { Outbox } from './outbox.ts';
import { listSuites, planFor } from './planning.ts';

const STUCK_FRAMES_SHOWN = 8;

/** What the thread's entry provides. */
export interface Entry {
  /** Code inside the bundle cannot use `import()` itself. */
  readonly importModule: ImportModule;
  /** Makes the real kernel of an order the running one. */
  joinKernel(access: unknown): Promise<Environment>;
  beforeFinishing?(): void;
  /** Why the thread could not be set up as it was asked. */
  readonly refusal?: string;
}

/** The hook runs on top of the stuck test's stack, from an interrupt, and must not wait for anything. */
function offerToAbandon(executor: Executor, outbox: Outbox): void {
  const abandon = (): void => {
    const trace = { stack: '' };
    Error.captureStackTrace(trace, abandon);
    for (const { file, line } of testFrames(trace.stack).slice(0, STUCK_FRAMES_SHOWN)) {
      outbox.add({ type: 'log', line: `    stuck at ${file}:${line}` });
    }
    // Sent first, in case the cleanup hangs too.
    outbox.flush();
    executor.abandon();
    outbox.sendNow({ type: 'abandoned' });
  };
  Object.defineProperty(globalThis, ABANDON_HOOK, { value: abandon });
}

async function boot(
  { request, access }: WorkerOrder,
  outbox: Outbox,
  { importModule, joinKernel }: Entry,
): Promise<void> {
  const { sources, tests, listOnly, explain } = request;
  const remark = (text: string): void => outbox.sendNow({ type: 'remark', text });
  const strays = {
    output: remark,
    error: (message: string) => outbox.sendNow({ type: 'event', event: { type: 'error', message }, path: [] }),
  };
  catchStrays(strays);
  if (hasUserCode(request)) captureOutput(strays);

  const environment = access ? await joinKernel(access) : kernelEnvironment(request.kernelArgs);
  const loaded = await loadSuites(sources, { remark, explain, importModule });
  const listing = 'globs' in tests ? select(listSuites(loaded), tests) : tests;
  const plan = planFor(listing, loaded);
  const onBoard = !access && !listOnly && listing.find(({ board }) => board);
  if (onBoard)
    throw new InputError(`suite "${onBoard.name}": ${NEEDS_A_KERNEL}`, {
      file: displayPath(onBoard.board?.file ?? ''),
    });
  outbox.sendNow({ type: 'loaded', suiteCount: plan.length, listing: listOnly ? listing : undefined });
  if (listOnly) return;

  const pendingWork = hasUserCode(request) ? new PendingWork() : undefined;
  const executor = new Executor({
    environment,
    resumeAfter: request.resumeAfter,
    explain: explain ? (await import('./explaining.ts')).explainCalls : undefined,
    failOnLeftovers: request.failOnLeftovers,
    pendingWork,
    listener: {
      begin: (path, name, timeoutFactor) => outbox.add({ type: 'begin', path, name, timeoutFactor }),
      log: (line) => outbox.add({ type: 'log', line }),
      event: (event, path) => outbox.add({ type: 'event', event, path }),
    },
  });
  offerToAbandon(executor, outbox);
  // biome-ignore lint/suspicious/noDebugger: this is where --inspect-brk stops when no file of the user's does
  if (request.inspect?.waits && !hasUserCode(request)) debugger;
  await executor.run(plan);
  outbox.sendNow({ type: 'begin', path: [], name: '' });
  await linger();
  for (const dropped of pendingWork?.stop() ?? []) (request.failOnLeftovers ? strays.error : remark)(dropped);
}

/** Carries out one order from the command's thread, which then stops this one. */
export async function serve(entry: Entry): Promise<void> {
  const { beforeFinishing, refusal } = entry;
  if (!parentPort) throw new Error('this runs on a worker thread');
  const [order] = (await once(parentPort, 'message')) as [WorkerOrder];
  const outbox = new Outbox(order.port, hasUserCode(order.request));
  Error.stackTraceLimit = STACK_FRAMES;
  let last: WorkerMessage = { type: 'finished' };
  try {
    if (refusal) throw new InputError(refusal);
    await boot(order, outbox, entry);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    last = { type: 'refused', message: error.message };
  } finally {
    beforeFinishing?.();
  }
  outbox.sendNow(last);
}
