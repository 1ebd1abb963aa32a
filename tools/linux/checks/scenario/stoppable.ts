/** Work that blocks the command's own thread, and must yet end on Ctrl-C or at a time limit. */
import { setImmediate } from 'node:timers/promises';
import { createContext, Script } from 'node:vm';
import { InputError } from '../../../../framework/input/input-error.ts';
import { type Kernel, switchKernel } from '../../../../framework/kernel/state.ts';

const LONGEST_TIMEOUT_MS = 2 ** 31 - 1;

/** The work took too long, or its kernel died between steps. */
export class Unfinished extends InputError {}

export interface Limits {
  /** 0 is no limit. */
  readonly timeoutSeconds: number;
  readonly signal: AbortSignal;
}

const CALL = new Script('work()');
const context = createContext();

/** `kernel` is the running one meanwhile. Only V8 can stop the work, and that skips every `finally` in it. */
export async function stoppably<T>(kernel: Kernel, { timeoutSeconds, signal }: Limits, work: () => T): Promise<T> {
  // A signal that came before now is heard only when the thread is idle.
  await setImmediate();
  signal.throwIfAborted();
  const timeout = timeoutSeconds > 0 ? Math.min(Math.ceil(timeoutSeconds * 1000), LONGEST_TIMEOUT_MS) : undefined;
  const previous = switchKernel(kernel);
  try {
    context.work = work;
    return CALL.runInContext(context, { timeout, breakOnSigint: true, displayErrors: false }) as T;
  } catch (error) {
    // These two are made in the script's context, and so are no instances of our Error.
    const code = (error as { code?: unknown } | undefined)?.code;
    if (code === 'ERR_SCRIPT_EXECUTION_INTERRUPTED') process.emit('SIGINT', 'SIGINT');
    if (code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    throw new Unfinished(`it timed out after ${timeoutSeconds} s (--timeout)`);
  } finally {
    switchKernel(previous);
  }
}
