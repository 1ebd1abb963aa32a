import { InputError } from '../../../framework/input/input-error.ts';
import { ClosedPipe, tell, writeErr, writeOut } from '../../io/streams.ts';
import { PendingFile } from '../../io/write-file.ts';

const BUFFER_CHARACTERS = 1 << 15;

interface Destination {
  write(text: string): void;
  commit?(): void;
  discard?(): void;
}

/** Buffered text on its way out. A failure is kept, not thrown, so that one full disk costs no other report. */
export class Output {
  readonly #destination: Destination;
  #buffer = '';
  #failure: Error | undefined;

  constructor(destination: Destination) {
    this.#destination = destination;
  }

  get failure(): Error | undefined {
    return this.#failure;
  }

  write(text: string): void {
    this.#buffer += text;
    if (this.#buffer.length >= BUFFER_CHARACTERS) this.flush();
  }

  flush(): void {
    const text = this.#buffer;
    this.#buffer = '';
    if (text) this.#attempt(() => this.#destination.write(text));
  }

  close(): void {
    this.flush();
    this.#attempt(() => this.#destination.commit?.());
  }

  discard(): void {
    this.#buffer = '';
    this.#destination.discard?.();
  }

  #attempt(step: () => void): void {
    try {
      if (!this.#failure) step();
    } catch (error) {
      if (!(error instanceof InputError || error instanceof ClosedPipe)) throw error;
      this.#failure = error;
    }
  }
}

export const standardOutput = (): Output => new Output({ write: writeOut });
export const standardError = (): Output => new Output({ write: writeErr });
export const fileOutput = (file: string): Output => new Output(new PendingFile(file));

/** For a file that nobody asked for: should it fail, that is worth a line and no more. */
export function optionalFileOutput(file: string): Output | undefined {
  try {
    return fileOutput(file);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    tell(error.message);
    return undefined;
  }
}
