/** Some hosts refuse to execute 32-bit programs. There a 32-bit kernel runs under QEMU's emulator for single programs. */
import { spawnSync } from 'node:child_process';
import { closeSync, existsSync, openSync, readSync } from 'node:fs';
import { InputError } from '../../../framework/input/input-error.ts';

const EMULATOR = 'qemu-i386';
/** The one 32-bit program that any host with the 32-bit C library has. */
const LOADER = '/lib/ld-linux.so.2';
const ELF_32 = Buffer.from('\x7fELF\x01', 'latin1');

/** The emulator has no ptrace(), which user-mode Linux tries as it starts and otherwise needs only to run programs. */
export const WITHOUT_PTRACE = '-Wl,--wrap,os_early_checks,--defsym,__wrap_os_early_checks=check_tmpexec';

let isRefused: boolean | undefined;

/** Throws if a kernel of this width could not be run at all, so call it before building one. */
export function needsEmulator(bits: number): boolean {
  if (bits === 64 || !existsSync(LOADER)) return false;
  if (isRefused !== undefined) return isRefused;
  const refused = spawnSync(LOADER, ['--version']).status !== 0;
  if (refused && spawnSync(EMULATOR, ['--version']).status !== 0) {
    throw new InputError(
      `this machine does not execute 32-bit programs, so --arch=i386 needs ${EMULATOR}\n` +
        'Debian and Ubuntu have it in: apt install qemu-user',
    );
  }
  isRefused = refused;
  return refused;
}

/** The words that start a kernel. */
export function commandFor(image: string): [string, ...string[]] {
  const [start, file] = [Buffer.alloc(ELF_32.length), openSync(image, 'r')];
  readSync(file, start);
  closeSync(file);
  return start.equals(ELF_32) && needsEmulator(32) ? [EMULATOR, image] : [image];
}
