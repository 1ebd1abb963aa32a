/** Some hosts refuse to execute 32-bit programs. There a 32-bit kernel runs under QEMU's emulator for single programs. */
import { spawnSync } from 'node:child_process';
import { closeSync, existsSync, openSync, readSync } from 'node:fs';
import { InputError } from '../../../framework/input/input-error.ts';

export const EMULATOR = 'qemu-i386';
/** The one 32-bit program that any host with the 32-bit C library has. */
const LOADER = '/lib/ld-linux.so.2';
const ELF_32 = Buffer.from('\x7fELF\x01', 'latin1');

let isRefused: boolean | undefined;

export function hostRefuses32Bits(): boolean {
  isRefused ??= existsSync(LOADER) && spawnSync(LOADER, ['--version']).status !== 0;
  return isRefused;
}

/** Without this a kernel would be built for minutes, and then not start. */
export function checkEmulator(): void {
  if (spawnSync(EMULATOR, ['--version']).status === 0) return;
  throw new InputError(
    `this machine does not execute 32-bit programs, so --arch=i386 needs ${EMULATOR}\n` +
      'Debian and Ubuntu have it in: apt install qemu-user',
  );
}

export function isEmulated(image: string): boolean {
  const [start, file] = [Buffer.alloc(ELF_32.length), openSync(image, 'r')];
  readSync(file, start);
  closeSync(file);
  return start.equals(ELF_32) && hostRefuses32Bits();
}

/** The words that start a kernel. */
export const commandFor = (image: string): [string, ...string[]] => (isEmulated(image) ? [EMULATOR, image] : [image]);
