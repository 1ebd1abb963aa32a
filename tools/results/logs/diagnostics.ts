import type { Attributes, SourceLocation } from '../../../kunit/events.ts';
import { textBehind, unescapeText } from '../../../kunit/ktap/escape.ts';
import { CASE_ATTRIBUTE_LINE, MARK } from '../../../kunit/ktap/syntax.ts';
import { isBad } from '../../../kunit/ktap/tally.ts';
import { KeptLines } from './kept-lines.ts';
import type { Verdict } from './verdict.ts';

/** At the start of a message, or behind its prefix or its sender, as in `watchdog: BUG: soft lockup`. */
const KERNEL_WARNING = /(?:^|[\]>:#]) *(?:WARNING:|BUG:|kernel BUG at )|WARNING: CPU:/;
const FAILED_AT = / FAILED at (.{1,1024}):(\d+)$/;

export const isKernelWarning = (line: string): boolean => KERNEL_WARNING.test(line.trimStart());

function dedented(lines: readonly string[]): string[] {
  const margin = lines.reduce((least, line) => (line ? Math.min(least, line.search(/\S/)) : least), Infinity);
  return lines.map((line) => line.slice(margin));
}

const unquoted = (line: string): string => textBehind(MARK.quote, line.trimStart()) ?? line;

function firstLocation(log: readonly string[]): SourceLocation | undefined {
  const [, file, line] = FAILED_AT.exec(log.find((text) => text.includes(' FAILED at ')) ?? '') ?? [];
  return file ? { file, line: Number(line) } : undefined;
}

/** The lines that wait for a result to belong to. */
export class Diagnostics {
  readonly #lines = new KeptLines();
  #notices: KeptLines | undefined;
  #attributes: Attributes | undefined;
  #saysCrashed = false;
  /** Set when a kernel warning among the lines is to fail the test. */
  warned = false;
  panicked = false;

  add(line: string): void {
    const bare = line.trimStart();
    if (bare[0] === '#' && this.#readComment(bare)) return;
    this.panicked ||= bare.includes('Kernel panic - not syncing');
    this.#lines.add(line);
  }

  /** Adds the lines that came later. */
  absorb(later: Diagnostics): void {
    for (const line of later.#lines.lines()) this.#lines.add(line);
    this.#notices = later.#notices ?? this.#notices;
    this.#attributes = later.#attributes ?? this.#attributes;
    this.#saysCrashed ||= later.#saysCrashed;
    this.warned ||= later.warned;
  }

  /** Adds what these lines say to a verdict. */
  applyTo(verdict: Verdict): void {
    const log = dedented(this.#lines.lines()).map(unquoted).concat(verdict.log);
    if (this.#saysCrashed && verdict.status === 'failed') verdict.status = 'crashed';
    if (this.warned && !isBad(verdict.status)) {
      verdict.status = 'failed';
      log.push('The kernel warned during this test, which fails it under --fail_on_warn.');
    }
    verdict.log = log;
    verdict.location ??= isBad(verdict.status) ? firstLocation(log) : undefined;
    verdict.notices = this.#notices?.lines();
    verdict.attributes = this.#attributes;
  }

  /** True if the comment is more than output. */
  #readComment(comment: string): boolean {
    const notice = textBehind(MARK.notice, comment);
    if (notice !== undefined) {
      this.#notices ??= new KeptLines();
      this.#notices.add(notice);
    } else if (comment === MARK.crashed) {
      this.#saysCrashed = true;
    } else {
      const [, key, value = ''] = CASE_ATTRIBUTE_LINE.exec(comment) ?? [];
      if (!key) return false;
      this.#attributes = { ...this.#attributes, [key]: unescapeText(value) };
    }
    return true;
  }
}
