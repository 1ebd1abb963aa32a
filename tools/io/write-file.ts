import {
  closeSync,
  existsSync,
  fchmodSync,
  mkdirSync,
  openSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../framework/input/input-error.ts';
import { fileError } from './system-error.ts';

let draftCount = 0;

/** The descriptor that a name such as `/dev/stderr` stands for. */
function descriptorNamed(file: string): number | undefined {
  const standard = ['/dev/stdin', '/dev/stdout', '/dev/stderr'].indexOf(file);
  if (standard >= 0) return standard;
  const number = /^\/(?:dev|proc\/self)\/fd\/(\d+)$/.exec(file)?.[1];
  return number === undefined ? undefined : Number(number);
}

/** A file that is written in pieces, and appears whole on `commit` or not at all. */
export class PendingFile {
  readonly #file: string;
  /** Absent for a pipe or a device, which cannot be replaced and is written directly. */
  #move: { readonly draft: string; readonly target: string } | undefined;
  #descriptor: number | undefined;
  /** The shell opened it and goes on writing there, so it is neither replaced nor closed. */
  #isInherited = false;
  readonly #discardAtExit = (): void => this.discard();

  constructor(file: string) {
    this.#file = file;
    process.on('exit', this.#discardAtExit);
    this.#attempt(() => this.#open());
  }

  write(content: string | Uint8Array): void {
    const descriptor = this.#descriptor;
    if (descriptor !== undefined) this.#attempt(() => writeFileSync(descriptor, content));
  }

  commit(): void {
    this.#attempt(() => {
      this.#close();
      if (this.#move) renameSync(this.#move.draft, this.#move.target);
      this.#move = undefined;
    });
  }

  discard(): void {
    this.#close();
    if (this.#move) rmSync(this.#move.draft, { force: true });
    this.#move = undefined;
  }

  #open(): void {
    const existing = statSync(this.#file, { throwIfNoEntry: false });
    if (existing && !existing.isFile()) {
      this.#descriptor = openSync(this.#file, 'w');
      return;
    }
    this.#descriptor = descriptorNamed(this.#file);
    this.#isInherited = this.#descriptor !== undefined;
    if (this.#isInherited) return;
    const target = existing ? realpathSync(this.#file) : this.#file;
    const draft = join(dirname(target), `.${basename(target)}.${process.pid}-${draftCount++}.tmp`);
    mkdirSync(dirname(target), { recursive: true });
    this.#descriptor = openSync(draft, 'w');
    this.#move = { draft, target };
    if (existing) fchmodSync(this.#descriptor, existing.mode);
  }

  #close(): void {
    process.off('exit', this.#discardAtExit);
    const descriptor = this.#descriptor;
    this.#descriptor = undefined;
    if (descriptor !== undefined && !this.#isInherited) closeSync(descriptor);
  }

  #attempt(step: () => void): void {
    try {
      step();
    } catch (error) {
      this.discard();
      throw fileError(error, 'write', this.#file);
    }
  }
}

/** Writes a file that the user named as an output, replacing any that is there. */
export function writeWhole(file: string, content: string | Uint8Array): void {
  const pending = new PendingFile(file);
  pending.write(content);
  pending.commit();
}

/** Writes a file that must not exist yet. */
export function writeNew(file: string, content: string | Uint8Array): void {
  if (existsSync(file)) throw new InputError('it exists already, and was left as it is', { file });
  writeWhole(file, content);
}
