/** Boots a kernel that runs KUnit and halts, within a time limit. */
import { setTimeout as sleep } from 'node:timers/promises';
import { type Launch, MAX_CONSOLE_MIB, Machine } from './machine.ts';

export interface BootRequest extends Omit<Launch, 'files' | 'hasChannel'> {
  /** 0 for no limit. */
  readonly timeoutSeconds: number;
  /** Gets the console as it comes. By returning true it starts the time limit afresh. */
  readonly follow?: (bytes: Buffer) => boolean;
  /** Make it panic when its time is up, so that it says where it was. */
  readonly panicsOnTimeout?: boolean;
}

export interface Boot {
  readonly console: Buffer;
  /** Why we had to stop it, if we did. */
  readonly stopped: string | undefined;
}

const WATCH_INTERVAL_MS = 50;
const TIME_TO_PANIC_MS = 5000;
/** A tick of the timer can catch a kernel that has halted on its way out, and it then never ends. */
const TIME_TO_EXIT_MS = 1000;
const HALTED = /(^|\n|\] )reboot: System halted\s*$/;

const CONSOLE_ARGS = ['console=tty', 'con0=null,fd:1', 'panic_on_oops=1'];
const KUNIT_ARGS = ['kunit.enable=1', 'kunit_shutdown=halt'];

export async function bootKernel(request: BootRequest): Promise<Boot> {
  const { image, buildDir, args, env, timeoutSeconds, follow, signal } = request;
  const machine = new Machine({ image, buildDir, env, signal, args: [...CONSOLE_ARGS, ...args, ...KUNIT_ARGS] });
  const hasEnded = machine.ended.then(() => true);
  const pieces: Buffer[] = [];
  let [size, lastWords, since, heardAt] = [0, '', performance.now(), performance.now()];
  let stopped: string | undefined;

  function readOn(): void {
    const piece = machine.readConsole();
    if (piece.length === 0) return;
    pieces.push(piece);
    size += piece.length;
    [lastWords, heardAt] = [lastWords.slice(-80) + piece.subarray(-80), performance.now()];
    if (follow?.(piece) && !stopped) since = heardAt;
  }

  try {
    while (!(await Promise.race([hasEnded, sleep(WATCH_INTERVAL_MS, false, { ref: false })]))) {
      readOn();
      const waited = performance.now() - since;
      if (stopped) {
        if (waited > TIME_TO_PANIC_MS) break;
      } else if (performance.now() - heardAt > TIME_TO_EXIT_MS && HALTED.test(lastWords)) {
        break;
      } else if (size >= MAX_CONSOLE_MIB << 20) {
        stopped = `printed more than the limit of ${MAX_CONSOLE_MIB} MiB`;
        break;
      } else if (timeoutSeconds > 0 && waited > timeoutSeconds * 1000) {
        [stopped, since] = [`timed out after ${timeoutSeconds} s`, performance.now()];
        machine.kill(request.panicsOnTimeout ? 'SIGTRAP' : 'SIGKILL');
      }
    }
  } finally {
    machine.kill('SIGKILL');
    await machine.ended;
  }
  signal.throwIfAborted();
  readOn();
  return { console: Buffer.concat(pieces), stopped };
}
