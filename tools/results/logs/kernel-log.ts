import { textBehind } from '../../../kunit/ktap/escape.ts';
import { readOriginLine } from '../../../kunit/ktap/origin.ts';
import { MARK, STATS_LINE } from '../../../kunit/ktap/syntax.ts';
import type { KtapLine } from './grammar.ts';
import { LineReader } from './line-reader.ts';
import type { LogFormat } from './log-reader.ts';
import type { LogState } from './log-state.ts';
import { ProgramParser } from './program-parser.ts';
import { newVerdict } from './verdict.ts';

const EXECUTOR_ERROR = 'kunit executor: ';

/** KTAP and TAP as a kernel prints them, among everything else that it prints. */
export class KernelLog implements LogFormat {
  readonly #log: LogState;
  readonly #file: string;
  readonly #echo: ((line: string) => void) | undefined;
  readonly #parser: ProgramParser;
  readonly #lines = new LineReader((text, ktap) => this.#take(text, ktap));
  #hasPlan = false;

  constructor(log: LogState, file: string, echo?: (line: string) => void) {
    this.#log = log;
    this.#file = file;
    this.#echo = echo;
    this.#parser = new ProgramParser(log, (event) => log.emit(event));
  }

  read(line: string): void {
    this.#lines.read(line);
  }

  end(): void {
    const [log, parser] = [this.#log, this.#parser];
    const { hasBareVersion } = parser;
    parser.end();
    if (hasBareVersion && log.hasResults) {
      log.emit(log.withOutput(newVerdict('(unfinished document)', 'crashed')));
    } else if (parser.skipReason !== undefined && !log.hasResults) {
      log.emit(newVerdict('(all tests)', 'skipped', parser.skipReason));
    }
    if (log.hasErrors) return;
    if (parser.hasBailedOut) this.#error(`${this.#file}: the tests bailed out`);
    else if (!log.hasResults && !this.#hasPlan)
      this.#error(`${this.#file}: no KTAP results were found. Did any tests run?`);
  }

  #take(text: string, ktap: KtapLine | undefined): void {
    const origin = ktap || !text.includes('#! ') ? undefined : readOriginLine(text.trimStart());
    if (origin) {
      this.#log.emit(origin);
      this.#echo?.(text);
      return;
    }
    const wasActive = this.#parser.isActive;
    if (ktap) {
      this.#hasPlan ||= ktap.kind === 'plan';
      // What came before a document is not its first test's output.
      if (!wasActive && ktap.kind !== 'result' && ktap.kind !== 'commented') this.#log.takeOutput();
    }
    if (!ktap || !this.#parser.accept(ktap)) this.#takeOutput(text);
    if (ktap || (wasActive && this.#parser.isActive)) this.#echo?.(text);
  }

  #takeOutput(text: string): void {
    const bare = text.trimStart();
    // The reports count for themselves.
    if (STATS_LINE.test(bare)) return;
    const error = bare.startsWith('#!') ? textBehind(MARK.error, bare) : undefined;
    if (error !== undefined) {
      this.#error(error);
    } else if (this.#parser.isActive) {
      if (!this.#parser.readsOutput(text)) this.#log.addOutput(text);
    } else if (bare.startsWith(EXECUTOR_ERROR)) {
      this.#error(`${this.#file}: ${bare}`);
    } else if (bare[0] === '#' || this.#log.pending) {
      // A log may start in the middle of a test.
      this.#log.addOutput(text);
    }
  }

  #error(message: string): void {
    this.#log.emit({ type: 'error', message });
  }
}
