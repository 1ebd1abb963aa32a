/** Some hosts refuse to execute 32-bit programs. There a board's 32-bit kernel runs under QEMU's emulator for single programs. */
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

export function hostRefuses32Bits(): boolean {
  isRefused ??= existsSync(LOADER) && spawnSync(LOADER, ['--version']).status !== 0;
  return isRefused;
}

/** Without this a kernel would be built for minutes, and then not start. The emulator cannot run one with threads or timers. */
export function check32BitHost(mayBeEmulated: boolean): void {
  if (!hostRefuses32Bits() || (mayBeEmulated && spawnSync(EMULATOR, ['--version']).status === 0)) return;
  const remedy = mayBeEmulated
    ? `needs ${EMULATOR}\nDebian and Ubuntu have it in: apt install qemu-user`
    : 'works here only for boards';
  throw new InputError(`this machine does not execute 32-bit programs, so --arch=i386 ${remedy}`);
}

/** The words that start a kernel. */
export function commandFor(image: string): [string, ...string[]] {
  const [start, file] = [Buffer.alloc(ELF_32.length), openSync(image, 'r')];
  readSync(file, start);
  closeSync(file);
  return start.equals(ELF_32) && hostRefuses32Bits() ? [EMULATOR, image] : [image];
}
