import { closeSync, fstatSync, mkdtempSync, openSync, readSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { runInGroup } from '../process-group.ts';

export interface BootRequest {
  /** In a folder that is this run's alone. */
  readonly kernel: string;
  readonly args: readonly string[];
  /** 0 for no limit. */
  readonly timeoutSeconds: number;
  readonly signal: AbortSignal;
}

export interface Boot {
  readonly console: Buffer;
  /** Why we had to stop it, if we did. */
  readonly stopped: string | undefined;
}

const MAX_CONSOLE_MIB = 64;
const WATCH_INTERVAL_MS = 100;

/** `lpj` spares the delay loop's calibration. */
const BASE_ARGS = 'mem=256M console=tty con=null con0=null,fd:1 lpj=1000000 uml_dir=. panic_on_oops=1'.split(' ');
const KUNIT_ARGS = ['kunit.enable=1', 'kunit_shutdown=halt'];

export async function bootKernel({ kernel, args, timeoutSeconds, signal }: BootRequest): Promise<Boot> {
  const cwd = mkdtempSync(join(dirname(kernel), 'boot-'));
  // A file, because the kernel's console drops lines when a pipe is full.
  const output = openSync(join(cwd, 'console'), 'a+');
  const limit = new AbortController();
  const startedAt = performance.now();
  const watch = setInterval(() => {
    if (timeoutSeconds > 0 && performance.now() - startedAt > timeoutSeconds * 1000) {
      limit.abort(`timed out after ${timeoutSeconds} s`);
    } else if (fstatSync(output).size > MAX_CONSOLE_MIB << 20) {
      limit.abort(`printed more than the limit of ${MAX_CONSOLE_MIB} MiB`);
    }
  }, WATCH_INTERVAL_MS);
  const interrupt = (): void => limit.abort();
  signal.addEventListener('abort', interrupt);
  try {
    signal.throwIfAborted();
    await runInGroup({
      command: kernel,
      args: [...BASE_ARGS, ...args, ...KUNIT_ARGS],
      cwd,
      output,
      signal: limit.signal,
    });
    signal.throwIfAborted();
    const console = Buffer.alloc(Math.min(fstatSync(output).size, MAX_CONSOLE_MIB << 20));
    readSync(output, console, { position: 0 });
    return { console, stopped: limit.signal.reason };
  } finally {
    signal.removeEventListener('abort', interrupt);
    clearInterval(watch);
    closeSync(output);
    rmSync(cwd, { recursive: true, force: true });
  }
}
