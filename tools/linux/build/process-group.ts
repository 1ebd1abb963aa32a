import { spawn } from 'node:child_process';
import { once } from 'node:events';
import type { Duplex } from 'node:stream';
import { errorCode } from '../../io/system-error.ts';

export interface Job {
  readonly words: readonly string[];
  readonly cwd: string;
  readonly env?: NodeJS.ProcessEnv;
  /** An open file for both its output streams, or a function that hears them piece by piece. */
  readonly output?: number | ((text: string) => void);
  /** An open file that it holds for as long as it lives, so that a lock on it outlasts our own death. */
  readonly holds?: number;
  /** Gives it a socket as descriptor 5. */
  readonly hasChannel?: boolean;
  readonly signal: AbortSignal;
}

export interface Group {
  readonly channel: Duplex | undefined;
  /** The code is null if it never started, or a signal ended it. `said` is all that went to no file. */
  readonly ended: Promise<{ readonly code: number | null; readonly said: string }>;
  /** Signals the command itself. */
  kill(signal: NodeJS.Signals): void;
}

/** How long `make` gets to delete its half-written targets. */
const GRACE_SECONDS = 2;

/**
 * Becomes the command, beside a watcher that ends the whole group once our end of descriptor 3 closes.
 * That covers the ways of dying in which we run no code. A panicking kernel would otherwise dump core.
 */
const WATCHED = `
ulimit -c 0
(trap '' TERM; read -r _ <&3; kill -TERM 0; sleep ${GRACE_SECONDS}; kill -KILL 0) >/dev/null 2>&1 4<&- 5<&- &
exec "$@" 3<&- 2>&1`;

function signalGroup(leader: number | undefined, signal: NodeJS.Signals): void {
  try {
    if (leader !== undefined) process.kill(-leader, signal);
  } catch (error) {
    if (errorCode(error) !== 'ESRCH') throw error;
  }
}

/** A halting kernel signals its whole process group, so each command gets its own, of which nothing is left behind. */
export function startGroup({ words, cwd, env, output, holds, hasChannel, signal }: Job): Group {
  const stdout = typeof output === 'number' ? output : 'pipe';
  const child = spawn('/bin/sh', ['-c', WATCHED, 'sh', ...words], {
    cwd,
    env,
    detached: true,
    stdio: ['ignore', stdout, 'ignore', 'pipe', holds ?? 'ignore', hasChannel ? 'pipe' : 'ignore'],
  });
  let said = '';
  child.stdout?.setEncoding('utf8').on('data', (text: string) => {
    said += text;
    if (typeof output === 'function') output(text);
  });
  let lastResort: NodeJS.Timeout | undefined;
  const stop = (): void => {
    signalGroup(child.pid, 'SIGTERM');
    lastResort = setTimeout(() => signalGroup(child.pid, 'SIGKILL'), GRACE_SECONDS * 1000);
  };
  signal.addEventListener('abort', stop, { once: true });
  child.once('exit', () => signalGroup(child.pid, 'SIGKILL'));
  const ended = once(child, 'close')
    .then(
      ([code]) => ({ code, said }),
      (error: Error) => ({ code: null, said: error.message }),
    )
    .finally(() => {
      signal.removeEventListener('abort', stop);
      clearTimeout(lastResort);
    });
  // One that has died is noticed when it closes.
  const channel = (child.stdio?.at(5) as Duplex | null | undefined)?.on('error', () => {});
  return { channel, ended, kill: (name) => void child.kill(name) };
}

/** Throws if the signal aborts it. */
export async function runInGroup(job: Job): Group['ended'] {
  job.signal.throwIfAborted();
  const ended = await startGroup(job).ended;
  job.signal.throwIfAborted();
  return ended;
}
