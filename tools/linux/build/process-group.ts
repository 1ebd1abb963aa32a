import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { errorCode } from '../../io/system-error.ts';

export interface Job {
  readonly command: string;
  readonly args: readonly string[];
  readonly cwd: string;
  readonly env?: NodeJS.ProcessEnv;
  /** Where both its output streams go: an open file, or a function that gets them piece by piece. */
  readonly output: number | ((text: string) => void);
  /** An open file that it holds for as long as it lives, so that a lock on it outlasts our own death. */
  readonly holds?: number;
  /** Told the command's process id. */
  readonly started?: (pid: number | undefined) => void;
  readonly signal: AbortSignal;
}

/** How long `make` gets to delete its half-written targets. */
const GRACE_SECONDS = 2;

/**
 * Becomes the command, beside a watcher that ends the whole group once our end of descriptor 3 closes.
 * That covers the ways of dying in which we run no code. A panicking kernel would otherwise dump core.
 */
const WATCHED = `
ulimit -c 0
(trap '' TERM; read -r _ <&3; kill -TERM 0; sleep ${GRACE_SECONDS}; kill -KILL 0) >/dev/null 2>&1 4<&- &
exec "$@" 3<&- 2>&1`;

function signalGroup(leader: number | undefined, signal: NodeJS.Signals): void {
  try {
    if (leader !== undefined) process.kill(-leader, signal);
  } catch (error) {
    if (errorCode(error) !== 'ESRCH') throw error;
  }
}

/**
 * Runs a command in a process group of its own, since a halting kernel signals its whole group, and leaves
 * nothing of that group behind. Returns the exit code, or null if a signal ended it.
 */
export async function runInGroup({
  command,
  args,
  cwd,
  env,
  output,
  holds,
  started,
  signal,
}: Job): Promise<number | null> {
  if (signal.aborted) return null;
  const child = spawn('/bin/sh', ['-c', WATCHED, 'sh', command, ...args], {
    cwd,
    env,
    detached: true,
    stdio: ['ignore', typeof output === 'number' ? output : 'pipe', 'ignore', 'pipe', holds ?? 'ignore'],
  });
  started?.(child.pid);
  if (typeof output !== 'number') child.stdout?.setEncoding('utf8').on('data', output);

  let lastResort: NodeJS.Timeout | undefined;
  const stop = (): void => {
    signalGroup(child.pid, 'SIGTERM');
    lastResort = setTimeout(() => signalGroup(child.pid, 'SIGKILL'), GRACE_SECONDS * 1000);
  };
  signal.addEventListener('abort', stop, { once: true });
  child.once('exit', () => signalGroup(child.pid, 'SIGKILL'));
  try {
    const [code] = await once(child, 'close');
    return code;
  } finally {
    signal.removeEventListener('abort', stop);
    clearTimeout(lastResort);
  }
}
