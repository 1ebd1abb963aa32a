import { accessSync, closeSync, constants, fstatSync, openSync, readSync, statSync } from 'node:fs';
import { setImmediate, setTimeout } from 'node:timers/promises';
import { InputError } from '../../../framework/input/input-error.ts';
import { unpackChunks } from '../../io/compression.ts';
import { errorCode, fileError } from '../../io/system-error.ts';

const CHUNK_BYTES = 1 << 16;
const POLL_MS = 20;

export const displayName = (file: string): string => (file === '-' ? 'standard input' : file);

/** Fails now for a log that could not be read later. */
export function checkReadable(file: string): void {
  try {
    if (file !== '-') accessSync(file, constants.R_OK);
    if ((file === '-' ? fstatSync(0) : statSync(file)).isDirectory()) {
      throw new InputError('cannot read it: it is a folder', { file: displayName(file) });
    }
  } catch (error) {
    throw fileError(error, 'read', displayName(file));
  }
}

/** A file, or a device such as /dev/kmsg. No read blocks, and signals are heard between reads. */
async function* readDescriptor(descriptor: number, signal: AbortSignal | undefined): AsyncGenerator<Uint8Array> {
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  try {
    while (!signal?.aborted) {
      try {
        const length = readSync(descriptor, chunk);
        if (length === 0) return;
        yield chunk.subarray(0, length);
        await setImmediate();
      } catch (error) {
        if (errorCode(error) !== 'EAGAIN') throw error;
        await setTimeout(POLL_MS);
      }
    }
  } finally {
    closeSync(descriptor);
  }
}

async function open(file: string, signal: AbortSignal | undefined): Promise<AsyncIterable<Uint8Array>> {
  const descriptor = file === '-' ? undefined : openSync(file, constants.O_RDONLY | constants.O_NONBLOCK);
  if (descriptor !== undefined && !fstatSync(descriptor).isFIFO()) return readDescriptor(descriptor, signal);
  const stream =
    descriptor === undefined
      ? process.stdin
      : new (await import('node:net')).Socket({ fd: descriptor, writable: false });
  return signal ? (await import('node:stream')).addAbortSignal(signal, stream) : stream;
}

async function* storedChunks(file: string, signal?: AbortSignal): AsyncGenerator<Uint8Array> {
  try {
    yield* await open(file === '/dev/stdin' ? '-' : file, signal);
  } catch (error) {
    throw fileError(error, 'read', displayName(file));
  }
}

/** The bytes of a log, or of standard input for `-`, until they end or `signal` aborts. A chunk lasts until the next. */
export async function* readChunks(file: string, signal?: AbortSignal): AsyncGenerator<Uint8Array> {
  try {
    yield* unpackChunks(storedChunks(file, signal), displayName(file));
  } catch (error) {
    // Stopping cuts gzip data off, which is no fault of the file.
    if (!signal?.aborted) throw error;
  }
}
