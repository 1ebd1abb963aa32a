import { closeSync, openSync, readSync } from 'node:fs';
import { InputError } from '../../framework/input/input-error.ts';
import { gzipError, isGzip, zlib } from './compression.ts';
import { decodeText } from './encoding.ts';
import { errorCode, fileError } from './system-error.ts';

const MAX_FILE_MIB = 64;
const CHUNK_BYTES = 1 << 16;

function readToEnd(descriptor: number, file: string): Buffer {
  const chunks: Buffer[] = [];
  const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
  // Counted while reading, because a pipe or a device reports no size.
  for (let total = 0; total <= MAX_FILE_MIB << 20; ) {
    const length = readWhenReady(descriptor, chunk);
    if (length === 0) return Buffer.concat(chunks);
    chunks.push(Buffer.from(chunk.subarray(0, length)));
    total += length;
  }
  throw new InputError(`it is larger than the limit of ${MAX_FILE_MIB} MiB`, { file });
}

/** Standard input may be a non-blocking pipe whose writer is slower than we are. */
function readWhenReady(descriptor: number, chunk: Buffer): number {
  for (;;) {
    try {
      return readSync(descriptor, chunk);
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }
  }
}

/** A whole file, or standard input for `-`. */
export function readBytes(file: string): Buffer {
  try {
    if (file === '-') return readToEnd(0, file);
    const descriptor = openSync(file, 'r');
    try {
      return readToEnd(descriptor, file);
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    throw fileError(error, 'read', file);
  }
}

/** The same, unpacked if it is gzip. */
export function readUnpacked(file: string): Buffer {
  const bytes = readBytes(file);
  if (!isGzip(bytes, file)) return bytes;
  try {
    return zlib().gunzipSync(bytes, { maxOutputLength: MAX_FILE_MIB << 20 });
  } catch (error) {
    if (errorCode(error) !== 'ERR_BUFFER_TOO_LARGE') throw gzipError(error, file);
    throw new InputError(`unpacked, it is larger than the limit of ${MAX_FILE_MIB} MiB`, { file });
  }
}

/** A user's text file, however it was saved. */
export function readText(file: string): string {
  return decodeText(readUnpacked(file));
}
