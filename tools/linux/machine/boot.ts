import { closeSync, fstatSync, mkdtempSync, openSync, readSync, rmSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { errorCode } from '../../io/system-error.ts';
import { commandFor } from '../build/emulator.ts';
import { runInGroup } from '../build/process-group.ts';

export interface BootRequest {
  /** In a folder that is this run's alone. */
  readonly kernel: string;
  readonly args: readonly string[];
  /** Added to our own environment. */
  readonly env?: NodeJS.ProcessEnv;
  /** 0 for no limit. */
  readonly timeoutSeconds: number;
  /** Gets the console as it comes. By returning true it starts the time limit afresh. */
  readonly follow?: (bytes: Buffer) => boolean;
  /** Make it panic when its time is up, so that it says where it was. */
  readonly panicsOnTimeout?: boolean;
  readonly signal: AbortSignal;
}

export interface Boot {
  readonly console: Buffer;
  /** Why we had to stop it, if we did. */
  readonly stopped: string | undefined;
}

const MAX_CONSOLE_MIB = 64;
const WATCH_INTERVAL_MS = 50;
const TIME_TO_PANIC_MS = 5000;
/** A tick of the timer can catch a kernel that has halted on its way out, and it then never ends. */
const TIME_TO_EXIT_MS = 1000;
const HALTED = /(^|\n|\] )reboot: System halted\s*$/;

/** `lpj` spares the delay loop's calibration. */
const BASE_ARGS = 'mem=256M console=tty con=null con0=null,fd:1 lpj=1000000 uml_dir=. panic_on_oops=1'.split(' ');
const KUNIT_ARGS = ['kunit.enable=1', 'kunit_shutdown=halt'];

/** The kernel runs in a folder of its own, and the user means the one that they are in. */
const fromHere = (word: string): string => word.replace(/(?<=^(?:dtb|initrd)=).+/, (path) => resolve(path));

export async function bootKernel(request: BootRequest): Promise<Boot> {
  const { kernel, timeoutSeconds, follow, signal } = request;
  signal.throwIfAborted();
  const cwd = mkdtempSync(join(dirname(kernel), 'boot-'));
  // A file, because the kernel's console drops lines when a pipe is full.
  const output = openSync(join(cwd, 'console'), 'a+');
  const limit = new AbortController();
  const pieces: Buffer[] = [];
  let [size, since] = [0, performance.now()];
  let [pid, stopped]: [number | undefined, string | undefined] = [undefined, undefined];
  let [lastWords, heardAt] = ['', since];
  let trouble: unknown;

  function readOn(): void {
    const piece = Buffer.alloc(Math.min(fstatSync(output).size, MAX_CONSOLE_MIB << 20) - size);
    if (piece.length === 0) return;
    size += readSync(output, piece, { position: size });
    pieces.push(piece);
    [lastWords, heardAt] = [lastWords.slice(-80) + piece.subarray(-80), performance.now()];
    if (follow?.(piece) && !stopped) since = performance.now();
  }

  function check(): void {
    readOn();
    const waited = performance.now() - since;
    if (stopped) {
      if (waited > TIME_TO_PANIC_MS) limit.abort();
    } else if (performance.now() - heardAt > TIME_TO_EXIT_MS && HALTED.test(lastWords)) {
      limit.abort();
    } else if (size >= MAX_CONSOLE_MIB << 20) {
      stopped = `printed more than the limit of ${MAX_CONSOLE_MIB} MiB`;
      limit.abort();
    } else if (timeoutSeconds > 0 && waited > timeoutSeconds * 1000) {
      [stopped, since] = [`timed out after ${timeoutSeconds} s`, performance.now()];
      if (request.panicsOnTimeout && pid) process.kill(pid, 'SIGTRAP');
      else limit.abort();
    }
  }

  const watch = setInterval(() => {
    try {
      check();
    } catch (error) {
      // The kernel may have ended just before it was to be signalled.
      if (errorCode(error) === 'ESRCH') return;
      trouble ??= error;
      limit.abort();
    }
  }, WATCH_INTERVAL_MS);
  const interrupt = (): void => limit.abort();
  signal.addEventListener('abort', interrupt);
  try {
    const [command, ...words] = commandFor(kernel);
    await runInGroup({
      command,
      args: [...words, ...BASE_ARGS, ...request.args.map(fromHere), ...KUNIT_ARGS],
      cwd,
      // A kernel that counts coverage would otherwise write into its build's folder.
      env: { ...process.env, GCOV_PREFIX: cwd, GCOV_PREFIX_STRIP: '0', ...request.env },
      output,
      started: (leader) => {
        pid = leader;
      },
      signal: limit.signal,
    });
    signal.throwIfAborted();
    if (trouble) throw trouble;
    readOn();
    return { console: Buffer.concat(pieces), stopped };
  } finally {
    signal.removeEventListener('abort', interrupt);
    clearInterval(watch);
    closeSync(output);
    rmSync(cwd, { recursive: true, force: true });
  }
}
