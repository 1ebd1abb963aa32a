import { InputError } from '../../../framework/input/input-error.ts';
import { KernelLog } from './kernel-log.ts';
import { PastLimit } from './limits.ts';
import { LineSplitter } from './line-splitter.ts';
import { type Emit, LogState } from './log-state.ts';

/** Turns the lines of one kind of log into events. */
export interface LogFormat {
  read(line: string): void;
  end(): void;
}

/** `echo` gets each line that belongs to the tests, without its prefix. */
export type LogFormatClass = new (log: LogState, file: string, echo?: (line: string) => void) => LogFormat;

export interface LogReaderOptions {
  /** The name to give in messages. */
  readonly file: string;
  readonly emit: Emit;
  /** Kernel output, unless given. */
  readonly format?: LogFormatClass;
  readonly failOnWarn?: boolean;
  readonly echoTests?: (line: string) => void;
  readonly echoAll?: (line: string) => void;
}

/** Turns the bytes of one log into events as they come. Past a limit, it throws an `InputError`. */
export class LogReader {
  readonly #file: string;
  readonly #format: LogFormat;
  readonly #splitter: LineSplitter;

  constructor({ file, emit, format: Format = KernelLog, failOnWarn = false, echoTests, echoAll }: LogReaderOptions) {
    this.#file = file;
    this.#format = new Format(new LogState(emit, failOnWarn), file, echoTests);
    this.#splitter = new LineSplitter((line) => {
      echoAll?.(line);
      this.#format.read(line);
    });
  }

  write(bytes: Uint8Array): void {
    this.#locatingErrors(() => this.#splitter.write(bytes));
  }

  /** Reports the tests that are still missing as crashed. */
  end(): void {
    this.#locatingErrors(() => {
      this.#splitter.end();
      this.#format.end();
    });
  }

  #locatingErrors(step: () => void): void {
    try {
      step();
    } catch (error) {
      if (!(error instanceof PastLimit)) throw error;
      throw new InputError(error.message, { file: this.#file, line: this.#splitter.lineNumber });
    }
  }
}
