/** Makes a booted kernel the running one of the command's own thread, a piece of work at a time. */
import { setImmediate } from 'node:timers/promises';
import { createContext, Script } from 'node:vm';
import { InputError } from '../../../../framework/input/input-error.ts';
import { KernelOops } from '../../../../framework/kernel/oops.ts';
import { Kernel, switchKernel } from '../../../../framework/kernel/state.ts';
import { errorCode } from '../../../io/system-error.ts';
import { Connection, Unanswerable } from '../../api/connection.ts';
import { LinkedKernel } from '../../api/linked-kernel.ts';
import type { ApiHost } from '../../board/api-host.ts';

const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;

/** The kernel died between steps, or the work took too long. */
export class KernelLost extends InputError {}

const CALL = new Script('work()');
const context = createContext();

/** The thread is blocked meanwhile, so only V8 can stop it. That skips every `finally`. */
function stoppable<T>(work: () => T, timeoutSeconds: number): T {
  context.work = work;
  const timeout = timeoutSeconds > 0 ? Math.min(Math.ceil(timeoutSeconds * 1000), LONGEST_TIMEOUT_MS) : undefined;
  return CALL.runInContext(context, { timeout, breakOnSigint: true, displayErrors: false }) as T;
}

export class HostLink {
  readonly #host: ApiHost;
  readonly #signal: AbortSignal;
  #open: { readonly connection: Connection; close(): Promise<void> } | undefined;

  constructor(host: ApiHost, signal: AbortSignal) {
    this.#host = host;
    this.#signal = signal;
  }

  /** 0 seconds is no limit. */
  async run<T>(work: () => T, timeoutSeconds = 0): Promise<T> {
    if (!this.#open) {
      const { access, close } = await this.#host.link();
      this.#open = { connection: new Connection(access), close };
    }
    const { connection } = this.#open;
    await setImmediate();
    this.#signal.throwIfAborted();
    const real = new LinkedKernel(connection);
    const previous = switchKernel(new Kernel({ real, commandLine: connection.access.commandLine }));
    let failure: unknown;
    try {
      return stoppable(work, timeoutSeconds);
    } catch (error) {
      failure = error;
    } finally {
      switchKernel(previous);
    }
    // It may have stopped in the middle of an exchange.
    await this.close();
    throw this.#explained(failure, timeoutSeconds);
  }

  async close(): Promise<void> {
    const open = this.#open;
    this.#open = undefined;
    await open?.close();
  }

  #explained(error: unknown, timeoutSeconds: number): unknown {
    if (errorCode(error) === 'ERR_SCRIPT_EXECUTION_INTERRUPTED') process.emit('SIGINT', 'SIGINT');
    if (errorCode(error) === 'ERR_SCRIPT_EXECUTION_TIMEOUT')
      return new KernelLost(`it timed out after ${timeoutSeconds} s (--timeout)`);
    if (error instanceof KernelOops) return new KernelLost(`the kernel died between steps: ${error.message}`);
    return error instanceof Unanswerable ? new InputError(error.message) : error;
  }
}
