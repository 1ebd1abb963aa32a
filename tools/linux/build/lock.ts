import { closeSync, mkdirSync, openSync } from 'node:fs';
import { join } from 'node:path';
import pLimit, { type LimitFunction } from 'p-limit';
import { InputError } from '../../../framework/input/input-error.ts';
import { tell } from '../../io/streams.ts';
import { runInGroup } from './process-group.ts';

async function waitForLock(lock: number, folder: string, signal: AbortSignal): Promise<void> {
  const flock = (...flags: string[]) =>
    runInGroup({ words: ['flock', ...flags, '4'], cwd: folder, holds: lock, signal });
  const atOnce = await flock('-n');
  if (atOnce.code === 0) return;
  if (!atOnce.said) tell(`waiting for another run that is building in ${folder}`);
  const { code, said } = await flock();
  if (code !== 0) throw new InputError(`cannot lock it: ${said.trim()}`, { file: folder });
}

/** The lock belongs to the open file that `use` is given, so it goes when its last holder does, however that ends. */
async function withFileLock<T>(folder: string, signal: AbortSignal, use: (lock: number) => Promise<T>): Promise<T> {
  mkdirSync(folder, { recursive: true });
  const lock = openSync(join(folder, 'lock'), 'a');
  try {
    await waitForLock(lock, folder, signal);
    return await use(lock);
  } finally {
    closeSync(lock);
  }
}

/** By folder, so that this process does not take its own builds for another run's. */
const queues = new Map<string, LimitFunction>();

export function withLock<T>(folder: string, signal: AbortSignal, use: (lock: number) => Promise<T>): Promise<T> {
  const queue = queues.get(folder) ?? pLimit(1);
  queues.set(folder, queue);
  return queue(() => withFileLock(folder, signal, use));
}
