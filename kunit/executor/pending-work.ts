import { AsyncLocalStorage, createHook } from 'node:async_hooks';
import { setImmediate } from 'node:timers';
import type { RunningTest } from '../running-test.ts';
import { testFrames } from '../source/stack.ts';

/** Follows timers and promises back to the test that started them, which may have ended by the time they fail. */
export const owners = new AsyncLocalStorage<RunningTest>();

/** Node's kinds of work, by their names in `async_hooks`. These last until they are closed. */
const HANDLES: Readonly<Record<string, string>> = {
  Timeout: 'a timer',
  Immediate: 'a setImmediate callback',
  PROCESSWRAP: 'a child process',
  WORKER: 'a worker thread',
  TCPSERVERWRAP: 'a server',
  PIPESERVERWRAP: 'a server',
  TCPWRAP: 'a socket',
  UDPWRAP: 'a socket',
  FSEVENTWRAP: 'a file watcher',
  STATWATCHER: 'a file watcher',
};
/** These are over once they have called back. */
const REQUESTS: Readonly<Record<string, string>> = {
  FSREQCALLBACK: 'a file operation',
  FSREQPROMISE: 'a file operation',
  GETADDRINFOREQWRAP: 'a name lookup',
};
/** Noting where work began is slow, so a test that starts this much goes without. */
const MOST_TRACED = 1000;

interface Resource {
  readonly _destroyed?: boolean;
  hasRef?(): boolean | undefined;
}

interface Work {
  readonly type: string;
  readonly resource: Resource;
  readonly test: RunningTest;
  readonly trace: { stack: string };
}

/** Work that was `unref`ed is meant to be dropped. */
function isPending({ type, resource }: Work): boolean {
  return type in REQUESTS || (!resource._destroyed && resource.hasRef?.() === true);
}

function describe({ type, trace }: Work): string {
  const [frame] = testFrames(trace.stack).filter(({ file }) => !file.includes('node_modules'));
  return `${HANDLES[type] ?? REQUESTS[type]}${frame ? ` from ${frame.file}:${frame.line}` : ''}`;
}

/** Keeps track of the timers, processes, sockets and file operations that tests start. */
export class PendingWork {
  readonly #started = new Map<number, Work>();
  readonly #hook = createHook({
    init: (id, type, _trigger, resource) => {
      const test = (type in HANDLES || type in REQUESTS) && owners.getStore();
      if (!test) return;
      const trace = { stack: '' };
      if (this.#started.size < MOST_TRACED) Error.captureStackTrace(trace);
      this.#started.set(id, { type, resource, test, trace });
    },
    after: (id) => {
      if ((this.#started.get(id)?.type ?? '') in REQUESTS) this.#started.delete(id);
    },
  }).enable();

  /** Says what `test` has started that is not over. */
  async leftBy(test: RunningTest): Promise<string[]> {
    const left = (): Work[] => this.#pending().filter((work) => work.test === test);
    // What its cleanup closed is gone only after another turn of the event loop.
    if (left().length > 0) await new Promise(setImmediate);
    return [...new Set(left().map(describe))];
  }

  get isIdle(): boolean {
    return this.#pending().length === 0;
  }

  /** Stops keeping track, and says what will now never finish. */
  stop(): string[] {
    this.#hook.disable();
    const lines = this.#pending().map(
      (work) =>
        `${work.test.identity.fullName} left ${describe(work)} pending, and the run ended without waiting for it`,
    );
    return [...new Set(lines)];
  }

  #pending(): Work[] {
    for (const [id, work] of this.#started) if (!isPending(work)) this.#started.delete(id);
    return [...this.#started.values()];
  }
}
