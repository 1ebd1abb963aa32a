import { writeSync } from 'node:fs';
import { isatty } from 'node:tty';
import { printable } from './printable.ts';
import { errorCode, fileError } from './system-error.ts';

/** Thrown when the reader of our output has gone, as after `| head`. The command ends quietly. */
export class ClosedPipe extends Error {}

function writeAll(descriptor: number, content: string | Uint8Array): void {
  const bytes = typeof content === 'string' ? Buffer.from(content) : content;
  for (let written = 0; written < bytes.length; ) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      if (errorCode(error) !== 'EAGAIN') throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/** Writes to standard output at once, so that a slow reader holds us back and an exit loses nothing. */
export function writeOut(content: string | Uint8Array): void {
  clearStatus();
  try {
    writeAll(1, content);
  } catch (error) {
    throw errorCode(error) === 'EPIPE' ? new ClosedPipe() : fileError(error, 'write', 'standard output');
  }
}

export function writeErr(text: string): void {
  clearStatus();
  try {
    writeAll(2, text);
  } catch {
    // There is nowhere left to say so.
  }
}

/** `kunit: MESSAGE` on standard error. */
export function tell(message: string): void {
  writeErr(`kunit: ${message.split('\n').map(printable).join('\n  ')}\n`);
}

let hasStatus = false;

/** A line on the terminal, which the next output takes away. */
export function showStatus(text: string): void {
  hasStatus = false;
  writeErr(`\r${`kunit: ${printable(text)}`.slice(0, (process.stderr.columns || 80) - 1)}\x1b[K`);
  hasStatus = true;
}

export function clearStatus(): void {
  if (!hasStatus) return;
  hasStatus = false;
  writeErr('\r\x1b[K');
}

export function wantsColour(): boolean {
  return isatty(1) && !process.env.NO_COLOR && process.env.TERM !== 'dumb';
}
