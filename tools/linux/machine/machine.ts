/** Starts user-mode Linux. Every kernel that we run is one of these. */
import { closeSync, fstatSync, openSync, readFileSync, readSync, statfsSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import type { Duplex } from 'node:stream';
import { fileError } from '../../io/system-error.ts';
import { commandFor } from '../build/emulator.ts';
import { type Group, startGroup } from '../build/process-group.ts';
import { openScratch } from '../tree/scratch.ts';

export interface Launch {
  readonly image: string;
  /** Where it gets a folder to run in. */
  readonly buildDir: string;
  /** After the usual ones, over which they win. */
  readonly args: readonly string[];
  /** Added to our own environment. */
  readonly env?: NodeJS.ProcessEnv;
  /** For its folder, by name. */
  readonly files?: Readonly<Record<string, Uint8Array>>;
  readonly hasChannel?: boolean;
  readonly signal: AbortSignal;
}

export const MAX_CONSOLE_MIB = 64;

/** `lpj` spares the delay loop's calibration. */
const USUAL_ARGS = ['mem=256M', 'con=null', 'lpj=1000000', 'uml_dir=.'];

/**
 * Where its memory is a file. /dev/shm makes a boot a fifth quicker, but in a container it is small and cannot be
 * executed, and the kernel's own folder must do.
 */
function memoryFolder(): string {
  const mount = readFileSync('/proc/self/mounts', 'utf8')
    .match(/^\S+ \/dev\/shm .*/gm)
    ?.at(-1);
  if (!mount || /\b(noexec|ro)\b/.test(mount)) return '.';
  const { bavail, bsize } = statfsSync('/dev/shm');
  return bavail * bsize >= 2 ** 31 ? '/dev/shm' : '.';
}

export class Machine {
  /** A socket, which the kernel has as descriptor 5. */
  readonly channel: Duplex | undefined;
  /** By then its folder is gone, and its console is whole. */
  readonly ended: Promise<void>;
  readonly #group: Group;
  #size = 0;
  /** What it printed last, if nobody had read that when it ended. */
  #rest = Buffer.alloc(0);
  /** A file, because the kernel's console drops lines when a pipe is full. */
  #output: number | undefined;

  constructor({ image, buildDir, args, env, files = {}, hasChannel, signal }: Launch) {
    signal.throwIfAborted();
    const folder = openScratch(buildDir);
    const cwd = folder.path;
    try {
      for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
      this.#output = openSync(join(cwd, 'console'), 'a+');
    } catch (error) {
      throw fileError(error, 'write in', cwd);
    }
    // The user's paths count from the folder that they are in.
    const fromHere = (word: string): string =>
      word.replace(/(?<=^(?:dtb|initrd)=).+/, (path) => (path in files ? path : resolve(path)));
    this.#group = startGroup({
      words: [...commandFor(image), ...USUAL_ARGS, ...args.map(fromHere)],
      cwd,
      // One that counts coverage would otherwise write into its build's folder.
      env: { ...process.env, TMPDIR: memoryFolder(), GCOV_PREFIX: cwd, GCOV_PREFIX_STRIP: '0', ...env },
      output: this.#output,
      hasChannel,
      signal,
    });
    this.channel = this.#group.channel;
    this.ended = this.#group.ended.then(({ said }) => {
      this.#rest = Buffer.concat([this.readConsole(), Buffer.from(said)]);
      if (this.#output !== undefined) closeSync(this.#output);
      this.#output = undefined;
      folder.remove();
    });
  }

  /** What it has printed since the last call. */
  readConsole(): Buffer {
    if (this.#output === undefined) {
      const rest = this.#rest;
      this.#rest = Buffer.alloc(0);
      return rest;
    }
    const piece = Buffer.alloc(Math.min(fstatSync(this.#output).size, MAX_CONSOLE_MIB << 20) - this.#size);
    this.#size += readSync(this.#output, piece, { position: this.#size });
    return piece;
  }

  /** With SIGTRAP it panics, and so says where it was. */
  kill(signal: 'SIGTRAP' | 'SIGKILL'): void {
    this.#group.kill(signal);
  }
}
